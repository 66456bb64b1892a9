import json
import shutil
from pathlib import Path

import pytest
import yaml

import optcore
import stats
from optcore import ConfigError
from pipeline.cli import main
from stats.report.methods import methods
from tests.pipeline.harness import write
from tests.stats.paper.papers import needs_latex, numbers, typeset

CLIMB = """
    import numpy as np

    def climb(objective, lower, upper, budget, seed, keep=True, idle=True, step=0.3, lazy=False):
        rng = np.random.default_rng(seed)
        rng.random(int(idle))
        x = rng.uniform(lower, upper)
        best = objective(x)
        while True:
            y = np.clip(x + step * rng.standard_normal(len(x)), lower, upper)
            if (value := objective(y)) < best or not keep:
                x, best = y, value
"""
PICKY = """
    import optcore

    class Picky(optcore.Algorithm):
        a: bool = True
        b: bool = True

        def __post_init__(self):
            if not (self.a or self.b):
                raise optcore.ConfigError("it needs a or b")

        def search(self, evaluator, rng):
            pass
"""
ON = ("problems=classic/sphere_shifted", "dims=5", "budget=150")
STUDY = ("algorithms={id:climb.py:climb,ablate:[keep,idle]}", *ON, "seeds=12")
HYBRIDS = {  # with the keys of their cells on CEC 2017 F1 in version 0.2.0
    "hpsode": "855d6cfa4866a49ce0aa",
    "pgs_pso": "6a9ac8f006100cdce779",
    "mhde": "27f749a23b71ac231cfb",
    "pso_grg": "daa8d3be156b8da06efc",
    "pgp": "5c6afd5447bbc27f27c3",
    "jadegbo": "d0a72d490f5598584b56",
}


@pytest.fixture(autouse=True)
def files(project):
    write(project, {"climb.py": CLIMB, "picky.py": PICKY})


def sweep(*entries, **keys):
    Path("own.yaml").write_text(yaml.safe_dump({"algorithms": entries, **keys}, sort_keys=False))
    return "+sweep=own.yaml"


def effects(*inputs, **options):
    return stats.analyse_inputs(inputs, out=None, **options).to_dict()["ablation"]


@pytest.mark.parametrize(
    ("ablate", "labels"),
    [
        (None, []),
        ("wolf", ["no wolf"]),
        (["wolf", "fallback"], ["no wolf", "no fallback", "bare"]),
        (
            {"wolf": False, "m": 0, "f": 0.5},
            ["no wolf", "no m", "no f", "only wolf", "only m", "only f", "bare"],
        ),
    ],
)
def test_each_variant_is_planned_once(ablate, labels, plan):
    cells = plan(sweep({"id": "mhde", "ablate": ablate}), *ON).cells
    assert [c.algorithm.label for c in cells] == ["mhde", *(f"mhde {own}" for own in labels)]
    assert len({cell.key for cell in cells}) == len(cells)
    assert cells[0].key == plan("algorithms=mhde", *ON).cells[0].key


def test_variants_keep_the_other_settings_at_each_point_of_a_grid(plan):
    words = "algorithms={id:mhde,population:[10,20]}", "algorithm.mhde.ablate={m:0,f:0.5,cr:0.9}"
    cells = {cell.algorithm.label: cell for cell in plan(*words, *ON).cells}
    (by_hand,) = plan("algorithms={id:mhde,population:20,f:0.5,cr:0.9}", *ON).cells
    assert len(cells) == 16 and cells["mhde population=20 only m"].key == by_hand.key


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ({"ablate": ["wolff"]}, "cannot ablate wolff: unknown mhde setting.*wolf"),
        ({"ablate": ["m"]}, r"it is 5, and not a switch.*ablate: \{m: 0\}"),
        ({"ablate": {"m": 5.0}}, "cannot ablate m: .* nothing is turned off"),
        ({"ablate": {"m": 0}, "m": 0}, "nothing is turned off"),
        ({"ablate": {"m": -1}}, "cannot ablate m: .*at least 0"),
        ({"ablate": ["wolf"], "wolf": False}, "false already"),
        ({"ablate": ["wolf", "wolf"]}, "listed twice"),
        ({"ablate": {"m": 0}, "m": [1, 2]}, "also makes a grid of it"),
        ({"ablate": True}, r"write ablate: \[eigen, local\]"),
        ({"ablate": ["wolf", {"m": 0}]}, r"write ablate: \[eigen, local\]"),
        ({"id": "climb.py:climb", "ablate": ["lazy"]}, r"ablate: \{lazy: true\}"),
        ({"id": "climb.py:climb", "ablate": ["kep"]}, "unknown climb setting.*keep"),
        ({"id": "climb.py:climb", "ablate": {"step": 0.3}}, "nothing is turned off"),
        ({"id": "picky.py:Picky", "ablate": ["a", "b"]}, "without a and b, but: .*needs a or b"),
    ],
)
def test_a_bad_ablation_is_refused_by_its_cause(entry, cause, plan):
    with pytest.raises(ConfigError, match=cause):
        plan(sweep({"id": "mhde"} | entry), *ON)


