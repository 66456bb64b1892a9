"""A study from Python: `run_study`, `tune` and `load_study`."""

import os
import random
import tempfile
import threading
import traceback
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pipeline.credentials import conceal
from pipeline.errors import StudyError, unencodable
from pipeline.user_code.name_clashes import own_packages

if TYPE_CHECKING:
    import pandas as pd

    from optcore import Behaviour, Result
    from pipeline.user_code.objects.keywords import Keywords
    from stats import Analysis

# The threads of a process share its modules and global generators, which a study borrows.
_ONE_AT_A_TIME = threading.RLock()


class Study:
    """The results in a study folder.

    Attributes:
        folder: The study folder.
        runs: One row for each run, with the columns of `runs.csv`.
    """

    def __init__(self, folder: Path, runs: "pd.DataFrame", has_analysis: bool) -> None:
        self.folder = folder
        self.runs = runs
        self._has_analysis = has_analysis

    def __repr__(self) -> str:
        return f"<Study {self.folder}, {len(self.runs):,} runs>"

    @cached_property
    def tuned(self) -> dict[str, dict[str, Any]]:
        """In a tuning, the values that were chosen, by the algorithm's label and the setting."""
        with own_packages(), _store_errors():
            from stats.store.manifest import has_manifest, read_manifest

            entries = read_manifest(self.folder)["algorithms"] if has_manifest(self.folder) else []
        records = [entry["tuned"] for entry in entries if "untuned" in entry.get("tuned", {})]
        return {r["untuned"]: {s["name"]: s["chosen"] for s in r["settings"]} for r in records}

    @cached_property
    def analysis(self) -> "Analysis | None":
        """What the report shows, or None if the report is turned off or no run has succeeded."""
        if not self._has_analysis:
            return None
        with _as_found(), own_packages(), _store_errors():
            from pipeline.outputs.report import analyse_study
            from pipeline.outputs.rivals import locate_rivals
            from stats.store.manifest import read_manifest

            report = read_manifest(self.folder).get("report") or {}
            return analyse_study(self.folder, locate_rivals(report, [Path.cwd()]))


def run_study(*, progress: bool | None = None, **keys: Any) -> Study:
    """Run whatever a study's folder lacks, write its report, and return its results.

    This does what `optrial run` does, in the same folder, so either can resume the other's study.

    Args:
        progress: Whether to print the plan, the progress and the ranking. By default that is done
            in a notebook and on a terminal. Failures and warnings always go to the error stream.
        **keys: Any key of a sweep, such as `algorithms`, `problems`, `dims`, `seeds`, `budget` and
            `out`. Algorithms and problems may be ids, files or Python objects. Dotted keys nest,
            as in `report={"alpha": 0.01}`. `sweep` names a sweep to start from, and `config_dir`
            the folder of your own Hydra groups.

    Returns:
        The study, with its runs as a DataFrame and its analysis. A dry run gives no runs.

    Raises:
        optcore.ConfigError: There is a mistake in the keys. Nothing was started or written.
        StudyError: The disk or the cluster stopped the study, no run succeeded, or one failed
            under `fail_fast`. Other failed runs have their status in `runs`.
        KeyboardInterrupt: The study was interrupted. Finished runs are saved.

    Examples:
        ```python
        study = pipeline.run_study(
            algorithms=["lshade", "de"], problems="cec2017/f5", dims=10, seeds=5, out="studies/mine"
        )
        print(study.analysis.conclusion)
        ```
    """
    with (
        _ONE_AT_A_TIME,
        _as_found(),
        tempfile.TemporaryDirectory(prefix="optrial-objects-") as scratch,
    ):
        with own_packages():
            from pipeline.user_code.objects.keywords import Keywords

        keywords = Keywords(keys, Path(scratch))  # here the user's modules have their own names
        with own_packages(), _store_errors(), _without_secrets():
            return _run(keywords, progress)


def tune(*, progress: bool | None = None, **keys: Any) -> Study:
    """Search each algorithm's settings with the same number of runs, and measure the gain.

    This does what `optrial tune` does. It takes the keys of `run_study`, and raises its errors.

    Args:
        progress: As in `run_study`.
        **keys: Any key of a sweep. `tuning` is a mapping with `runs`, `seed` and `holdout`, and an
            algorithm's entry may have a `space`.

    Returns:
        The study that tests each algorithm before and after. Its `tuned` has the chosen settings.

    Examples:
        ```python
        study = pipeline.tune(
            algorithms="de", problems="cec2014", dims=10, budget=2000, tuning={"runs": 500}
        )
        print(study.tuned["de"])
        ```
    """
    return run_study(progress=progress, **keys, **{"tuning.enabled": True})


def load_study(folder: str | os.PathLike[str]) -> Study:
    """Return the results that a study folder holds. No run is computed, and nothing is written.

    Args:
        folder: The study folder, which may have been written by any release.

    Returns:
        The study, with its runs as a DataFrame. Its analysis is computed on first use.

    Raises:
        StudyError: The folder holds no study, or cannot be read.
    """
    with _as_found(), own_packages(), _store_errors():
        from pipeline.outputs.runs_frame import read_study

        path = Path(folder).expanduser().resolve()
        runs, reported = read_study(path)
        return Study(path, runs, reported and bool((runs["status"] == "ok").any()))


