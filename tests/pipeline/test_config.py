import re
import shlex
import shutil
import subprocess
import sys

import hydra
import pytest
from hydra.core.config_store import ConfigStore
from hypothesis import assume, given
from hypothesis import strategies as st
from omegaconf import OmegaConf

from optcore import ConfigError
from pipeline.config.compose import compose_study
from pipeline.config.overrides import parse_overrides
from pipeline.config.study_options import read_options
from pipeline.plan.sweep_parts import read_budget
from tests.pipeline.harness import write

SWEEP = "algorithms: [{id: de, label: Évolution}]\nproblems: [design/spring]\nseeds: 3\n"


def compose(*words):
    return compose_study(parse_overrides(words))


@pytest.mark.parametrize(
    ("word", "value"),
    [
        ("algorithms=[minion:LSRTDE,sub/my.py:Algo]", ["minion:LSRTDE", "sub/my.py:Algo"]),
        ("algorithms=[{id:jade,p:[0.1,0.2]}]", [{"id": "jade", "p": [0.1, 0.2]}]),
        ("algorithms=jade,de", ["jade", "de"]),
        ("problems=[träger (neu).yaml, truss/10]", ["träger (neu).yaml", "truss/10"]),
        ("algorithms=jade", "jade"),
        ("algorithms=Small DE,minion:LSRTDE", ["Small DE", "minion:LSRTDE"]),
        ("algorithms=de,{id:jade,p:[0.1,0.2]}", ["de", {"id": "jade", "p": [0.1, 0.2]}]),
        (
            "algorithms=de,{id:m.py:M,label:Évolution}",
            ["de", {"id": "m.py:M", "label": "Évolution"}],
        ),
        ("algorithms='DE, small',jade", ["DE, small", "jade"]),
        (r"algorithms=DE\, small,jade", ["DE, small", "jade"]),
        ("algorithms='Évolution, petite',jade", ["Évolution, petite", "jade"]),
        ("problems=träger (neu).yaml,~/m.py:p", ["träger (neu).yaml", "~/m.py:p"]),
        (r"problems=C:\new\m.py:p,\\host\share\t.yaml", [r"C:\new\m.py:p", r"\\host\share\t.yaml"]),
        (r"problems=[{id:\\host\m.py},'\\host\n.py']", [{"id": r"\\host\m.py"}, r"\\host\n.py"]),
        ("problems=o'brien/m.py,50%.yaml", ["o'brien/m.py", "50%.yaml"]),
        ("algorithms={id:de,label:É,k:1e6}", {"id": "de", "label": "É", "k": 1e6}),
        ("algorithms=${oc.env:MINE},de", ["${oc.env:MINE}", "de"]),
        ("dims=${oc.decode:${oc.env:D,'2'}},5", ["${oc.decode:${oc.env:D,'2'}}", 5]),
        ("seeds=7,", [7]),
        ("dims=10, 30", [10, 30]),
        (r"out=\\host\share\study", r"\\host\share\study"),
        ("dims=10,100", [10, 100]),
        ("budget=20,000", 20_000),
        ("budget=10,000xdim", "10,000xdim"),
        ("budget={10:200,200:300}", {10: 200, 200: 300}),
        ("++seeds=[3,1]", [3, 1]),
        ("budget=10000 x dim", "10000 x dim"),
        ("out=Ergebnisse, März/[1]=a", "Ergebnisse, März/[1]=a"),
        ("out=2024", "2024"),
    ],
)
def test_values_are_read_as_people_type_them(word, value):
    assert list(parse_overrides([word]).values.values()) == [value]


@given(st.integers(1, 10**9), st.sampled_from(["{} x dim", "{:,}*D", "dim × {}", "{:_}xdim"]))
def test_a_budget_rule_scales_with_the_dimension(amount, form):
    assert read_budget(form.format(amount)).at(30) == 30 * amount
    assert read_budget(str(amount)).at(30) == read_budget(float(amount)).at(30) == amount


