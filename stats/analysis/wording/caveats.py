"""What limits the conclusion, in plain sentences."""

from collections import Counter
from collections.abc import Iterator, Sequence
from statistics import median_high

from optcore.wording import counted, listed
from stats.analysis.across_problems.signed_rank import Comparison
from stats.analysis.across_problems.verdict import Decision, problems_needed
from stats.analysis.audit.checks import audit_caveats
from stats.analysis.per_problem.comparison import ProblemResult
from stats.analysis.per_problem.power import (
    EFFECTS,
    POWER,
    detectable_a12,
    runs_needed,
    typical_runs,
)
from stats.analysis.result import Analysis
from stats.analysis.samples import ProblemRuns, in_order
from stats.analysis.wording.special_cases import LOCAL, REMARKS

_MANY_TIES = 1 / 3  # of the comparisons on single problems


def caveats(analysis: Analysis, planned: Sequence[ProblemRuns]) -> list[str]:
    """Return what limits the conclusion.

    `planned` includes the problems on which no run finished.
    """
    problems = analysis.problems
    found = [
        *audit_caveats(analysis.audit, analysis.names),
        *_means_against_runs(analysis),
        *problem_notes(problems),
        *_lost_runs(analysis, planned),
        *(analysis.printed_rivals.caveats(analysis.names) if analysis.printed_rivals else ()),
        *_coverage(analysis),
        *_unrepeatable(analysis),
    ]
    by_problem = analysis.decision.too_few or len(problems) == 1
    for flag, text in REMARKS.items():
        affected = [result for result in problems if flag in result.flags]
        if flag == "one_run":  # a paper's table of means has its own caveat
            affected = [r for r in affected if not all(s.printed for s in r.runs.samples.values())]
        if affected and (flag not in LOCAL or (flag == "means_opposed" and by_problem)):
            found.append(f"{_where(affected, problems)}: {text[0].lower()}{text[1:]}")
    return [*found, *_too_few_problems(analysis), *_power(analysis)]


def problem_notes(problems: Sequence[ProblemResult]) -> list[str]:
    """Return the problems' own caveats, each once, led by the problems it is about."""
    labels: dict[str, list[str]] = {}
    for result in problems:
        if result.note:
            labels.setdefault(result.note, []).append(result.problem)
    return [f"{listed(in_order(names), 4)}: {note}" for note, names in labels.items()]


def _where(affected: Sequence[ProblemResult], problems: Sequence[ProblemResult]) -> str:
    if len(affected) == len(problems) > 1:
        return "On every problem"
    return f"On {listed((result.title for result in affected), 3)}"


def _means_against_runs(analysis: Analysis) -> Iterator[str]:
    decision, names = analysis.decision, analysis.names
    opposed = list(_opposed(analysis, decision, analysis.signed_rank))
    for part in analysis.breakdowns:
        if part.kind == "part":
            found = _opposed(analysis, part.decision, part.signed_rank)
            opposed += [f"In {part.name}, {text[0].lower()}{text[1:]}" for text in found]
    if opposed:
        more = (
            f" So it is for {counted(len(opposed) - 3, 'more pair')}." if len(opposed) > 3 else ""
        )
        yield (
            f"Means and runs point opposite ways. {' '.join(opposed[:3])}{more} The verdict "
            "follows the runs; look at the worst ones too if you can afford only one."
        )
    elif len(ranking := analysis.ranking()) > 1:
        leader, (first, best) = decision.champion or decision.order[0], ranking[0]
        if dict(ranking)[leader] > best and decision.places[first] > decision.places[leader]:
            yield (
                f"Means and runs disagree on first place: it goes to {names[first]} when "
                f"algorithms are ranked by mean result, and to {names[leader]} when their runs are "
                "compared."
            )


def _opposed(analysis: Analysis, decision: Decision, means: Sequence[Comparison]) -> Iterator[str]:
    """Describe the pairs where one test is significant and the other leans against it."""
    for verdict, pair in zip(decision.verdicts, means, strict=True):
        by_runs, by_means = verdict.r_plus - verdict.r_minus, pair.r_plus - pair.r_minus
        if (verdict.winner or pair.winner) and by_runs * by_means < 0:
            labels = (pair.a, pair.b) if by_runs > 0 else (pair.b, pair.a)
            usual, other = (analysis.names[label] for label in labels)
            ahead = [r for r in decision.problems if r.leads.get((pair.a, pair.b), 0) * by_runs > 0]
            spoilt = sum(r.ranks[labels[0]] > r.ranks[labels[1]] for r in ahead)
            cause = (
                f"on {spoilt} of them, rare bad runs of {usual} put it behind by mean result"
                if spoilt
                else "that test gives more weight to problems with large values"
            )
            yield (
                f"The runs of {usual} usually beat those of {other} on {len(ahead)} of "
                f"{pair.problems} problems, but the signed-rank test on means favours {other}: "
                f"{cause}."
            )


