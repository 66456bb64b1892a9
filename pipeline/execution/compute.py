"""Computing the missing runs of a study and storing them."""

from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import replace

from pipeline.config.study_options import StudyOptions
from pipeline.errors import StudyError
from pipeline.events import Listener
from pipeline.execution.collector import Ledger
from pipeline.execution.costs import Costs
from pipeline.execution.ray.driver_loop import Driver
from pipeline.execution.ray.launcher import launched
from pipeline.execution.rechecks import Rechecks
from pipeline.execution.serial import compute_serially
from pipeline.execution.worker.main import Job
from pipeline.execution.worker.requirements import requirements_of, surroundings_of
from pipeline.execution.worker.worker import Terms
from pipeline.interrupts import Interrupted, Interrupts
from pipeline.store.writer import RunWriter
from pipeline.user_code.loader import Loader
from pipeline.user_code.surroundings import Surroundings
from pipeline.validity.rounds import Round, Rounds
from pipeline.validity.stock import Stock


def compute(
    stock: Stock,
    costs: Costs,
    loader: Loader,
    options: StudyOptions,
    listener: Listener,
    interrupts: Interrupts,
    meanwhile: Callable[[], None],
) -> int:
    """Compute what the stock lacks, and return the number of runs that failed.

    Call it with the study locked, even if nothing is missing: stored runs are checked too.
    ``meanwhile`` is something to do while Ray starts.
    """
    folder, plan = options.out, stock.plan
    terms = Terms(options.cluster.threads, options.time_limit, options.verify)

    def on_ray(round: Round, ledger: Ledger) -> None:
        cluster = replace(options.cluster, workers=1) if round.alone else options.cluster
        if round.joined:
            job = Job(terms, plan.bundles, requirements_of(plan), surroundings_of(plan, loader))
        else:
            job = Job(terms, plan.bundles, None, Surroundings(str(loader.working_folder)))
        with launched(job, cluster, folder, listener, interrupts, meanwhile) as gateway:
            Driver(gateway, ledger, cluster, options.time_limit).run(interrupts)

    rounds = Rounds(stock, options.cluster, options.verify, listener.notice)
    with RunWriter(folder):  # which stores what a killed driver has left
        pass
    while not (options.fail_fast and rounds.failed) and (round := rounds.next()):
        try:
            with RunWriter(folder) as writer:
                rechecks = Rechecks(folder, round) if round.checked else None
                ledger = Ledger(folder, round, costs, writer, listener, rechecks, options.fail_fast)
                try:
                    with closing(ledger):
                        if round.missing and not options.cluster.serial:
                            on_ray(round, ledger)
                        elif not ledger.over:
                            compute_serially(terms, loader, ledger, interrupts)
                finally:
                    listener.computed(ledger.status())
        except Interrupted:
            if round.disturbed:
                with suppress(StudyError):
                    stock.take()
                    stock.save()
            raise
        rounds.end(round)
        if round.edited:  # the code may have kept what it had read
            loader = Loader(loader.bundles, working_folder=loader.working_folder)
    return len(rounds.failed)