@given(st.text("[]{}(),:='\"\\ $*-.1ad", max_size=12))
def test_any_value_is_either_read_or_refused_in_one_line(text):
    try:
        arguments = parse_overrides([f"seeds={text}"])
    except ConfigError as error:
        assert "\n" not in str(error)
    else:
        assert list(arguments.values) == ["seeds"]


@pytest.mark.parametrize(
    ("place", "name", "content"),
    [
        ("conf/sweep/mine.yaml", "mine", SWEEP.encode()),
        ("conf/sweep/mine.yaml", "mine", f"# @package _global_\n{SWEEP}".encode()),
        ("conf/sweep/quick.yaml", "quick", SWEEP.encode("utf-8-sig")),
        ("mine.yaml", "mine", SWEEP.replace("\n", "\r\n").encode("utf-16")),
        ("my studies/mine.yml", "my studies/mine.yml", SWEEP.encode()),
    ],
)
def test_a_users_sweep_is_found_and_read_however_it_was_saved(project, place, name, content):
    (project / place).parent.mkdir(parents=True, exist_ok=True)
    (project / place).write_bytes(content)
    values = compose(f"+sweep={name}").values
    assert values["algorithms"] == [{"id": "de", "label": "Évolution"}]
    assert (values["name"], values["seeds"]) == ((project / place).stem, 3)


def test_a_password_is_taken_as_typed_or_from_the_environment(project, monkeypatch):
    monkeypatch.setenv("PASSWORD", "a${b,[")
    for password in ("a${b,[", "${oc.env:PASSWORD}"):
        values = compose(f"tracking.uri=http://ada:{password}@localhost:5000").values
        assert values["tracking"]["uri"] == "http://ada:a${b,[@localhost:5000"


def test_hydra_composes_a_users_own_groups(project, plan):
    write(
        project / "conf",
        {
            "config.yaml": "defaults: [model: resnet]",
            "sweep/short.yaml": """
                defaults: [cec2017, _self_]
                algorithms: [small, smaller]
                problems: [mixed]
                cluster: lab
                tracking: off
                out: results/${seeds}
            """,
            "algorithm/small.yaml": "{id: jade, population: 20, p: 0.2}",
            "algorithm/smaller.yaml": "{defaults: [small, _self_], population: 10}",
            "suite/mixed.yaml": "problems: [cec2017/f5, frames]",
            "cluster/lab.yaml": "workers: 3",
        },
    )
    options = read_options(compose("+sweep=short", "seeds=2"))
    assert (options.cluster.workers, options.tracking) == (3, False)
    assert options.out == project / "results" / "2"
    cells = plan("+sweep=short").cells
    assert [(c.algorithm.label, c.algorithm.spec.settings) for c in cells[:2]] == [
        ("small", {"population": 20, "p": 0.2}),
        ("smaller", {"population": 10, "p": 0.2}),
    ]
    assert [c.problem.label for c in cells[::2]] == [
        "cec2017/f5",
        "frame/8",
        "frame/15",
        "frame/24",
    ]
    assert (len(cells[0].seeds), cells[0].spec.budget) == (51, 300_000)


def test_a_users_options_build_on_built_in_ids_which_keep_their_meaning(project, plan):
    write(
        project / "conf",
        {
            "algorithm/jade.yaml": "{id: de}",
            "algorithm/small.yaml": "{defaults: [jade, _self_], population: 20}",
            "suite/dam.yaml": "problems: [design/spring]",
            "suite/more.yaml": "problems: [dam, design/spring]",
        },
    )
    cells = plan("algorithms=small,jade", "problems=more", "algorithm.jade.p=0.3").cells
    assert [(c.algorithm.spec.id, c.algorithm.spec.settings) for c in cells[:2]] == [
        ("jade", {"population": 20, "p": 0.3}),
        ("jade", {"p": 0.3}),
    ]
    assert [cell.problem.label.partition("/")[0] for cell in cells[::2]] == ["dam", "design"]


