"""The scheduling policy, on a simulated cluster and in simulated time."""

import itertools
import random
from collections import Counter

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from pipeline.errors import StudyError
from pipeline.execution.costs import Costs
from pipeline.execution.messages.gateway import NodeFault, NodeUnfit
from pipeline.execution.ray.fair_shares import fair_shares
from pipeline.execution.scheduler.backlog import Backlog
from pipeline.plan.cells import Run
from tests.pipeline.execution.simulation import Host, Simulation, cell

FOR_EVER = 1e9


def hosts(count, workers=1):
    return [Host(f"n{i}", workers) for i in range(count)]


def runs(**counts):
    return {cell("a", problem): list(range(count)) for problem, count in counts.items()}


def statuses(rows):
    assert len({(row["key"], row["seed"]) for row in rows}) == len(rows)
    return Counter(row["status"] for row in rows)


def mentions(simulation, words):
    return sum(words in line for line in simulation.record.said)


def test_a_healthy_cluster_starts_each_run_once_and_is_kept_busy():
    simulation = Simulation(hosts(10, 4), lambda *_: (0.12, "ok"))
    assert statuses(simulation.study(runs(p=4000, q=4000))) == {"ok": 8000}
    assert set(simulation.starts.values()) == {1} and not simulation.record.said
    assert 8000 * 0.12 / (40 * simulation.now) > 0.95


@given(st.integers(0, 2**32), st.integers(2, 5), st.integers(1, 3), st.sampled_from([0.01, 0.3, 3]))
def test_every_run_is_stored_once_whatever_befalls_all_nodes_but_one(seed, count, workers, mean):
    chance, cluster = random.Random(seed), hosts(count, workers)
    ills = {
        host: chance.choice(["none", "raise", "crash", "freeze", "cut", "off"]) for host in cluster
    }
    ills[cluster[0]] = "none"

    def behave(host, problem, _seed):
        seconds = mean * chance.uniform(0.2, 2) * (5 if problem == "q" else 1)
        if ills[host] == "freeze" and chance.random() < 0.1:
            return FOR_EVER, "ok"
        return (1e-3, ills[host]) if ills[host] in ("raise", "crash") else (seconds, "ok")

    simulation = Simulation(cluster, behave)
    for host, ill in ills.items():
        when = chance.uniform(0, 20 * mean)
        if ill == "off":
            simulation.at(when, simulation.power_off, host)
        elif ill == "cut":
            simulation.at(when, setattr, host, "cut_off", True)
            simulation.at(when + chance.uniform(1, 50), simulation.heal, host)
    assert statuses(simulation.study(runs(p=40, q=20), time_limit=31)) == {"ok": 60}


def test_a_second_batch_goes_on_with_what_is_known_of_the_nodes():
    simulation = Simulation(hosts(2), lambda h, *_: (2, "raise" if h.name == "n1" else "ok"))
    simulation.study(runs(p=30))
    before = simulation.starts.total()
    assert statuses(simulation.study(runs(q=30))) == {"ok": 60}
    assert simulation.starts.total() - before == 30 and mentions(simulation, "Leaving out") == 1


def test_a_node_that_fails_everything_is_named_and_left_out_though_it_starts_first():
    cluster = [Host("n0", 0), Host("n1", 1)]
    simulation = Simulation(
        cluster, lambda h, *_: (1e-3, "raise") if h is cluster[1] else (2, "ok")
    )
    simulation.at(90, simulation.add_worker, cluster[0])
    assert statuses(simulation.study(runs(p=60))) == {"ok": 60}
    assert mentions(simulation, "Leaving out node n1") == 1
    assert simulation.demand.excluded == {"n1"}


@pytest.mark.parametrize(
    ("count", "ending", "tries"),
    [(1, "raise", 1), (1, "crash", 2), (6, "raise", 2), (6, "crash", 2)],
)
def test_a_run_that_fails_everywhere_is_believed_and_costs_no_node(count, ending, tries):
    simulation = Simulation(hosts(count), lambda _, p, s: (0.5, ending if s == 50 else "ok"))
    assert statuses(simulation.study(runs(p=100))) == {"ok": 99, "failed": 1}
    assert simulation.starts["p", 50] == tries and not simulation.demand.excluded


