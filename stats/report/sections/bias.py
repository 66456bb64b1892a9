"""The centre-bias audit."""

from functools import partial

from stats.report.content import Chart, Fold, Section
from stats.report.figures import ranks
from stats.report.table import ReportTable, TableCell, count, number
from stats.report.view import View


def bias(view: View) -> Section | None:
    audit = view.analysis.bias_audit
    if audit is None:
        return None
    rule = (
        "Each ratio is the mean error on the shifted function over that on the unshifted one, with "
        f"errors below {audit.floor:g} raised to {audit.floor:g} (on your own problems, to the "
        "error that counts as solved). A geometric mean above "
        f"{audit.threshold:g} is flagged as centre bias (Kudela 2022)."
    )
    audited = sorted(audit.algorithms.items(), key=lambda entry: entry[1].geometric_mean)
    verdicts = {
        True: TableCell("flagged", "flagged", bold=True, shade=-0.7),
        False: TableCell("clear", "clear"),
    }
    summary = ReportTable(
        "bias_audit",
        "Centre-bias audit",
        ["Algorithm", "Functions", "Geometric mean of ratios", "Verdict"],
        [
            [name, count(len(b.ratios)), number(b.geometric_mean, ".3g"), verdicts[b.flagged]]
            for name, b in audited
        ],
        [rule],
    )
    ratios = ReportTable(
        "bias_ratios",
        "Error ratios by function",
        ["Problem", "D", "Algorithm", "Unshifted", "Shifted", "Ratio"],
        [
            [
                entry.problem,
                number(entry.dim, "d"),
                name,
                *(number(value, ".2e") for value in (entry.unshifted, entry.shifted, entry.ratio)),
            ]
            for name, result in audited
            for entry in result.ratios
        ],
        [rule],
        keys=3,
    )
    chart = Chart(
        "bias_audit",
        "Centre-bias audit",
        "Large markers are geometric means and small dots single functions. An algorithm that "
        "ignores where the optimum lies is near the grey line; right of the red one it is "
        "flagged.",
        partial(ranks.bias, audit=audit, styles=view.styles),
    )
    return Section("Centre bias", [chart, summary, Fold(ratios.title, [ratios])])
