"""Having the tuners' runs computed, step by step, in a study folder.

Nothing but the runs is stored. A resumed search starts from the beginning, and finds there the
results that lead it to the same decisions.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace

from threadpoolctl import ThreadpoolController

from pipeline.errors import StudyError
from pipeline.execution.costs import Costs
from pipeline.plan.cells import Cell, PlannedAlgorithm, Run
from pipeline.plan.prepare import PreparedStudy
from pipeline.tuning.design import TuningDesign
from pipeline.tuning.racing import Tuner
from pipeline.tuning.stored_scores import StoredScores
from pipeline.tuning.variants import Variants
from pipeline.user_code.loader import Loader
from pipeline.validity.study_state import StudyState

ComputeStep = Callable[[StudyState, Costs, bool, int], None]
"""Computes what a state lacks. It is told whether to check stored runs, and how many runs of the
search come before and within this step."""


class AlgorithmSearch:
    """One algorithm's tuner, with its heats as runs.

    Attributes:
        history: Each run that has been asked for, with the number of its settings.
    """

    def __init__(
        self, design: TuningDesign, label: str, loader: Loader, scores: StoredScores
    ) -> None:
        self.scores = scores
        self.label, self.space, self.training = label, design.spaces[label], design.training[label]
        self.variants = Variants(self.training[0].algorithm, loader)
        self.tuner = Tuner(
            self.space,
            self.variants.untuned.settings,
            len(self.training),
            design.keys.runs,
            design.keys.seed,
            self.variants.accepts,
        )
        self.history: list[tuple[int, Run]] = []
        self._seeds = design.seeds
        self._algorithms: dict[int, PlannedAlgorithm] = {}
        self._awaited: list[list[Run]] = []

    def advance(self) -> Iterator[Run]:
        """Go on as far as the outcomes are known, and yield each run that is newly asked for."""
        while self.tuner.heats:
            if not self._awaited:
                for heat in self.tuner.heats:
                    cell, seed = self.training[heat.problem], self._seeds[heat.number]
                    self._awaited.append([self._run(n, cell, seed) for n in heat.entrants])
                    yield from self._awaited[-1]
            if not all(run in self.scores for heat in self._awaited for run in heat):
                return
            self.tuner.tell([list(map(self.scores.score, heat)) for heat in self._awaited])
            self._awaited = []

    def _run(self, number: int, untuned: Cell, seed: int) -> Run:
        if number not in self._algorithms:
            settings, label = self.tuner.tried[number], f"{self.label} #{number}"
            self._algorithms[number] = self.variants.algorithm(settings, label)
        run = Run(self.variants.cell(untuned, self._algorithms[number], (seed,)), seed)
        self.history.append((number, run))
        return run


class SearchCosts(Costs):
    """Costs for cells that are nearly all new: an algorithm's variants are taken to be alike."""

    def knows(self, cell: Cell) -> bool:
        return self.knows_problem(cell)

    def _algorithm(self, cell: Cell) -> str:
        return cell.algorithm.family


class Search:
    """The searches of all algorithms, whose steps are computed together. Lock the study first."""

    def __init__(self, study: PreparedStudy, design: TuningDesign, compute: ComputeStep) -> None:
        self._study, self._design, self._compute = study, design, compute
        self._scores = StoredScores(study.options.out, design.seeds)
        self._costs = SearchCosts()
        # It finds only the libraries that are loaded. Importing `racing` has loaded SciPy's.
        self._threads = ThreadpoolController()
        self._must_check = study.options.verify

    def run(self) -> list[AlgorithmSearch]:
        """Return the finished searches. They start again whenever a result is found outdated."""
        while (searches := self._attempt()) is None:
            pass
        for search in searches:
            if not search.tuner.has_succeeded:
                raise StudyError(f"no run of {search.label} succeeded, so it cannot be tuned")
        return searches

    def _attempt(self) -> list[AlgorithmSearch] | None:
        study, design = self._study, self._design
        searches = [
            AlgorithmSearch(design, label, study.loader, self._scores) for label in design.spaces
        ]
        # Workers are set up for the whole study, of which the search needs no run.
        unseeded = [replace(cell, seeds=(), former_key=None) for cell in study.plan.cells]
        state = StudyState(study.options.out, replace(study.plan, cells=unseeded), study.loader)
        state.refresh()
        asked = 0
        while runs := self._advance(searches):
            asked += len(runs)
            if not self._settle(state, runs, asked):
                return None
        return searches

    def _advance(self, searches: list[AlgorithmSearch]) -> list[Run]:
        with self._threads.limit(limits=1):  # the digits of a product depend on the threads
            return [run for search in searches for run in search.advance()]

    def _settle(self, state: StudyState, runs: list[Run], asked: int) -> bool:
        """Give each run an outcome that counts, or return False if an earlier one has changed."""
        scores = self._scores
        state.extend([run.cell for run in runs])
        has_stored = any(run in scores for run in runs)
        if has_stored:
            state.refresh()
            state.save()
            if scores.read_again():
                return False
        state.missing = {
            cell: seeds
            for cell, seeds in state.missing.items()
            if (cell.key, seeds[0]) not in scores.failed
        }
        check, readings = has_stored and self._must_check, state.readings
        self._must_check &= not check
        self._compute(state, self._costs, check, asked)
        if not check and state.readings == readings:
            scores.read_new()
        elif scores.read_again():
            return False
        scores.note_attempts(runs)
        return True
