"""Values from the environment and passwords reach the user's code, and nothing else."""

import traceback

import pyarrow.parquet as pq
import pytest
from hypothesis import given
from hypothesis import strategies as st

import optcore
import pipeline
from pipeline.config.overrides import parse_overrides
from pipeline.plan.prepare import prepare
from pipeline.secret_values import keyed, shown
from pipeline.user_code.loader import Loader
from stats.store.parts import list_parts
from tests.pipeline.harness import Driver, stored, table, write

FILES = {
    "sim.py": """
        from pathlib import Path

        import optcore

        def problem(api_key, pin=0, folder=None):
            assert type(api_key) is str and api_key.startswith("CANAR") and type(pin) is int
            if folder:
                Path(folder, "data.txt").read_text()
            return optcore.Problem(lambda x: len(api_key) + pin, [0], [1], name=f"sim {api_key}")
    """,
    "llm.py": """
        import optcore

        class Llm(optcore.Algorithm):
            header: str = ""
            endpoint: str = ""
            mirror: str = "https://me:CANARY-DEFAULT@mirror.invalid"
            broken: bool = False

            def search(self, evaluator, rng):
                assert self.header.startswith("Bearer CANARY") and "me:CANARY" in self.endpoint
                if self.broken:
                    print(self.header)
                    raise RuntimeError(f"refused {self.header[7:]!r} at {self.endpoint}")
                evaluator([[0.5]])
    """,
    "s.yaml": """
        algorithms:
          - de
          - id: llm.py
            header: Bearer ${oc.env:LLM_TOKEN}
            endpoint: https://me:CANARY-URL@llm.invalid/v1
            broken: [false, true]
        problems:
          - id: sim.py:problem
            api_key: ${oc.env:SIM_KEY}
            pin: ${oc.decode:${oc.env:PIN}}
            folder: ${oc.env:FOLDER}
        seeds: ${oc.decode:${oc.env:SEEDS}}
        budget: 1
    """,
    "../CANARY-FOLDER/data.txt": "1",
}
SOUND = ("+sweep=s.yaml", "algorithm.llm.broken=false")


@pytest.fixture(autouse=True)
def secrets(project, monkeypatch):
    write(project, FILES)
    variables = {"SIM_KEY": "CANARY-SIM", "LLM_TOKEN": "CANARY-LLM", "PIN": "7", "SEEDS": "2"}
    for name, value in (variables | {"FOLDER": str(project.parent / "CANARY-FOLDER")}).items():
        monkeypatch.setenv(name, value)


def leaks(folder):
    files = [path for path in folder.rglob("*") if path.is_file()]
    texts = {p: str(pq.read_table(p).to_pylist()).encode() for p in files if p.suffix == ".parquet"}
    return [path for path in files if b"CANARY" in texts.get(path, path.read_bytes())]


def test_no_secret_is_stored_or_printed_even_by_a_failure(project, command):
    answer = command("+sweep=s.yaml", "report.enabled=true", code=1)
    assert "refused '${oc.env:LLM_TOKEN}'" in answer.err
    assert "CANARY" not in answer.out + answer.err and leaks(project / "studies") == []
    assert "api_key: ${oc.env:SIM_KEY}" in (project / "studies/s/study.yaml").read_text().replace(
        "'", ""
    )
    assert {row["best"] for row in table(project / "studies/s")} == {"17.0", ""}


@pytest.mark.slow
def test_no_secret_reaches_mlflow_or_the_output_of_workers(project):
    with Driver(project, "+sweep=s.yaml", "report.enabled=false") as driver:
        assert "CANARY" not in driver.finish(1)
    assert (project / "studies/mlflow.db").exists() and leaks(project / "studies") == []


def test_values_are_told_apart_but_a_password_is_not(project, command, monkeypatch):
    command(*SOUND)
    write(project, {"s.yaml": FILES["s.yaml"].replace("CANARY-URL", "CANARY-NEW")})
    assert "4 done, 0 to run" in command(*SOUND).out
    monkeypatch.setenv("LLM_TOKEN", "CANARY-OTHER")
    assert "2 done, 2 to run" in command(*SOUND).out
    monkeypatch.setenv("PIN", "8")
    assert "0 done, 4 to run" in command(*SOUND).out
    write(project, {"../CANARY-FOLDER/data.txt": "2"})
    assert "because ${oc.env:FOLDER}/data.txt has changed" in command(*SOUND).out


def test_runs_under_the_key_of_an_earlier_format_still_count(project, command):
    cells = prepare(parse_overrides(SOUND), Loader({})).plan.cells
    former = {cell.key: cell.former_key for cell in cells}
    command(*SOUND)
    parts = list_parts(project / "studies/s")
    assert parts and all(former.values())
    for part in parts:
        rows = pq.read_table(part)
        keys = [former[key] for key in rows["key"].to_pylist()]
        pq.write_table(rows.set_column(rows.column_names.index("key"), "key", [keys]), part)
    assert "4 done, 0 to run" in command(*SOUND).out


def test_a_built_in_setting_from_the_environment_is_no_secret(project, command, monkeypatch):
    words = ("algorithms=de", "problems=classic/sphere", "dims=2", "seeds=1", "budget=20")
    command(*words, "algorithm.de.population=7")
    assert "1 done" in command(*words, "algorithm.de.population=${oc.decode:${oc.env:PIN}}").out
    assert '"population": 7' in stored(project / "studies/study")[0]["settings"]


def test_a_secret_stays_one_beside_a_setting_on_the_command_line(project, command):
    extra = "        algorithm: {llm: {mirror: '${oc.env:LLM_TOKEN}'}}\n"
    write(project, {"s.yaml": FILES["s.yaml"].rstrip(" ") + extra})
    command(*SOUND)
    assert leaks(project / "studies") == []


def test_a_mistake_does_not_show_the_secret(project, command):
    write(project, {"sim.py": "def problem(**given):\n    raise ValueError(given)"})
    answer = command(*SOUND, code=2)
    assert "${oc.env:SIM_KEY}" in answer.err and "CANARY" not in answer.err
    with pytest.raises(optcore.ConfigError) as caught:
        pipeline.run_study(sweep="s.yaml")
    assert "CANARY" not in "".join(traceback.format_exception(caught.value))


@given(st.text("ab1@/#?: ", min_size=1).map("p{}".format))
def test_any_password_is_left_out_of_what_is_shown_and_of_the_key(password):
    if "://" not in password:
        url = f"postgresql://me:{password}@db.invalid:5432/runs"
        assert shown(url) == "postgresql://db.invalid:5432/runs"
        assert keyed(url) == keyed("postgresql://me:other@db.invalid:5432/runs")


def test_addresses_that_differ_in_more_than_a_password_get_different_keys():
    urls = [
        *("https://me:pw@a.invalid", "https://you:pw@a.invalid", "https://me:pw@b.invalid"),
        *("https://a.invalid:80/@x", "https://a.invalid:81/@x", "https://b.invalid/@x"),
        *("https://a.invalid/?sort_key=f", "https://a.invalid/?sort_key=g"),
        *("s://u:p@a,s://u:p@c", "s://u:p@b,s://u:p@c"),
    ]
    assert len(set(map(keyed, urls))) == len(urls)