def _lost_runs(analysis: Analysis, planned: Sequence[ProblemRuns]) -> Iterator[str]:
    failed = sum((Counter(runs.failed) for runs in planned), Counter[str]())
    missing = sum((Counter(runs.missing) for runs in planned), Counter[str]())

    def extent(counts: Counter[str], noun: str) -> str:
        detail = listed((f"{counts[n]} of {analysis.names[n]}" for n in in_order(counts)), 6)
        return f"{counted(counts.total(), noun)} ({detail})"

    if ranked := Counter({name: failed[name] for name in failed if name in analysis.algorithms}):
        yield (
            f"The analysis ranks {extent(ranked, 'failed run')} after every run that finished. "
            "Means leave them out and are marked; the remaining runs may not be typical."
        )
    if missing:
        yield (
            f"The analysis leaves out {extent(missing, 'missing run')}. "
            "The remaining runs may not be typical."
        )
    if absent := in_order((failed + missing).keys() - set(analysis.algorithms)):
        yield (
            "There is no result at all, and so no rank, for "
            f"{listed(map(analysis.names.__getitem__, absent))}."
            + (
                f" That leaves out {extent(failed - ranked, 'failed run')}."
                if failed - ranked
                else ""
            )
        )
    if empty := in_order(runs.info.label for runs in planned if not runs.samples):
        yield f"No run finished on {listed(empty, 3)}."


def _coverage(analysis: Analysis) -> Iterator[str]:
    total, shared = len(analysis.problems), analysis.friedman.problems
    if 0 < shared < total:
        yield (
            f"Not every algorithm has results on every problem. The mean ranks cover only the "
            f"{shared} of {total} problems common to all; each pairwise test uses all the "
            "problems that its two algorithms share."
        )
    if len(analysis.algorithms) > 1 and len({p.problem for p in analysis.problems}) < total:
        yield (
            "The same function at several dimensions counts as several problems. These are not "
            "independent, so the overall p values are optimistic; see the results by dimension."
        )


def _unrepeatable(analysis: Analysis) -> Iterator[str]:
    labels = (a.label for a in analysis.dataset.algorithms if a.facts.get("repeatable") is False)
    if names := [analysis.names[label] for label in in_order(labels)]:
        yield (
            f"The runs of {listed(names)} cannot be repeated from their seeds, because they draw "
            "random numbers from a source that the study cannot seed. They are valid trials."
        )


def _too_few_problems(analysis: Analysis) -> Iterator[str]:
    decision, alpha = analysis.decision, analysis.alpha
    weak = [p.name for p in analysis.breakdowns if p.kind == "part" and p.decision.too_few]
    if decision.too_few and decision.ranks:
        pairs = sum(pair.p is not None for pair in decision.verdicts)
        yield (
            f"A verdict across problems on {len(decision.algorithms)} algorithms needs at least "
            f"{problems_needed(pairs, alpha)} problems: with fewer, not even a lead on every one "
            f"reaches α = {alpha:g} after Holm's adjustment. "
            "The conclusion is drawn from the signs of each problem: rank-sum tests, "
            f"{analysis.family.words}."
        )
    elif weak:
        yield (
            f"There are too few problems in {listed(weak)} for a verdict across them: not even a "
            f"lead on every one reaches α = {alpha:g} after Holm's adjustment."
        )


def _power(analysis: Analysis) -> Iterator[str]:
    """With many ties, say how large a difference the runs could have missed."""
    silent = {"one_run", "all_equal"}
    problems = [r for r in analysis.problems if r.rank_sum and not silent.intersection(r.flags)]
    ties = [test.winner is None for result in problems for test in result.signs]
    if not ties or sum(ties) < _MANY_TIES * len(ties):
        return
    runs = typical_runs(problems)
    pairs = median_high(analysis.family.size(result.signs) for result in problems)
    least, medium = detectable_a12(runs, pairs, analysis.alpha), EFFECTS["medium"]
    reach = f"only an A12 of {least:.2f} or more" if least < 1 else "only runs that hardly overlap"
    needed = runs_needed(medium, pairs, analysis.alpha)
    yield (
        f"No difference is found in {sum(ties):,} of {counted(len(ties), 'comparison')} on single "
        f"problems ({analysis.family.words}), which does not show that the algorithms are "
        f"alike. With {counted(runs, 'run')} each, the test can be relied on ({POWER:.0%} power) "
        f"to detect {reach}."
        + (f" A medium effect (A12 = {medium:g}) takes {needed} runs." if needed > runs else "")
    )