@pytest.mark.parametrize("first", [(1, "crash"), (1, "raise")])
def test_two_mishaps_of_different_kinds_do_not_condemn_a_run(first):
    tries = iter([first, (FOR_EVER, "ok")])
    ok = (20, "ok")
    simulation = Simulation(hosts(3), lambda _, p, seed: next(tries, ok) if seed == 9 else ok)
    assert statuses(simulation.study(runs(p=40), time_limit=30)) == {"ok": 40}


def test_a_study_that_fails_everywhere_does_not_try_every_node():
    simulation = Simulation(hosts(20), lambda *_: (0.5, "raise"))
    assert statuses(simulation.study(runs(p=200))) == {"failed": 200}
    assert max(simulation.starts.values()) <= 3 and not simulation.demand.excluded


def test_a_flaky_model_costs_no_node():
    chance = random.Random(1)
    simulation = Simulation(
        hosts(4, 2), lambda *_: (1, "raise" if chance.random() < 0.03 else "ok")
    )
    assert statuses(simulation.study(runs(p=2000)))["ok"] > 1990
    assert not simulation.demand.excluded


@pytest.mark.parametrize("time_limit", [10, None])
def test_a_frozen_worker_does_not_hold_the_study(time_limit):
    frozen = iter([FOR_EVER])
    simulation = Simulation(hosts(1, 2), lambda *_: (next(frozen, 3), "ok"))
    assert statuses(simulation.study(runs(p=12), time_limit)) == {"ok": 12}
    assert simulation.now < 45 and mentions(simulation, "was stuck") == bool(time_limit)


def test_work_that_waits_for_a_hung_node_does_not_keep_that_node_s_run_from_being_copied():
    endings = {"n0": iter([(5, "raise")]), "n1": iter([(FOR_EVER, "ok")])}
    simulation = Simulation(hosts(2), lambda host, *_: next(endings[host.name], (1, "ok")))
    assert statuses(simulation.study(runs(p=12), deadline=100)) == {"ok": 12}


def test_a_run_whose_second_copy_hangs_too_gets_a_third_much_later():
    tries = iter([FOR_EVER, FOR_EVER])
    simulation = Simulation(hosts(3), lambda _, p, s: (next(tries, 1) if s == 9 else 1, "ok"))
    assert statuses(simulation.study(runs(p=10), deadline=200)) == {"ok": 10}
    assert simulation.starts["p", 9] == 3 and simulation.now > 80


@given(st.integers(0, 2**32), st.integers(2, 4), st.integers(1, 3), st.sampled_from([None, 31]))
@example(seed=1953142266, count=3, workers=1, time_limit=None)  # each copy waits for a hung node
def test_a_study_ends_whatever_befalls_any_node_while_one_worker_is_left(
    seed, count, workers, time_limit
):
    chance, cluster = random.Random(seed), hosts(count, workers)
    faults = ["hang"] * min(count * workers - 1, 3) + ["raise", "crash"] * 2
    at_start = dict(zip(chance.sample(range(30), len(faults)), faults, strict=True))
    starts = itertools.count()

    def behave(*_):
        fault = at_start.get(next(starts), "ok")
        return (FOR_EVER, "ok") if fault == "hang" else (chance.uniform(0.2, 2), fault)

    simulation = Simulation(cluster, behave)
    for host in cluster:
        when = chance.uniform(0, 20)
        simulation.at(when, setattr, host, "cut_off", True)
        simulation.at(when + chance.uniform(0, 50), simulation.heal, host)
    assert statuses(simulation.study(runs(p=30), time_limit, deadline=2000)).total() == 30


def test_a_run_that_is_stuck_twice_has_passed_its_limit():
    simulation = Simulation(hosts(1), lambda *_: (FOR_EVER, "ok"))
    (row,) = simulation.study(runs(p=1), time_limit=10)
    assert row["failure"] == "TimeLimitExceeded: the run passed the time limit of 10 s"


