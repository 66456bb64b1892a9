import pytest

from optcore import ConfigError
from optcore.problems import problem_dims, suite_ids
from pipeline.config.conf_files import BUILT_IN
from pipeline.config.overrides import parse_overrides
from pipeline.plan.prepare import prepare
from pipeline.plan.stored_form import manifest
from pipeline.store.manifest import write_manifest
from pipeline.user_code.loader import Loader
from stats.store.manifest import read_manifest
from tests.pipeline.harness import write

ON_SPRING = ("problems=[design/spring]", "seeds=2")
PARTS = """
    algorithms: [{id: de, population: 20}, jade]
    seeds: 2
    parts:
      small: {problems: [design/spring], budget: 100, constraints: {name: static, k: 5}}
      large: {problems: [design/spring, classic/sphere], dims: [4], budget: 50 x dim, seeds: 3}
      more: {algorithms: [jade], problems: [classic/sphere], dims: [4], budget: 200, seeds: [9]}
"""


def labels(plan):
    return list(dict.fromkeys(cell.algorithm.label for cell in plan.cells))


def test_cec2017_is_the_official_protocol(plan):
    study = plan("+sweep=cec2017")
    hybrids = ["hpsode", "pgs_pso", "mhde", "pso_grg", "pgp", "jadegbo"]
    assert labels(study) == [*hybrids, "pso", "de", "jade", "lshade"]
    assert {c.problem.label for c in study.cells} == {f"cec2017/f{i}" for i in (1, *range(3, 31))}
    assert {
        (c.problem.dim, c.spec.budget, c.seeds, c.problem.facts["stop_error"]) for c in study.cells
    } == {(30, 300_000, tuple(range(1, 52)), 1e-8)}


@pytest.mark.parametrize("name", sorted(path.stem for path in BUILT_IN.glob("sweep/*.yaml")))
def test_every_built_in_sweep_has_a_valid_plan(plan, name):
    assert len(labels(plan(f"+sweep={name}"))) > 1


def test_the_bias_audit_pairs_every_scalable_function(plan):
    scalable = [id for id in suite_ids("classic") if problem_dims(id) is None]
    cells = plan("+sweep=bias", "algorithms=[walk.py]").cells
    assert {c.problem.label for c in cells} == {
        i + end for i in scalable for end in ("", "_shifted")
    }


def test_fixed_problems_ignore_dims_and_suites_may_overlap(plan):
    problems = "problems=[design/spring,classic/sphere,classic/sphere]"
    cells = plan("algorithms=de", problems, "dims=[5,7]", "budget=10xdim").cells
    assert [(c.problem.dim, c.spec.budget) for c in cells] == [(3, 30), (5, 50), (7, 70)]


def test_lists_of_values_make_a_labelled_grid(plan):
    study = plan("algorithms=[{id:jade,label:J,population:[10,20],p:[0.1,0.2],c:0.3}]", *ON_SPRING)
    assert labels(study) == [f"J population={n} p={p}" for n in (10, 20) for p in (0.1, 0.2)]
    last = study.cells[-1].algorithm
    assert (last.family, last.varied) == ("J", {"population": 20, "p": 0.2})
    assert last.settings["c"] == 0.3
    assert len({cell.key for cell in study.cells}) == 4


def test_a_grid_that_no_report_could_hold_is_refused_unless_none_is_wanted(plan):
    words = (f"algorithms=[{{id:de,population:{list(range(10, 211))}}}]", *ON_SPRING)
    with pytest.raises(ConfigError, match="201 algorithms for one report"):
        plan(*words)
    assert len(plan(*words, "report.enabled=false").cells) == 201


def test_entries_without_labels_are_told_apart_by_their_settings(plan):
    study = plan("algorithms=[de,{id:de,population:9}]", *ON_SPRING)
    assert labels(study) == ["de", "de population=9"]


