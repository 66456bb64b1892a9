"""Everything that the audit of the runs found."""

from optcore.wording import counted
from stats.analysis.audit.checks import headline
from stats.report.content import Fold, Section
from stats.report.table import ReportTable, number
from stats.report.view import View


def audit(view: View) -> Section | None:
    entries = view.analysis.audit
    if not entries:
        return None
    table = ReportTable(
        "audit",
        "Findings of the audit",
        ["Algorithm", "Problem", "D", "Finding", "Extent"],
        [[e.algorithm, e.problem, number(e.dim, "d"), headline(e.kind), e.detail] for e in entries],
        keys=3,
    )
    hint = counted(len(entries), "finding")
    return Section("Audit", [Fold("By algorithm and problem", [table], hint)])