def test_a_hydra_application_that_composes_a_study_keeps_its_own_state(project):
    write(project, {"app/config.yaml": "defaults: [sweep: theirs, _self_]\nwhen: ${now:}"})
    ConfigStore.instance().store(group="sweep", name="theirs", node={"rate": 3})
    with hydra.initialize_config_dir(str(project / "app"), "app", version_base=None):
        OmegaConf.register_new_resolver("now", lambda *_: "theirs", replace=True)
        values = compose("+sweep=quick", "out=${now:%Y}").values
        assert values["out"].isdigit()
        theirs = hydra.compose("config", return_hydra_config=True)
        assert (theirs.sweep.rate, theirs.when, theirs.hydra.job.name) == (3, "theirs", "app")
        assert hydra.version.base_at_least("1.3")


@pytest.mark.skipif(not shutil.which("zsh"), reason="zsh is not installed")
def test_lists_need_no_quotes_in_zsh(project):
    words = "algorithms=walk.py:Walk,de problems=bowl.py:bowl,classic/sphere dims=2,3 seeds=4,9"
    line = f"{shlex.quote(sys.executable)} -m pipeline run {words} algorithm.de.population=5,6"
    out = subprocess.check_output(["zsh", "-fc", f"{line} budget=1,000 dry_run=true"], text=True)
    assert "Walk, de population=5, de population=6" in out
    assert "18 to run (up to 18,000 evaluations)" in out


def test_a_file_whose_name_has_a_comma_is_one_item(project, plan):
    (project / "walk.py").rename(project / "walk, final.py")
    cells = plan("algorithms=walk, final.py:Walk", "problems=bowl.py:bowl").cells
    assert [cell.algorithm.label for cell in cells] == ["Walk"]


@given(
    st.lists(
        st.from_regex(r"[a-zé粒~(%=#;][a-zé粒~()%=#;\\./0-9]*\.py", fullmatch=True), min_size=2
    )
)
def test_paths_in_a_list_arrive_as_they_were_typed(paths):
    assume(not any(re.search(r"\\[()=]", path) for path in paths))  # Hydra's own escapes
    assert parse_overrides([f"problems={','.join(paths)}"]).values == {"problems": paths}


