"""Who wins and who cannot be told apart, in plain sentences that follow the deciding test."""

import re
from collections.abc import Iterable, Iterator, Mapping

from optcore.wording import counted, listed, span
from stats.analysis.across_problems.bayesian import ROPE
from stats.analysis.across_problems.bias import BiasAudit
from stats.analysis.across_problems.verdict import Decision, decide
from stats.analysis.per_problem.comparison import ProblemResult
from stats.analysis.result import Analysis
from stats.analysis.wording.p_text import p_clause

_ALIKE = 0.95  # the probability at which two algorithms are called equivalent


def findings(analysis: Analysis) -> list[str]:
    """Return the sentences of the conclusion, overall and then for each part."""
    words, decision = _Words(analysis.names), analysis.decision
    parts = [part for part in analysis.breakdowns if part.kind == "part"]
    if len(analysis.algorithms) == 1:
        found = [
            f"Only {words.of(analysis.algorithms)} has results, so there is nothing to compare."
        ]
    elif not decision.ranks and not decision.champion:
        instead = "each part is ranked on its own" if parts else "there is no overall ranking"
        found = [f"No problem has results from every algorithm, so {instead}."]
    else:
        found = [*words.outcome(decision), *_support(analysis, words)]
    for part in parts:
        if len(part.decision.algorithms) > 1 and not (part.run_ranks or part.decision.champion):
            found.append(f"In {part.name}, no problem has results from every algorithm.")
        elif len(part.decision.algorithms) > 1:
            text = " ".join(words.outcome(part.decision))
            found.append(f"In {part.name}, {re.sub('^There ', 'there ', text)}")
    if rivals := analysis.printed_rivals:
        summaries = [name for name in decision.order if name in rivals.algorithms]
        if summaries and len(analysis.algorithms) > 1:
            found.append(
                f"Verdicts and ranks that involve {words.of(summaries, 6)} rest on means, not on "
                "runs. On each problem, a difference within the printed digits, or one that "
                "Welch's test can be made on and does not find, is a tie."
            )
        ours = [name for name in decision.order if name not in rivals.algorithms]
        found += rivals.findings(analysis.control or (ours or decision.order)[0], analysis.names)
    if analysis.bias_audit:
        found.append(_bias(analysis.bias_audit, words))
    if analysis.published and analysis.published.figures:
        found.insert(int(len(analysis.algorithms) > 1), analysis.published.finding())
    return found


