"""From the overrides to a study that is ready to run. Nothing is started or written here."""

from dataclasses import replace
from typing import NamedTuple

from pipeline.config.compose import Config, compose_study
from pipeline.config.overrides import Overrides
from pipeline.config.study_options import StudyOptions, read_options
from pipeline.plan.build import build_plan
from pipeline.plan.cells import Plan
from pipeline.plan.paper_protocol import mark_overrides
from pipeline.sources.project import Project
from pipeline.user_code.loader import Loader


class PreparedStudy(NamedTuple):
    """A study whose configuration has been checked and planned."""

    config: Config
    options: StudyOptions
    plan: Plan
    loader: Loader
    project: Project


def prepare(overrides: Overrides, loader: Loader) -> PreparedStudy:
    config = compose_study(overrides)
    options = read_options(config)
    return planned(config, options, loader, Project(loader, options.out))


def planned(
    config: Config, options: StudyOptions, loader: Loader, project: Project
) -> PreparedStudy:
    plan = mark_overrides(build_plan(config, loader, project), config, loader, project)
    return PreparedStudy(config, options, replace(plan, shard=options.shard), loader, project)
