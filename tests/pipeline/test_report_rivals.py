import pytest

from optcore import ConfigError
from pipeline import run_study

KEYS = {"algorithms": "jso", "problems": "cec2017/f1", "dims": 10, "seeds": 2, "budget": 100_000}
QUIET = {"cluster": "serial", "tracking": "off", "progress": False}


def test_the_report_ranks_the_rivals_beside_the_study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "old.csv").write_text("algorithm,problem,dim,run,error\nold,cec2017/f1,10,1,3\n")
    report = {"rivals": ["published:cec2017/jSO", "old.csv"], "figures": "none"}
    study = run_study(**KEYS, **QUIET, report=report, out="study")
    assert study.analysis.places == {"jSO": 1, "jso": 1, "old": 3}
    assert "jSO (published)" in (study.folder / "report" / "index.html").read_text()


@pytest.mark.parametrize(
    ("keys", "rival", "cause"),
    [
        ({"budget": 5000}, "published:cec2017", "budget of 100,000"),
        ({"problems": [{"id": "cec2017/f1", "bounds": [-99, 99]}]}, "published:cec2017", "bounds"),
        ({}, "published:cec2024/RDE", "at D = 10"),
        ({}, "nowhere.csv", "there is no .*nowhere.csv"),
    ],
)
def test_a_rival_that_cannot_be_compared_is_refused_before_any_run(tmp_path, keys, rival, cause):
    with pytest.raises(ConfigError, match=f"report.rivals: .*{cause}"):
        run_study(**KEYS | keys, **QUIET, report={"rivals": rival}, out=tmp_path / "study")
    assert not (tmp_path / "study").exists()
