"""The sections of the page, in order. Each takes the View and returns a Section, or None."""

from collections.abc import Callable

from stats.report.content import Section
from stats.report.sections.ablation import ablation
from stats.report.sections.anytime import anytime
from stats.report.sections.audit import audit
from stats.report.sections.behaviour import behaviour
from stats.report.sections.bias import bias
from stats.report.sections.breakdowns import breakdowns
from stats.report.sections.designs import designs
from stats.report.sections.head_to_head import head_to_head
from stats.report.sections.printed_rivals import printed_rivals
from stats.report.sections.problem_panels import problem_panels
from stats.report.sections.published import published
from stats.report.sections.ranking import ranking
from stats.report.sections.readings import readings
from stats.report.sections.results import results
from stats.report.sections.setting_grids import setting_grids
from stats.report.sections.suite_scores import suite_scores
from stats.report.sections.tuning import tuning
from stats.report.view import View

SECTIONS: tuple[Callable[[View], Section | None], ...] = (
    audit,
    tuning,
    ablation,
    published,
    ranking,
    head_to_head,
    printed_rivals,
    suite_scores,
    bias,
    results,
    breakdowns,
    designs,
    setting_grids,
    anytime,
    behaviour,
    problem_panels,
    readings,
)