class _Words:
    """Puts a Decision into sentences, with the names that papers print."""

    def __init__(self, names: Mapping[str, str]) -> None:
        self._names = names

    def of(self, labels: Iterable[str], most: int | None = None) -> str:
        return listed((self._names[label] for label in labels), most)

    def outcome(self, decision: Decision) -> Iterator[str]:
        """Yield the sentence that names a winner or declines to, and then its grounds."""
        if idle := decision.not_started:
            yield (
                f"There is no verdict on {self.of(idle)}, whose runs ended inside the first "
                "population."
            )
            if len((others := self.without_idle(decision)).ranks) > 1:
                first, *rest = self.outcome(others)
                yield f"Among the others, {re.sub('^There ', 'there ', first)}"
                yield from rest
            return
        count = len(decision.problems)
        scope = _scope(decision, decision.champion)
        if champion := decision.champion:
            beaten = self._rivals(decision, champion)
            yield f"{self.of([champion])} wins: it is significantly better than {beaten} {scope}."
            yield self._chances(decision, champion)
        elif decision.too_few:
            yield f"There are too few problems ({count}) to name a winner across them."
            yield from self._problem_by_problem(decision)
        elif not any(decision.winners.values()):
            alike = "no two algorithms differ significantly"
            if control := decision.only_against:
                alike = f"no algorithm differs significantly from the control, {self.of([control])}"
            if count == 1 and _has_printed(decision):
                alike = "the rank-sum test finds no difference, and cannot take printed means"
            yield f"There is no clear winner {scope}: {alike}."
            yield self._first(decision)
        elif control := decision.only_against:
            yield f"There is no clear winner {scope}, where only the control is tested against all."
            yield f"{self._first(decision)} {self.of_control(decision, control)}"
        else:
            yield f"There is no clear winner {scope}: {self._unbeaten(decision)}."
            leader = decision.order[0]
            yield f"{self._first(decision)} {self.of([leader])} {self.standing(decision, leader)}"

    def without_idle(self, decision: Decision) -> Decision:
        """Return the decision among the algorithms that got past their first population."""
        if not (idle := decision.not_started):
            return decision
        others = [name for name in decision.algorithms if name not in idle]
        return decide(decision.problems, others, decision.family)

    def standing(self, decision: Decision, name: str) -> str:
        """Return the rest of a sentence whose subject is this algorithm."""
        groups = {
            "is significantly better than": decision.beaten_by(name),
            "is significantly worse than": decision.better_than(name),
            "cannot be told apart from": decision.level_with(name),
        }
        clauses = [f"{verb} {self.of(rivals)}" for verb, rivals in groups.items() if rivals]
        return f"{'; it '.join(clauses) or 'was not tested'}."

    def of_control(self, decision: Decision, control: str) -> str:
        return f"The control, {self.of([control])}, {self.standing(decision, control)}"

    def _rivals(self, decision: Decision, champion: str) -> str:
        rivals = decision.beaten_by(champion)
        return self.of(rivals) if len(rivals) == 1 else "every other algorithm"

    def _unbeaten(self, decision: Decision) -> str:
        unbeaten = [name for name in decision.order if not decision.better_than(name)]
        if not unbeaten:
            return "each algorithm is significantly worse than some other"
        if len(unbeaten) == 1 and decision.feasible and unbeaten[0] not in decision.feasible:
            return f"{self.of(unbeaten)} is beaten by no other algorithm, but has no feasible run"
        if len(unbeaten) == 1:
            return "no algorithm is significantly better than all the others"
        return f"{self.of(unbeaten, 5)} are beaten by no other algorithm"

    def _chances(self, decision: Decision, name: str) -> str:
        chances = sorted(
            pair.mean_a12 if pair.a == name else 1 - pair.mean_a12
            for pair in decision.verdicts
            if name in (pair.a, pair.b) and pair.mean_a12 is not None
        )
        shares = " to ".join(dict.fromkeys(f"{chances[end]:.0%}" for end in (0, -1)))
        if _has_printed(decision):
            return f"Counting a tie as half, {self.of([name])} wins {shares} of its comparisons."
        where = "On a problem drawn at random, a" if len(decision.problems) > 1 else "A"
        return f"{where} run of {self.of([name])} beats a rival's with a chance of {shares}."

    def _first(self, decision: Decision) -> str:
        leaders = decision.first
        best = listed(dict.fromkeys(f"{decision.ranks[name]:.2f}" for name in leaders))
        verb = "ranks first of" if len(leaders) == 1 else "share first place among"
        size = len(decision.ranks)
        return (
            f"{self.of(leaders)} {verb} {size} algorithms (mean rank of a run {best})"
            f"{_feasibility(decision)}."
        )

    def _ahead(self, decision: Decision) -> str:
        """Say who is in first place on a single problem."""
        one = len(decision.first) == 1
        if decision.feasible:
            verb = "comes first" if one else "tie for first"
        else:
            verb = f"{'comes' if one else 'come'} closest without a feasible run"
        return f"{self.of(decision.first, 4)} {verb}"

    def _problem_by_problem(self, decision: Decision) -> Iterator[str]:
        level: dict[str, list[str]] = {}
        for result in decision.problems:
            started = result.ranks.keys() - result.not_started
            own = decide(
                [result], [a for a in decision.algorithms if a in started], decision.family
            )
            if len(own.ranks) < 2:
                continue
            leader = own.order[0]
            if own.champion:
                yield (
                    f"On {result.title}, {self.of([own.champion])}{_median(result, own.champion)} "
                    f"is significantly better than {self._rivals(own, own.champion)}."
                )
            elif any(own.winners.values()):
                if own.only_against not in (None, leader):
                    tests = self.of_control(own, str(own.only_against))
                else:
                    subject = "It" if len(own.first) == 1 else self.of([leader])
                    tests = f"{subject} {self.standing(own, leader)}"
                median = _median(result, leader) if len(own.first) == 1 else ""
                yield f"On {result.title}, {self._ahead(own)}{median}. {tests}"
            elif _has_printed(own):
                yield f"On {result.title}, {self._ahead(own)}."
            else:
                level.setdefault(self._ahead(own), []).append(result.title)
        if level:
            leads = "; ".join(f"{who} on {listed(titles)}" for who, titles in level.items())
            rival = " from the control" if decision.family.control else ""
            yield f"With no significant difference{rival}, {leads}."
        if decision.ranks:
            yield f"Over these problems, {self._first(decision)}"


