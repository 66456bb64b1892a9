"""Whole studies whose results once depended on a fixed seed, a unit or a small budget."""

from pathlib import Path

import pytest

import stats
from pipeline.cli import main

LOCAL = ["cluster=serial", "tracking=off", "report.enabled=false"]

MODELS = """
import numpy as np
import optcore

def suite(f, g):
    f, g, box = 2.0**f, 2.0**g, ([-5] * 3, [5] * 3)
    bowl = lambda X: f * ((X - 1) ** 2).sum(axis=1)
    return [
        optcore.Problem(bowl, *box, batch=True, optimum=0, name="bowl"),
        optcore.Problem(
            lambda X: f * 7 - bowl(X), *box, batch=True, optimum=f * 7, maximize=True, name="hill"
        ),
        optcore.Problem(
            lambda X: f * X.sum(axis=1), *box, lambda X: g * (((X - 1) ** 2).sum(axis=1) - 3 / 4),
            batch=True, optimum=f * 1.5, name="cavity",
        ),
    ]

def quitter(objf, lb, ub, dim):
    for _ in range(5):
        objf(np.random.uniform(lb, ub, dim))

class Fixed(optcore.Algorithm):
    stream: int = 1

    def search(self, evaluator, rng):
        evaluator(evaluator.sample(evaluator.budget, np.random.default_rng(self.stream)))
"""

# Release 0.2.0 made the keys below from exactly this text.
KEYED = """\
import optcore

free = optcore.Problem(sum, [0, 0], [1, 1])
limited = optcore.Problem(sum, [0, 0], [1, 1], lambda x: 0.5 - x[0])
"""


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("models.py").write_text(MODELS)
    Path("keyed.py").write_text(KEYED)


def studied(out, *keys):
    assert main([*keys, f"out={out}", *LOCAL]) == 0
    return stats.analyse_inputs([out])


def without_units(analysis):
    found = analysis.to_dict()
    kept = {key: found[key] for key in ("verdict", "audit", "anytime", "friedman")}
    for problem in found["problems"]:
        reached = {a: (r["success_rate"], r["ert"]) for a, r in problem["attainment"].items()}
        kept[problem["problem"]] = problem["rank_sum"], problem["flags"], reached
    return kept | {key: (own.ert, own.successes) for key, own in analysis.running_times.items()}


def test_powers_of_two_change_no_success_rate_or_verdict():
    results = []
    for f, g in (0, 0), (-66, 66), (66, -66):
        Path("sweep.yaml").write_text(f"problems: [{{id: 'models.py:suite', f: {f}, g: {g}}}]")
        keys = "+sweep=sweep.yaml", "algorithms=cmaes,pso,models.py:quitter", "budget=1200"
        results.append(without_units(studied(f"s{f}", *keys, "seeds=5")))
    assert results[0] == results[1] == results[2]
    rates = {name: own[0][-1] for name, own in results[0]["bowl"][2].items()}
    assert (rates["cmaes"], rates["quitter"]) == (1, 0)
    audited = {(entry["kind"], entry["algorithm"]) for entry in results[0]["audit"]}
    assert ("budget_unspent", "quitter") in audited


def test_a_fixed_seed_wins_nothing():
    Path("sweep.yaml").write_text("algorithms: [{id: 'models.py:Fixed', stream: [1, 42]}]")
    keys = "+sweep=sweep.yaml", "problems=cec2017/f5", "dims=10", "seeds=8", "budget=200"
    (problem,) = studied("s", *keys).to_dict()["problems"]
    assert [own["runs"] for own in problem["summary"].values()] == [1, 1]
    assert (problem["rank_sum"][0]["p"], problem["rank_sum"][0]["winner"]) == (1, None)


def test_a_first_population_is_named_and_loses_to_nobody(capsys):
    keys = "algorithms=lshade,cmaes,random_search", "problems=cec2017/f1", "dims=30", "seeds=6"
    analysis = studied("s", *keys, "budget=500")
    printed = " ".join("".join(capsys.readouterr()).split())
    assert "lshade will not get past its first population" in printed and "540 points" in printed
    assert [(e.kind, e.algorithm) for e in analysis.audit] == [("first_population_only", "lshade")]
    assert [pair.p is None for pair in analysis.verdict] == [True, False, True]
    assert analysis.findings[0].startswith("There is no verdict on L-SHADE")
    assert analysis.findings[1].startswith("Among the others, CMA-ES wins")
    assert "L-SHADE" not in " ".join(analysis.findings[1:])


@pytest.mark.parametrize(
    ("keys", "key_in_format_2", "kept"),
    [
        ("algorithms=de problems=keyed.py:free", "a927c1124d34670e72ba", True),
        (
            "algorithms=de problems=keyed.py:limited constraints=static",
            "5e5787a53469b4f86ce2",
            True,
        ),
        ("algorithms=pso_grg problems=design/spring", "937d8ab18c8c31e4013e", True),
        ("algorithms=de problems=keyed.py:limited", "11ee280c60033555995e", False),
        ("algorithms=pso_grg problems=keyed.py:free", "b4a44e4caeb47a3c347e", False),
    ],
)
def test_only_runs_that_would_now_differ_lose_their_key(plan, keys, key_in_format_2, kept):
    (cell,) = plan(*keys.split(), "seeds=1", "budget=500").cells
    assert (cell.key == key_in_format_2) == kept