@pytest.mark.parametrize(("timeout", "end"), [(30, 135), (5, 110)])
def test_the_long_run_of_a_silent_node_starts_elsewhere_after_the_timeout(timeout, end):
    simulation = Simulation(hosts(3), lambda *_: (100, "ok"))
    simulation.at(1, simulation.power_off, simulation.hosts["n0"])
    assert statuses(simulation.study(runs(p=2), node_timeout=timeout)) == {"ok": 2}
    assert end - 10 < simulation.now < end and mentions(simulation, "No word from node n0")


def test_a_node_that_comes_back_keeps_its_run():
    simulation = Simulation(hosts(2), lambda *_: (100, "ok"))
    simulation.at(1, setattr, simulation.hosts["n0"], "cut_off", True)
    simulation.at(50, simulation.heal, simulation.hosts["n0"])
    assert statuses(simulation.study(runs(p=2))) == {"ok": 2}
    assert simulation.now < 101 and mentions(simulation, "is back")


def test_runs_queued_behind_an_unforeseen_long_one_move_to_idle_workers():
    simulation = Simulation(hosts(2), lambda _, p, seed: (4 if seed == 150 else 0.01, "ok"))
    assert statuses(simulation.study(runs(p=400))) == {"ok": 400}
    assert set(simulation.starts.values()) == {1} and simulation.now < 5.2


@pytest.mark.parametrize(
    "trouble", [[NodeUnfit("n0", "too old")], [NodeFault("n0", "too old", True)] * 3]
)
def test_a_study_with_no_fit_node_stops_and_says_why(trouble):
    simulation = Simulation(hosts(1, 0), lambda *_: (1, "ok"))
    simulation._inbox += trouble
    with pytest.raises(StudyError, match=r"node n0 cannot run this study: .*too old"):
        simulation.study(runs(p=3))


@pytest.mark.parametrize(
    ("seconds", "limit", "when", "least", "most"),
    [
        (0.264, None, 10, 10, 11),  # 22 minutes of work in all
        (600, None, 10, 375, 420),  # no run has ended, but each is known to take over 9 s
        (600, None, 700, 4998, 4998),
        (600, 300, 700, 300, 300),
    ],
)
def test_the_autoscaler_is_asked_for_what_the_work_can_use(seconds, limit, when, least, most):
    simulation = Simulation(hosts(2), lambda *_: (seconds, "ok"))
    with pytest.raises(TimeoutError):
        simulation.study(runs(p=5000), deadline=when, workers=limit)
    assert least <= simulation.demand.worth_having <= most


def test_what_no_node_has_is_named_at_once_and_stops_the_study_unless_a_node_joins():
    simulation = Simulation([], lambda *_: (1, "ok"))
    soon, simulation.unmet = [], "a run needs cluster.gpus=1, and no node has any"
    simulation.at(3, lambda: soon.extend(simulation.record.said))
    with pytest.raises(StudyError, match=r"gpus=1, and no node has any; none has joined"):
        simulation.study(runs(p=3), setup_timeout=40)
    assert 40 <= simulation.now < 42 and "cluster.gpus=1" in soon[-1]


VICTIMS = {
    "newest": lambda tasks: tasks[-1],
    "oldest": lambda tasks: tasks[0],
    "agent": lambda _: None,
}


@given(st.sampled_from(list(VICTIMS)), st.integers(1, 3), st.integers(1, 8), st.integers(1, 8))
def test_runs_that_fit_alone_succeed_and_others_fail_by_name_and_no_node_is_blamed(
    victim, count, workers, size
):
    cluster = [Host(f"n{i}", workers, memory=8) for i in range(count)]
    simulation = Simulation(cluster, lambda *_: (10, "ok"))
    simulation.memory, simulation.victim = {"p": size, "hog": 9}, VICTIMS[victim]
    rows = simulation.study(runs(p=30, hog=1))
    assert statuses(rows) == {"ok": 30, "failed": 1}
    (failed,) = (row for row in rows if row["status"] != "ok")
    assert failed["problem"] == "hog" and failed["failure"].startswith("OutOfMemory")
    assert not simulation.demand.excluded