def test_the_command_line_sets_one_algorithm_and_picks_entries_by_label(project, plan):
    write(
        project, {"s.yaml": "algorithms: [{id: de, label: A, population: 9}, {id: jade, p: 0.3}]"}
    )
    words = ("algorithms=[jade,A,walk.py:Walk]", "algorithm.jade.population=30")
    cells = plan("+sweep=s.yaml", *words, "algorithm.walk.py:Walk.size=2", *ON_SPRING).cells
    assert [(c.algorithm.label, c.algorithm.spec.settings) for c in cells] == [
        ("jade", {"p": 0.3, "population": 30}),
        ("A", {"population": 9}),
        ("Walk", {"size": 2}),
    ]


@pytest.mark.parametrize(("in_sweep", "typed"), [("A", "de"), ("de", "A"), ("A", "A")])
def test_the_command_line_beats_the_sweep_under_either_name(project, plan, in_sweep, typed):
    settings = f"algorithm: {{{in_sweep}: {{population: 9, bounds_rule: reflect}}}}"
    write(project, {"s.yaml": f"algorithms: [{{id: de, label: A}}]\n{settings}"})
    (cell,) = plan("+sweep=s.yaml", f"algorithm.{typed}.population=30", *ON_SPRING).cells
    assert cell.algorithm.spec.settings == {"population": 30, "bounds_rule": "reflect"}


def test_the_key_follows_content_and_nothing_else(plan):
    def key(*words):
        return plan("algorithms=[de]", "problems=[classic/sphere]", "dims=5", *words).cells[0].key

    population = plan("algorithms=[de]", *ON_SPRING).cells[0].algorithm.settings["population"]
    spelt_out = (f"algorithms=[{{id:de,label:X,population:{population}.0}}]", "budget=5e4")
    assert key() == key(*spelt_out, "seeds=[7]", "problems=[{id:classic/sphere,label:Y}]")
    changes = ["algorithm.de.population=7", "budget=9", "dims=6", "constraints=static"]
    changes += ["problems=[{id:classic/sphere,bounds:[0,1]}]", "algorithms=[jade]"]
    assert len({key(), *map(key, changes)}) == len(changes) + 1


def test_parts_have_their_own_protocols(project, plan):
    write(project, {"paper.yaml": PARTS})
    cells = [c for c in plan("+sweep=paper.yaml").cells if c.algorithm.label == "jade"]
    assert [
        (c.part, c.problem.label, c.spec.budget, c.seeds, c.spec.handler["name"]) for c in cells
    ] == [
        ("small", "design/spring", 100, (1, 2), "static"),
        ("large", "design/spring [large]", 150, (1, 2, 3), "feasibility"),
        ("large", "classic/sphere", 200, (1, 2, 3, 9), "feasibility"),
    ]


@pytest.mark.parametrize(
    ("second", "label"),
    [
        ("{id: classic/sphere, label: P}", "P"),
        ("{id: classic/sphere, label: P, budget: 7}", "P"),
        ("{id: classic/sphere, label: P, bounds: [1, 2]}", "P [b]"),
        ("{id: classic/ackley, label: P}", "P [b]"),
    ],
)
def test_parts_with_no_algorithm_in_common_share_only_the_same_problem(
    project, plan, second, label
):
    sweep = f"""
        dims: [2]
        parts:
          a: {{algorithms: [de], problems: [{{id: classic/sphere, label: P}}]}}
          b: {{algorithms: [jade], problems: [{second}]}}
    """
    write(project, {"s.yaml": sweep})
    assert [cell.problem.label for cell in plan("+sweep=s.yaml").cells] == ["P", label]


def test_the_command_line_selects_parts_and_overrides_each(project, plan):
    write(project, {"paper.yaml": PARTS})
    cells = plan(
        "+sweep=paper.yaml", "parts=[small]", "budget=77", "seeds=[4]", "constraints.k=8"
    ).cells
    assert {(c.part, c.spec.budget, c.seeds) for c in cells} == {("small", 77, (4,))}
    assert (cells[0].spec.handler["name"], cells[0].spec.handler["k"]) == ("static", 8)