def replay_run(
    folder: str | os.PathLike[str], algorithm: str, problem: str, seed: int, dim: int | None = None
) -> "Result":
    """Compute one of a study's runs again, from the sources and settings that its folder keeps.

    This runs the study's code in this process. Nothing is written to the folder.

    Args:
        folder: The study folder.
        algorithm: The algorithm's label, as in `runs.csv`.
        problem: The problem's label.
        seed: The run's seed.
        dim: The dimension, if the study has the problem at several.

    Returns:
        The run's result, which has the stored digits on a machine that rounds alike.

    Raises:
        optcore.ConfigError: The study has no such run or keeps no sources, or a data file that the
            run has read is not at hand as it was.
        StudyError: The folder cannot be read.
    """
    with _ONE_AT_A_TIME, _as_found(), own_packages(), _store_errors(), _without_secrets():
        from pipeline.reproduction.kept_study import KeptStudy
        from pipeline.reproduction.replay import replaying

        study = KeptStudy(Path(folder).expanduser().resolve())
        cell = study.cell(algorithm, problem, seed, dim)
        with replaying(study) as replay:
            return replay.run(cell, seed)


def replay_behaviour(
    folder: str | os.PathLike[str],
    algorithm: str,
    problem: str,
    seed: int | None = None,
    dim: int | None = None,
    *,
    generation: int | None = None,
    variables: Sequence[int | str] = (),
    contours: bool = False,
    model_calls: int = 0,
    trust: bool = False,
) -> "Behaviour":
    """Replay one of a study's runs, and return how it searched. Nothing is written to the folder.

    Args:
        folder: The study folder.
        algorithm: The algorithm's label, as in `runs.csv`.
        problem: The problem's label.
        seed: The run's seed; by default that of the median run.
        dim: The dimension, if the study has the problem at several.
        generation: How many consecutive points make a generation; by default the population.
        variables: The two variables whose coordinates are kept, by name or counted from 1.
        contours: Whether to evaluate the landscape too.
        model_calls: How many times your own problem may be evaluated.
        trust: Whether the code of a study that you did not run in this folder may run.

    Returns:
        The search history, trajectory, diversity and exploration share.

    Raises:
        optcore.ConfigError: The study has no such run, the replay needs more `model_calls` or
            `trust`, or it does not give the stored run in every digit.
        StudyError: The folder cannot be read.
    """
    with _ONE_AT_A_TIME, _as_found(), own_packages(), _store_errors(), _without_secrets():
        from optcore.errors import ConfigError
        from optcore.wording import listed
        from pipeline.reproduction.behaviour import choose_run, replay_behaviours
        from pipeline.reproduction.kept_study import KeptStudy
        from stats.behaviour_keys import BehaviourKeys

        def consent(study: Path, code: Sequence[str]) -> None:
            if not trust:
                raise ConfigError(
                    f"the replay runs {listed(code)} from {study}, which is a copy or came from "
                    "elsewhere; if you trust it, pass trust=True"
                )

        given = {"seed": seed, "generation": generation, "variables": variables}
        keys = BehaviourKeys.read(given | {"contours": contours, "model_calls": model_calls})
        study = KeptStudy(Path(folder).expanduser().resolve())
        run = choose_run([(study, study.cell(algorithm, problem, keys.seed, dim))], keys.seed)
        return replay_behaviours([run], keys, consent, "model_calls=")[0]


def _run(keywords: "Keywords", progress: bool | None) -> Study:
    from pipeline.cli.printer import printer_for_python
    from pipeline.config.overrides import keyword_overrides
    from pipeline.interrupts import Interrupts
    from pipeline.outputs.runs_frame import no_runs
    from pipeline.plan.prepare import prepare
    from pipeline.study import StudyCommand
    from pipeline.user_code.loader import Loader

    prepared = prepare(keyword_overrides(keywords.values), Loader(keywords.bundles))
    folder, dry_run = prepared.options.out, prepared.options.dry_run
    if dry_run and progress is None:
        progress = True  # the printed plan is all that a dry run gives
    printer = printer_for_python(progress)
    with Interrupts() as interrupts:
        ending = StudyCommand(prepared, printer, interrupts).run()
    if dry_run:
        return Study(folder, no_runs(), has_analysis=False)
    if not ending.usable:
        raise StudyError(f"{ending.trouble} The first was {printer.first_failure}")
    if ending.trouble:
        printer.warning(f"{ending.trouble} Run the study again to retry.")
    study = load_study(folder)
    study.analysis = ending.analysis
    return study


@contextmanager
def _as_found() -> Iterator[None]:
    """Restore the environment and Python's generator, which some libraries change on import."""
    variables, generator = dict(os.environ), random.getstate()
    try:
        yield
    finally:
        random.setstate(generator)
        for name in os.environ.keys() - variables:
            del os.environ[name]
        os.environ.update(variables.items() - os.environ.items())


@contextmanager
def _store_errors() -> Iterator[None]:
    """Raise the errors of reading a store as `StudyError`."""
    from optcore.wording import one_line
    from stats.errors import InputError

    try:
        yield
    except InputError as error:
        raise StudyError(one_line(error)) from error
    except UnicodeEncodeError as error:
        raise StudyError(unencodable(error)) from error


@contextmanager
def _without_secrets() -> Iterator[None]:
    """Raise an error whose traceback would show a secret with its concealed message alone."""
    try:
        yield
    except Exception as error:
        text = "".join(traceback.format_exception(error))
        if conceal(text) == text:
            raise
        error.args = (conceal(str(error)),)
        raise error from None