def test_a_variants_label_cannot_mean_two_things(plan):
    both = {"id": "mhde", "ablate": ["wolf", "fallback"]}
    with pytest.raises(ConfigError, match="the ablation of mhde needs the label 'mhde bare'"):
        plan(sweep(both, {"id": "de", "label": "mhde bare"}), *ON)
    other = {"algorithms": [both | {"ablate": ["wolf", "division"]}]}
    with pytest.raises(ConfigError, match="in one part and something else in another"):
        plan(sweep(both, parts={"one": {}, "two": other}, problems="design/spring"))


def test_a_programs_component_must_be_stated_in_its_entry(plan):
    write(Path.cwd(), {"search.sh": "#!/bin/sh\n"})
    Path("search.sh").chmod(0o755)
    with pytest.raises(ConfigError, match="cannot be read from it; give local in the entry"):
        plan(sweep({"id": "program:search.sh", "ablate": {"local": 0}}), *ON)


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_a_setting_in_c_is_ablated(command):
    code = """
        #include "optrial.h"
        void optrial_search(const optrial_run *run) {
            double x[run->dim], value, reach = optrial_setting("reach", 1);
            for (unsigned long long state = run->seed;;) {
                for (int j = 0; j < run->dim; j++) {
                    state = state * 6364136223846793005ULL + 1442695040888963407ULL;
                    double share = reach * (state >> 11) / 9007199254740992.0;
                    x[j] = run->lower[j] + share * (run->upper[j] - run->lower[j]);
                }
                optrial_evaluate(x, 1, &value);
            }
        }
    """
    write(Path.cwd(), {"scan.c": code})
    command(sweep({"id": "scan.c", "ablate": {"reach": 0.1}}), *ON, "seeds=8", "out=c")
    assert effects("c")[0]["removed"]["effect"] == "helps"


def test_a_users_function_is_ablated_and_its_folder_remembers(command):
    command(*STUDY, "out=study")
    analysis = stats.analyse_inputs(["study"], out=None)
    keep, idle = expected = analysis.to_dict()["ablation"]
    assert (keep["component"], keep["removed"]["effect"], keep["alone"]["effect"]) == (
        "keep",
        "helps",
        "helps",
    )
    assert (idle["removed"]["effect"], idle["alone"]["effect"]) == ("none", "none")
    assert analysis.control == "climb"
    assert "The components of climb (keep and idle) were ablated" in " ".join(methods(analysis))
    assert effects("study", rename="climb=Hill") == [e | {"algorithm": "Hill"} for e in expected]
    partial, _ = effects("study", algorithms="climb,climb no keep")
    assert (partial["removed"]["effect"], partial["alone"]["mean_a12"]) == ("helps", None)

    assert "48 done, 4 to run" in command("study", "seeds=13").out
    assert effects("study")[0]["removed"]["p_adjusted"] < keep["removed"]["p_adjusted"]


def test_studies_that_ablate_different_components_are_not_mixed(command):
    for name, problem in ("fallback", "spring"), ("division", "cantilever_beam"):
        entry = {"id": "mhde", "ablate": ["wolf", name]}
        command(sweep(entry), f"problems=design/{problem}", "budget=99", "seeds=1", f"out={name}")
    with pytest.raises(stats.InputError, match="mhde bare lacks other components"):
        effects("fallback", "division")


@pytest.mark.slow
def test_shards_and_an_archive_give_the_same_ablation(command):
    command(*STUDY, "out=whole")
    for shard in 1, 2:
        command(*STUDY, f"shard={shard}/2", f"out=shard{shard}")
    assert main(["merge", "shard1", "shard2", "--out", "merged"]) == 0
    assert main(["pack", "merged", "--out", "packed.zip"]) == 0
    assert main(["verify", "packed.zip", "--sample", "8", "--yes"]) == 0
    shutil.unpack_archive("packed.zip", "unpacked")
    (manifest,) = Path("unpacked").rglob("study.yaml")
    assert effects(manifest.parent) == effects("merged") == effects("whole")