def test_a_node_gets_its_workers_back_after_one_large_run_and_seldom_tries_in_vain():
    simulation = Simulation([Host("n0", 8, memory=8)], lambda *_: (10, "ok"))
    simulation.memory = {"p": 1, "large": 8}
    assert statuses(simulation.study(runs(p=800, large=1))) == {"ok": 801}
    assert simulation.now < 1.15 * 1000 and not simulation.demand.limits

    simulation = Simulation([Host("n0", 2, memory=8)], lambda *_: (10, "ok"))
    simulation.memory = {"p": 5}
    assert statuses(simulation.study(runs(p=200))) == {"ok": 200}
    assert simulation.starts.total() <= 208


def test_a_node_that_is_always_short_of_memory_is_left_out():
    cluster = [Host("n0", 2), Host("n1", 2, memory=0)]
    simulation = Simulation(cluster, lambda *_: (10, "ok"))
    simulation.memory = {"p": 1}
    assert statuses(simulation.study(runs(p=40))) == {"ok": 40}
    assert simulation.demand.excluded == {"n1"}


@given(st.lists(st.integers(0, 50), min_size=1, max_size=5), st.integers(0, 60))
def test_studies_share_the_cores_fairly_and_waste_none(wants, cores):
    shares = fair_shares({bytes([i]): want for i, want in enumerate(wants)}, cores)
    given = [shares[bytes([i])] for i in range(len(wants))]
    assert sum(given) == min(sum(wants), cores)
    for want, share in zip(wants, given, strict=True):
        assert share == want or max(given) - 1 <= share < want


def test_untried_cells_go_first_and_then_the_longest():
    short, long, new = cell("a", "short"), cell("a", "long"), cell("b", "short")
    costs = Costs()
    costs.observe(short, 0.03)
    costs.observe(long, 20.0)
    backlog = Backlog({short: [1, 2], long: [1, 2], new: [7]}, costs)
    order = [backlog.take() for _ in range(5)]
    assert order == [Run(new, 7), Run(long, 1), Run(long, 2), Run(short, 1), Run(short, 2)]


def test_an_untried_cell_is_estimated_from_its_algorithm_and_its_problem():
    costs = Costs()
    assert costs.estimate(cell("fast", "easy")) is None
    for algorithm, problem, seconds in [("fast", "easy", 1), ("slow", "easy", 3)]:
        costs.observe(cell(algorithm, problem), seconds)
    assert costs.estimate(cell("slow", "new", budget=2000)) == pytest.approx(6)


def test_workers_that_hang_as_they_start_end_the_study_with_the_cause():
    simulation = Simulation([Host("n0", 0)], lambda *_: (1, "ok"))
    with pytest.raises(StudyError, match=r"n0 cannot run this study: no worker has started within"):
        simulation.study(runs(p=3), setup_timeout=40)
    assert 40 <= simulation.now < 45


def startup_failures(simulation, moments):
    """Workers of n0 that end a second after they were created."""
    for moment in moments:
        trouble = NodeFault("n0", "its process exited", False, starting_for=1)
        simulation.at(moment, lambda news=trouble: simulation._inbox.append(news))


def test_a_node_whose_workers_die_as_they_start_three_times_over_is_left_out():
    simulation = Simulation([Host("n0", 0)], lambda *_: (1, "ok"))
    startup_failures(simulation, [turn + i / 100 for turn in (2, 4, 6) for i in range(8)])
    with pytest.raises(StudyError, match=r"its workers do not start \(its process exited\)"):
        simulation.study(runs(p=3))
    assert 6 <= simulation.now < 7 and mentions(simulation, "A worker did not start") == 1


def test_startup_failures_beside_workers_that_work_cost_no_node():
    simulation = Simulation(hosts(1), lambda *_: (100, "ok"))
    startup_failures(simulation, range(2, 50, 2))
    assert statuses(simulation.study(runs(p=1))) == {"ok": 1}


@pytest.mark.parametrize("has_a_share", [True, False])
def test_a_long_wait_for_cores_is_mentioned_once(has_a_share):
    simulation = Simulation([Host("n0", 0, placed=False)], lambda *_: (1, "ok"))
    simulation.has_a_share = has_a_share
    simulation.at(1000, simulation.add_worker, simulation.hosts["n0"])
    assert statuses(simulation.study(runs(p=3))) == {"ok": 3}
    assert len(simulation.record.said) == mentions(simulation, "Still waiting for a core") == 1