def test_with_no_sweep_it_lists_the_sweeps(project, command):
    write(project, {"conf/sweep/mine.yaml": f"# @package _global_\n# My own idea.\n{SWEEP}"})
    text = command().out
    assert "+sweep=" in text and "cec2017" in text and "My own idea." in text


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("+sweep=cec2071", "the nearest is 'cec2017'"),
        ("algorithms=[jaed]", "the nearest is 'jade'"),
        ("algorithms=[jade,jade]", "'jade' is listed twice"),
        ("algorithms=[]", "no algorithms"),
        ("algorithms=[jade", "write a list as a,b"),
        ("algorithms=[{population:3}]", "needs an id"),
        ("algorithms=[wlak.py:Walk]", "the nearest is 'walk.py'"),
        ("algorithms=[walk.py:Wlak]", "the nearest is 'Walk'"),
        ("algorithms=[steps.py:step]", "step needs x: give each a value as a setting"),
        ("algorithm.jade.populaton=30", "the nearest is 'population'"),
        ("algorithm.jade.population=[30,0]", "'population' must be a whole number"),
        ("algorithm.jaed.population=30", "the nearest is 'jade'"),
        ("jade.population=30", "'algorithm.jade.population'"),
        ("problems=[cec2017/f31]", "the nearest is 'cec2017/f"),
        ("problems=[sphere]", "the nearest is 'classic/sphere'"),
        ("problems=[truses]", "the nearest is 'trusses'"),
        ("problems=[steps.py:step]", "wrap it as optcore.Problem"),
        ("problems=[{id:classic/sphere,bounds:3}]", "must be [lower, upper]"),
        ("dims=[20]", "no dim 20; the nearest is"),
        ("dims=null", "needs a dimension"),
        ("seeds=[1,2,1]", "seed 1 is repeated"),
        ("seeds=1,000", "would be a list; write 1000"),
        ("algorithms=id:jade algorithms=p:0.1", "put the whole argument in quotes"),
        ("budget={30:5}", "no entry for dim 10"),
        ("report.signs=all", "or 'all_pairs' or null, not 'all'"),
        ("report.figures=few", "or 'none', not 'few'"),
        ("tracking.detail=none", "runs or cells"),
        ("verify=maybe", "true or false"),
        ("budget=10.000", "write it as one of these"),
        ("seeds=0", "at least 1"),
        ("seeds=true", "whole number"),
        ("seeds=1000000000000", "beyond the limit of 1,000,000"),
        ("seeds=900000", "beyond the limit of 1,000,000"),
        ("seed=3", "the nearest is 'seeds'"),
        ("budget=0", "at least 1"),
        ("budget=1000,500", "must be a number or a rule"),
        ("budget=-5xdim", "at least 1"),
        ("budget=10000 x dim", "quote a value that has spaces"),
        ("budget=__import__", "a rule such as"),
        ("constraints=statik", "the nearest is 'static'"),
        ("cluster=seriel", "the nearest is 'serial'"),
        ("cluster.adress=auto", "the nearest is 'address'"),
        ("report.control=jaed", "the nearest is 'jade'"),
        ("report.alpha=5", "below 1"),
        ("time_limit=0", "above 0"),
        ("report.published=ravan2026", "must be a mapping"),
        ("report.published={paper:A,table:[]}", "report.published lacks the key 'tables'"),
        ("parts=[a]", "unknown part 'a'"),
        ("out=walk.py/study", "is a file"),
        ("out=${nothing}", "nothing"),
        ("--multirun", "unrecognized arguments"),
        ("algorithm=jade", "as in algorithms=jade"),
        ("seeds=range(1,5)", "write the values as a list"),
        ("seeds=1],[2", "write a list as a,b"),
        ("dims=10,1.000", "write it as one of these"),
        ("cluster.workers=0", "cluster.workers must be a whole number at least 1"),
        ("mine.yaml", "+sweep=NAME_OR_FILE"),
    ],
)
def test_a_mistake_gets_one_line_and_leaves_nothing(project, command, words, message):
    study = ["algorithms=[jade]", "problems=[cec2017/f1,cec2017/f5]", "dims=[10]"]
    answer = command(*study, *words.split(), code=2)
    assert message in answer.err and answer.err.count("\n") == 1
    assert not (project / "studies").exists()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("seeds: 3\nalgorithms: [jade\nproblems: x", "bad.yaml, line 3: not valid YAML"),
        ("seeds: 3\nseeds: 4", "duplicate key seeds"),
        ("algoritms: [jade]", "the nearest is 'algorithms'"),
        ("- jade", "not a list"),
        ("", "no algorithms"),
        ("defaults: [nothing]", "sweep/nothing"),
        ("parts: {a: {sedes: 3}}", "part a: unknown key 'sedes'"),
        ("report: yes", "report must be a mapping"),
    ],
)
def test_a_faulty_sweep_file_gets_one_line(project, command, content, message):
    write(project, {"bad.yaml": content})
    answer = command("+sweep=bad.yaml", code=2)
    assert message in answer.err and answer.err.count("\n") == 1


def test_a_plan_is_checked_without_importing_the_heavy_packages(project):
    script = (
        "import sys; from pipeline.cli import main\n"
        "assert main(['+sweep=cec2017', 'dims=[30,7]']) == 2\n"
        "print({'ray', 'mlflow', 'pandas', 'pyarrow', 'matplotlib'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"