@pytest.mark.slow
def test_a_tuning_hands_on_the_components_that_it_has_kept(command):
    space = {"step": {"low": 0.01, "high": 30, "log": True}, "keep": [False, True]}
    ablate = {"keep": True, "idle": False}  # the search will choose the value that is off
    entry = {"id": "climb.py:climb", "keep": False, "ablate": ablate, "space": space}
    command(sweep(entry), *ON, "seeds=2", "tuning.enabled=true", "tuning.runs=30", "out=tune")
    assert effects("tune") == []
    command("+sweep=tune/tuned.yaml", "problems=design/spring", "seeds=2", "out=later")
    (tuned,) = yaml.safe_load(Path("tune/tuned.yaml").read_text())["algorithms"]
    later = stats.analyse_inputs(["later"], out=None)
    assert [own.component for own in later.ablation] == ["idle"]
    assert {cell.settings["step"] for cell in later.dataset.cells.values()} == {tuned["step"]}
    text = " ".join(methods(later))
    assert "climb was tuned with 30 runs" in text and "not tuned" not in text


@pytest.mark.slow
@needs_latex
def test_the_report_and_the_paper_show_the_same_effects(command):
    problems = "problems=design/spring,design/three_bar_truss"
    report = "report.enabled=true", "report.figures=summary"
    command(
        "algorithms={id:jadegbo,ablate:[jade,gbo]}",
        problems,
        "budget=1500",
        "seeds=8",
        *report,
        "out=s",
    )
    jade, _ = json.loads(Path("s/report/stats.json").read_text())["ablation"]
    assert jade["alone"]["effect"] == "helps"
    assert "JADEGBO no gbo" in Path("s/report/index.html").read_text()
    assert "All problems" in Path("s/report/figures/ablation.svg").read_text()
    assert str(jade["alone"]["mean_a12"]) in Path("s/report/tables/ablation.csv").read_text()

    assert main(["paper", "s", "--out", "paper"]) == 0
    a12 = numbers(Path("paper"))["ablation/jadegbo/jade/alone/a12"]
    assert a12 == f"{jade['alone']['mean_a12']:.2f}" and a12 in typeset(Path("paper/paper.tex"))


def test_the_hybrids_keep_the_keys_of_their_stored_runs(plan):
    cells = plan("+sweep=ablation", "problems=cec2017/f1", "dims=10").cells
    assert {c.algorithm.label: c.key for c in cells if not c.algorithm.ablation} == HYBRIDS
    designs = plan("+sweep=ablation_design", "problems=design/spring").cells
    assert [c.algorithm.label for c in designs] == [c.algorithm.label for c in cells]


def test_every_component_of_a_hybrid_changes_its_runs_and_all_spend_the_budget(plan):
    problem, ends = optcore.get_problem("classic/rosenbrock_shifted", 5), {}
    planned = [cell.algorithm for cell in plan("+sweep=ablation", *ON).cells]
    for own in planned:
        algorithm = optcore.get_algorithm(own.spec.id, **own.spec.settings)
        results = [optcore.minimize(problem, algorithm, 3001, seed=seed) for seed in (1, 2)]
        assert {result.evaluations for result in results} == {3001}
        ends[own.label] = [result.f for result in results]
    for own in planned:
        if " no " in own.label:
            assert ends[own.label] != ends[own.ablation["of"]], own.label


@pytest.mark.parametrize(
    ("id", "off", "parent", "settings"),
    [
        ("pso_grg", "grg", "pso", {"population": 60, "inertia": 0.6, "c1": 2, "c2": 2}),
        ("pgp", "pud", "pso_grg", {}),
        ("jadegbo", "gbo", "jadegbo", {"jade_share": 1}),
        ("jadegbo", "jade", "jadegbo", {"jade_share": 0}),
    ],
)
def test_a_hybrid_without_a_component_is_what_remains(id, off, parent, settings, monkeypatch):
    variant, same = (
        optcore.get_algorithm(id, **{off: False}),
        optcore.get_algorithm(parent, **settings),
    )
    monkeypatch.setattr(type(variant), "id", parent)  # for the same random numbers
    problem = optcore.get_problem("classic/rosenbrock_shifted", 3)
    assert optcore.minimize(problem, variant, 2000).f == optcore.minimize(problem, same, 2000).f


def test_either_trial_of_hpsode_searches_by_itself():
    problem = optcore.get_problem("classic/sphere_shifted", 5)
    swarm, differential, neither = (
        optcore.minimize(
            problem, optcore.get_algorithm("hpsode", **dict.fromkeys(off, False)), 9000
        ).f
        for off in (["differential"], ["swarm"], ["swarm", "differential"])
    )
    assert max(swarm, differential) < neither / 3