def _has_printed(decision: Decision) -> bool:
    samples = (r.runs.samples.get(name) for r in decision.problems for name in decision.algorithms)
    return any(sample and sample.printed for sample in samples)


def _scope(decision: Decision, name: str | None) -> str:
    """Say on which problems the pairs were tested, or only those of one algorithm."""
    if len(decision.problems) == 1:
        return f"on {decision.problems[0].title}"
    pairs = (pair for pair in decision.verdicts if name in (None, pair.a, pair.b))
    counts = [len(pair.leads) for pair in pairs if pair.leads] or [len(decision.problems)]
    return f"across {span(counts)} problems"


def _feasibility(decision: Decision) -> str:
    """Return what must be added to a first place, if feasibility has a say in it."""
    if not decision.feasible:
        return ", though no run is feasible"
    if decision.ranks[decision.first[0]] > min(decision.ranks.values()):
        return ", since those with a lower rank have no feasible run"
    return ""


def _median(result: ProblemResult, name: str) -> str:
    summary = result.summary.get(name)
    if summary is None or summary.median is None or summary.counted < summary.runs:
        return ""
    kind, digits = ("median error", 3) if result.measure == "error" else ("median", 7)
    return f" ({' '.join(filter(None, [kind, f'{summary.median:.{digits}g}', result.unit]))})"


def _support(analysis: Analysis, words: _Words) -> Iterator[str]:
    """Yield what the deciding tests say beyond the first place, and name them."""
    decision = words.without_idle(analysis.decision)
    if decision.too_few or len(decision.algorithms) < 2:
        return
    leader = decision.champion or decision.order[0]
    if analysis.control not in (None, leader, decision.only_against):
        yield words.of_control(decision, str(analysis.control))
    tested = [pair for pair in decision.verdicts if (pair.a, pair.b) in decision.winners]
    level = [(pair.a, pair.b) for pair in tested if not decision.winners[pair.a, pair.b]]
    others = [f"{words.of([a])} from {words.of([b])}" for a, b in level if leader not in (a, b)]
    if not decision.only_against and len(level) < len(tested) and 0 < len(others) <= 4:
        yield f"Among the others, the test cannot tell {listed(others)}."
    if len(decision.problems) > 1:
        alike = [
            words.of([pair.a, pair.b])
            for pair in analysis.bayesian
            if (pair.equivalent or 0) >= _ALIKE
        ]
        if alike:
            yield (
                f"Practically equivalent by the Bayesian signed-rank test (A12 within {ROPE:g} of "
                f"one half, with a probability of at least {_ALIKE:.0%}): {'; '.join(alike[:6])}"
                + (f"; {counted(len(alike) - 6, 'more pair')}." if len(alike) > 6 else ".")
            )
        test = "signed-rank tests of each problem's A12, which has no units"
        adjustment = "Holm-adjusted"
    else:
        test = f"Wilcoxon rank-sum tests on {decision.problems[0].title} alone"
        adjustment = decision.family.words
    if len(tested) > 1:
        yield (
            f"{len(tested) - len(level)} of {len(tested):,} pairs of algorithms differ "
            f"significantly ({test}; {adjustment}, α = {analysis.alpha:g})."
        )
    elif tested:
        pair, p = (tested[0].a, tested[0].b), tested[0].p
        if len(decision.problems) == 1:
            signs = decision.family.signs(decision.problems[0].rank_sum)
            p = next(sign.p for sign in signs if (sign.a, sign.b) == pair)
        test = test.replace("tests", "test", 1)
        yield f"This rests on the {test} ({p_clause(p or 0.0)}, α = {analysis.alpha:g})."


def _bias(audit: BiasAudit, words: _Words) -> str:
    flagged = [name for name, bias in audit.algorithms.items() if bias.flagged]
    cleared = [name for name in audit.algorithms if name not in flagged]
    return (
        f"The centre-bias audit flags {words.of(flagged) or 'no algorithm'} (errors over "
        f"{audit.threshold:g} times larger once the optimum is shifted)"
        + (f", and clears {words.of(cleared)}." if flagged and cleared else ".")
    )
