"""Whether a study still follows the protocol of the paper that it is compared with."""

from dataclasses import replace

from optcore.errors import ConfigError
from pipeline.config.compose import Config
from pipeline.plan.build import build_plan
from pipeline.plan.cells import Plan
from pipeline.sources.project import Project
from pipeline.user_code.loader import Loader

_PROTOCOL = {"algorithms", "algorithm", "problems", "dims", "budget", "constraints", "bounds_rule"}


def mark_overrides(plan: Plan, config: Config, loader: Loader, project: Project) -> Plan:
    """Mark the cells that the sweep alone would not have planned, if it has printed figures."""
    changed = _PROTOCOL & {key.partition(".")[0] for key in config.given}
    if not changed or not config.values["report"]["published"]:
        return plan
    parts = {key: value for key, value in config.given.items() if key == "parts"}
    try:
        prescribed = build_plan(replace(config, values=config.sweep, given=parts), loader, project)
    except ConfigError:
        return plan  # the sweep is not a whole study, so it prescribes no protocol
    keys = {(cell.algorithm.label, cell.problem.label, cell.key) for cell in prescribed.cells}
    cells = [
        replace(cell, overridden=(cell.algorithm.label, cell.problem.label, cell.key) not in keys)
        for cell in plan.cells
    ]
    return replace(plan, cells=cells)
