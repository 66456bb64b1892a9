"""The ``optrial`` command."""

import os
import shlex
import shutil
import subprocess
import sys
import sysconfig

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pipeline.cli import main
from pipeline.cli.commands import COMMANDS
from pipeline.cli.shell import command_line, own_command
from tests.pipeline.harness import MINE, table, write

OPTRIAL = shutil.which("optrial", path=sysconfig.get_path("scripts"))
NOT_OURS = "raise RuntimeError('this belongs to another project')"
NAMESAKES = dict.fromkeys(["stats.py", "pipeline.py", "optcore.py", "conf/__init__.py"], NOT_OURS)


def optrial(*words, env=None):
    if not OPTRIAL:
        pytest.skip("optrial is not installed")
    done = subprocess.run([OPTRIAL, *words], capture_output=True, text=True, env=env)
    assert done.returncode == 0, done.stderr
    return done


def test_alone_it_lists_its_commands_and_loads_no_library():
    done = optrial(env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"})
    for name in COMMANDS:
        assert f"\n  {name} " in done.stdout
    assert "numpy" not in done.stderr and "pipeline.cli" in done.stderr


@pytest.mark.parametrize("name", COMMANDS)
def test_each_command_has_help_under_its_own_name(project, capsys, name):
    assert main([name, "--help"]) == 0
    assert f"optrial {name}" in capsys.readouterr().out


def test_the_arguments_of_every_command_are_known_without_loading_a_library():
    modules = ", ".join(command.module for command in COMMANDS.values())
    script = f"import sys, {modules}; print(sorted({{'numpy', 'hydra'}} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "[]\n"


@pytest.mark.parametrize(
    ("line", "offered"),
    [
        ("optrial das", ["dashboard"]),
        ("optrial stats table.csv --signs ", ["all_pairs", "control", "none"]),
        ("optrial check --a", ["--all"]),
        ("optrial run see", ["seeds="]),
        ("optrial run seeds=3 +sweep=qu", ["+sweep=quick"]),
        ("optrial run algorithms=de,mh", ["algorithms=de,mhde"]),
    ],
)
def test_tab_completes_a_line(project, line, offered):
    variables = {
        "_ARGCOMPLETE": "1",
        "_ARGCOMPLETE_STDOUT_FILENAME": "offered",
        "COMP_LINE": line,
        "COMP_POINT": str(len(line)),
    }
    optrial(env=os.environ | variables)
    assert sorted((project / "offered").read_text().split()) == offered


def test_it_says_its_version():
    assert optrial("--version").stdout.startswith("optrial 0.")


def test_a_misspelt_command_gets_one_line(capsys):
    assert main(["stat", "results.csv"]) == 2
    error = capsys.readouterr().err
    assert "the nearest is 'stats'" in error and error.count("\n") == 1


def test_a_users_files_do_not_take_the_place_of_ours(project):
    write(project, NAMESAKES)
    assert "feasible" in optrial("check", "design/spring", "0.0517", "0.357", "11.29").stdout


@pytest.mark.slow
def test_nor_do_they_in_the_workers_the_tracker_or_the_report(project):
    write(project, NAMESAKES)
    done = optrial("run", *MINE, "seeds=2")
    assert [row["status"] for row in table(project / "studies/study")] == ["ok", "ok"]
    assert done.stderr == "" and "optrial dashboard " in done.stdout
    assert "Report:" in optrial("stats", "studies/study", "--out", "report").stdout


def test_a_notebooks_own_stats_module_is_its_own_before_and_after_a_study(project):
    script = """
        import sys, pipeline
        keys = dict(algorithms="walk.py", problems="bowl.py", budget=9, cluster="serial")
        for imported in (False, True):
            path = list(sys.path)
            study = pipeline.run_study(**keys, tracking=False, report=False)
            import stats
            assert stats.OWNER == "me" and len(study.runs) == 25 and sys.path == path
    """
    write(project, {"stats.py": "OWNER = 'me'", "script.py": script})
    assert subprocess.run([sys.executable, "script.py"]).returncode == 0


@pytest.mark.parametrize("path", ["", os.environ["PATH"]])
def test_a_printed_command_runs_whether_or_not_the_environment_is_active(monkeypatch, path):
    monkeypatch.setenv("PATH", path)
    words = shlex.split(own_command("run", "--help"))
    assert subprocess.check_output(words, text=True).startswith("Run a comparison")


def test_a_command_for_windows_has_only_the_quotes_that_its_shells_know():
    words = [
        "optrial",
        "run",
        "+sweep=quick",
        r"out=\\lab\share\a",
        "dims=10,30",
        "x=C:\\My docs\\",
    ]
    expected = r'optrial run +sweep=quick out=\\lab\share\a "dims=10,30" "x=C:\My docs\\"'
    assert command_line(words, windows=True) == expected


@given(st.lists(st.text("a ,=[]{}'\"$&*", min_size=1), min_size=1))
def test_a_printed_command_gives_its_words_back(words):
    assert shlex.split(command_line(words, windows=False)) == words
    assert shlex.split(command_line(words, windows=True)) == words  # alike without backslashes


def test_a_sweep_that_cannot_be_read_does_not_cost_the_help(project, command):
    (project / "conf/sweep").mkdir(parents=True)
    (project / "conf/sweep/unclear.yaml").write_text("budget: 10.000")
    assert "  unclear\n" in command("--help").out
