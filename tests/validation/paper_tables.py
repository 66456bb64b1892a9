"""The tables of a paper's page, from its study: python -m tests.validation.paper_tables FOLDER"""

import sys
from collections import Counter, defaultdict

import numpy as np

from optcore.algorithm_catalogue import HYBRIDS
from optcore.wording import counted, span
from stats import analyse_inputs
from stats.analysis.across_problems.verdict import decide
from stats.analysis.papers.reproduction import VERDICTS
from stats.report.sections.published import like_printed


def table(title, header, rows):
    if rows:
        print(f"\n### {title}\n")
        for row in (header, ["---"] * len(header), *rows):
            print("| " + " | ".join(map(str, row)) + " |")


def grouped(items, key):
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return groups


def verdicts(analysis, names):
    paper, runs = analysis.published, analysis.dataset.runs
    print(paper.finding(), f"{len(paper.quoted)} more are of algorithms that were not run.")
    print("Runs:", ", ".join(f"{n:,} {status}" for status, n in Counter(runs["status"]).items()))
    short = sum(0 < figure.runs < (figure.printed_runs or 0) for figure in paper.figures)
    print(f"{short} figures rest on fewer runs than the paper made.")
    header = [verdict.capitalize() for verdict in VERDICTS]
    for title, key in (("table", lambda f: f.table), ("algorithm", lambda f: names(f.algorithm))):
        groups = grouped(paper.figures, key).items()
        rows = [[key, *(sum(f.verdict == v for f in own) for v in VERDICTS)] for key, own in groups]
        table(f"Verdicts by {title}", ["Figures", *header], rows)
    for verdict in VERDICTS[3:]:
        causes = Counter(figure.reason for figure in paper.figures if figure.verdict == verdict)
        table(
            verdict.capitalize(),
            ["Figures", "Cause"],
            [pair[::-1] for pair in causes.most_common()],
        )


def key_figures(analysis, names):
    """The hybrids' best and mean values; of a long table, the problems under each verdict."""
    hybrids = {a.label for a in analysis.dataset.algorithms if a.id in HYBRIDS}
    figures = [f for f in analysis.published.figures if f.statistic in ("best", "mean") and f.runs]
    rows, lists = [], []
    for name, own in grouped(figures, lambda f: f.table).items():
        if len({f.problem for f in own}) > 10:
            for algorithm, means in grouped(own, lambda f: names(f.algorithm)).items():
                under = grouped(means, lambda f: f.verdict)
                cells = (", ".join(f.problem.split("/")[-1] for f in under[v]) for v in VERDICTS)
                lists.append([name, algorithm, *cells])
            continue
        for f in (f for f in own if f.algorithm in hybrids):
            spec = like_printed(f.printed)
            ours, low, high = (
                "–" if v is None else format(v, spec) for v in (f.ours, f.low, f.high)
            )
            place = [name, f.problem, names(f.algorithm), f.statistic]
            interval = low if f.low is None else f"{low} to {high}"
            rows.append([*place, f.printed, ours, interval, f.runs, f.verdict])
    header = ["Table", "Problem", "Algorithm", "Statistic", "Printed", "Ours", "Interval", "Runs"]
    table("Key figures", [*header, "Verdict"], rows)
    table("Verdicts on means", ["Table", "Algorithm", *map(str.capitalize, VERDICTS)], lists)


def rankings(analysis, names):
    """One table for each part's problems, with every algorithm that ran on them."""
    parts = {}
    for (_, problem), cell in analysis.dataset.cells.items():
        parts.setdefault(problem, cell.part)
    for part, problems in grouped(analysis.problems, lambda r: parts[r.info.key]).items():
        labels = [a.label for a in analysis.dataset.algorithms if a.label in problems[0].ranks]
        lead = analysis.control if analysis.control in labels else labels[0]
        decision, rows = decide(problems, labels, analysis.family), []
        for label, rank in decision.ranks.items():
            first = sum(r.ranks[label] == min(r.ranks.values()) for r in problems)
            seconds = np.mean([r.summary[label].seconds for r in problems])
            words = {lead: "better", label: "worse", None: "–" if decision.too_few else "level"}
            outcome = words[decision.winners.get((lead, label))]
            versus = (
                ["", ""] if label == lead else [tally(problems, lead, label, analysis), outcome]
            )
            rows.append([names(label), f"{rank:.2f}", first, *versus, f"{seconds:.3g}"])
        header = ["Algorithm", "Mean rank of a run", "First by mean"]
        header += [f"{names(lead)} wins / ties / loses", f"{names(lead)} is", "Seconds a run"]
        note = ", too few for a verdict across them" * decision.too_few
        if len(rows) > 1:
            runs = span(summary.runs for r in problems for summary in r.summary.values())
            size = f"{runs} runs on {counted(len(problems), 'problem')}{note}"
            table(f"Ranks in `{part}` ({size})", header, rows)


def tally(problems, lead, rival, analysis):
    """Count problems by unadjusted rank-sum tests, as the papers do."""
    tests = [t for result in problems for t in result.rank_sum if {t.a, t.b} == {lead, rival}]
    signs = Counter(
        (t.p < analysis.alpha) * (1 if (t.lead > 0) == (t.a == lead) else -1) for t in tests
    )
    return " / ".join(str(signs[sign]) for sign in (1, 0, -1))


def quoted_rivals(analysis, names):
    if rivals := analysis.printed_rivals:
        rows = [[rival, *counts] for rival, counts in rivals.tally(analysis.control).items()]
        title = f"Our {names(analysis.control)} against printed means"
        table(title, ["Rival", "Better", "Level", "Worse"], rows)


def settings(analysis, names):
    runs, traces = analysis.dataset.runs, analysis.dataset.traces
    for grid in analysis.sensitivity:
        rows = []
        for point in grid.points:
            own = runs[(runs["algorithm"] == point.algorithm) & (runs["trace"] >= 0)]
            halfway = [
                traces.at(same["trace"], [budget // 2], "diversity").ravel()
                for budget, same in own.groupby("budget")
            ]
            rank = "–" if point.mean_rank is None else f"{point.mean_rank:.2f}"
            rows.append(
                [names(point.algorithm), rank, f"{np.nanmedian(np.concatenate(halfway)):.2g}"]
            )
        title = f"{', '.join(grid.settings)} on {len(grid.problems)} problems"
        table(title, ["Setting", "Mean rank by mean", "Median dispersion halfway"], rows)


def centre_bias(analysis, names):
    if audit := analysis.bias_audit:
        rows = [
            [names(label), f"{bias.geometric_mean:.2g}"] for label, bias in audit.algorithms.items()
        ]
        table("Centre bias", ["Algorithm", "Error ratio, shifted to unshifted"], rows)


def main(folder):
    analysis = analyse_inputs(folder)
    for section in (verdicts, key_figures, rankings, quoted_rivals, settings, centre_bias):
        section(analysis, lambda label: analysis.names.get(label, label))


if __name__ == "__main__":
    main(sys.argv[1])
