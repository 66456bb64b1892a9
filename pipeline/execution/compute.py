"""Computing the missing runs of a study and storing them."""

from collections.abc import Callable
from contextlib import ExitStack, suppress
from dataclasses import replace

from pipeline.config.study_options import StudyOptions
from pipeline.errors import StudyError
from pipeline.events import Listener, Status
from pipeline.execution.collector import ResultCollector
from pipeline.execution.costs import Costs
from pipeline.execution.executor import Executor
from pipeline.execution.ray.executor import RayExecutor
from pipeline.execution.ray.launcher import start_gateway
from pipeline.execution.rechecks import Rechecks
from pipeline.execution.serial import SerialExecutor
from pipeline.execution.worker.main import Job
from pipeline.execution.worker.requirements import requirements_of, surroundings_of
from pipeline.execution.worker.tasks import WorkerOptions
from pipeline.interrupts import Interrupted, Interrupts
from pipeline.store.journal import seal_journals
from pipeline.store.outages import OutageWaiter
from pipeline.store.writer import RunWriter
from pipeline.user_code.loader import Loader
from pipeline.user_code.surroundings import Surroundings
from pipeline.validity.rounds import Round, Rounds
from pipeline.validity.shard_turns import ShardTurns
from pipeline.validity.study_state import StudyState


def compute(
    state: StudyState,
    costs: Costs,
    executors: "Executors",
    options: StudyOptions,
    listener: Listener,
    interrupts: Interrupts,
    outages: OutageWaiter,
    publish: Callable[[Status], None],
    later: int = 0,
) -> int:
    """Compute the runs that a study lacks, and return the number that failed.

    Call it with the study locked, even if nothing is missing: stored runs are checked too.
    `publish` gets what the listener does of the progress. `later` runs will follow on the same
    executors.
    """
    folder = options.out
    rounds = Rounds(state, options.cluster, options.verify, listener.notice)
    turns = ShardTurns(executors.working_folder, folder, listener.notice, interrupts)
    seal_journals(folder)
    while not (options.fail_fast and rounds.failed) and (round := rounds.next()):
        try:
            with turns.turn(round), RunWriter(folder) as writer:
                rechecks = Rechecks(folder, round) if round.checked else None
                batch = ResultCollector(
                    folder,
                    round,
                    costs,
                    writer,
                    listener,
                    rechecks,
                    options.fail_fast,
                    outages.retry,
                )
                batch.progress.later = later
                batch.observers.append(publish)
                executors.compute(round, batch)
                publish(batch.progress.status()._replace(seconds_left=None))
        except Interrupted:
            if round.disturbed:
                with suppress(StudyError):
                    state.refresh()
                    state.save()
            raise
        outages.wait_for_folder()
        rounds.end(round)
    return len(rounds.failed)


class Executors:
    """The executor for each round. One is kept for as long as it suits the rounds that follow.

    `meanwhile` is something to do while Ray starts.
    """

    def __init__(
        self,
        loader: Loader,
        options: StudyOptions,
        listener: Listener,
        interrupts: Interrupts,
        meanwhile: Callable[[], None],
    ) -> None:
        self._loader, self._options, self._listener = loader, options, listener
        self._interrupts, self._meanwhile = interrupts, meanwhile
        self.working_folder = loader.working_folder
        self._current: Executor | None = None
        self._kind: tuple[bool, bool] | None = None

    def compute(self, round: Round, batch: ResultCollector) -> None:
        with ExitStack() as afterwards:
            afterwards.callback(lambda: self._listener.computed(batch.progress.status()))
            afterwards.callback(batch.close)
            if not batch.is_over:
                self._executor_for(round).compute(batch)
        if round.given_up:  # workers may still be busy with those runs
            self.close()
        if round.edited:  # the code may have kept what it had read
            self.close()
            self._loader = Loader(self._loader.bundles, working_folder=self._loader.working_folder)

    def close(self) -> None:
        current, self._current = self._current, None
        if current:
            current.close()

    def _executor_for(self, round: Round) -> Executor:
        on_ray = bool(round.missing) and not self._options.cluster.serial
        if self._current is None or self._kind != (on_ray, round.alone):
            self.close()
            self._current, self._kind = self._start(round, on_ray), (on_ray, round.alone)
        return self._current

    def _start(self, round: Round, on_ray: bool) -> Executor:
        options, loader, plan = self._options, self._loader, round.state.plan
        for_workers = WorkerOptions(options.cluster.threads, options.time_limit, options.verify)
        if not on_ray:
            return SerialExecutor(for_workers, loader, self._interrupts)
        if round.joined:
            requirements, surroundings = requirements_of(plan), surroundings_of(plan, loader)
        else:
            requirements, surroundings = None, Surroundings(str(loader.working_folder))
        job = Job(for_workers, plan.bundles, requirements, surroundings)
        cluster = replace(options.cluster, workers=1) if round.alone else options.cluster
        gateway = start_gateway(
            job, cluster, options.out, self._listener, self._interrupts, self._meanwhile
        )
        return RayExecutor(gateway, cluster, options.time_limit, self._listener, self._interrupts)