def test_problems_on_the_command_line_are_run_in_one_part_only(project, plan):
    write(project, {"paper.yaml": PARTS})
    for problem, part in {"classic/sphere": "large", "design/welded_beam": "small"}.items():
        cells = plan("+sweep=paper.yaml", f"problems=[{problem}]").cells
        assert [(cell.problem.label, cell.part) for cell in cells] == [(problem, part)] * 2


def test_two_files_that_travel_together_remain_two_algorithms(project, plan):
    walk = (project / "walk.py").read_text()
    sweep = "algorithms: [{id: walk.py, label: a, files: ['*.py']}, {id: b.py, files: ['*.py']}]"
    write(project, {"b.py": walk.replace("setting(4", "setting(6"), "s.yaml": sweep})
    assert [
        cell.algorithm.settings["size"] for cell in plan("+sweep=s.yaml", *ON_SPRING).cells
    ] == [4, 6]


def test_a_budget_may_differ_by_dimension(project, plan):
    write(project, {"s.yaml": "{budget: {2: 70, '3': 10 x dim}, dims: [2, 3]}"})
    words = ("+sweep=s.yaml", "algorithms=de", "problems=classic/sphere")
    assert [cell.spec.budget for cell in plan(*words).cells] == [70, 30]
    assert [cell.spec.budget for cell in plan(*words, "budget=9").cells] == [9, 9]


def test_a_studys_bounds_rule_yields_to_an_entrys_own_and_names_those_it_misses(project, plan):
    walk = (project / "walk.py").read_text()
    write(project, {"r.py": walk.replace("log: str", 'bounds_rule: str = "own"\n    log: str')})
    entries = "r.py,{id:r.py,size:2},{id:r.py,label:kept,bounds_rule:clip},walk.py,cma"
    study = plan(f"algorithms={entries}", "bounds_rule=reflect", *ON_SPRING)
    assert {c.algorithm.label: c.algorithm.settings.get("bounds_rule") for c in study.cells} == {
        "r": "reflect",
        "r size=2": "reflect",
        "kept": "clip",
        "walk": None,
        "cma": None,
    }
    assert [note.partition(": ")[2] for note in study.notes] == ["walk, cma."]
    grid = plan("algorithms=r.py", "bounds_rule=clip,redraw", *ON_SPRING)
    assert labels(grid) == ["r bounds_rule=clip", "r bounds_rule=redraw"]


def test_one_key_of_a_setting_that_is_a_mapping_can_be_set(project, plan):
    walk = (project / "walk.py").read_text()
    write(project, {"m.py": walk.replace("log: str", "names: dict | None = None\n    log: str")})
    words = ("algorithms={id:m.py,names:{a:1,b:2}}", "algorithm.m.py.names.b=3")
    assert plan(*words, *ON_SPRING).cells[0].algorithm.settings["names"] == {"a": 1, "b": 3}


def test_a_large_studys_manifest_lists_its_seeds_once_and_reads_the_same(project):
    words = ["algorithms=de,jade", "problems=classic/sphere", "dims=2,3,4,5,6", "seeds=6000"]
    study = prepare(parse_overrides(words), Loader({}))
    write_manifest(project, manifest(study.config, study.options, study.plan, {}))
    assert (project / "study.yaml").read_text().count(" 5999,") == 1
    cells = read_manifest(project)["cells"]
    assert [cell["seeds"] for cell in cells] == [list(range(1, 6001))] * 10
    assert [cell["settings"] for cell in cells] == [c.algorithm.settings for c in study.plan.cells]


def test_cells_that_differ_only_in_their_labels_share_their_runs(plan):
    study = plan("algorithms=de,{id:de,label:again}", "problems=design/spring", "seeds=3")
    assert study.size == 3
    assert list(study.missing({study.cells[0].key: {2: 1.0}}).values()) == [[1, 3]]
