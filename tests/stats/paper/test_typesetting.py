"""Papers of few and many algorithms fit the pages of three classes, and lose no cell."""

import re
import subprocess
from collections import Counter

import numpy as np
import pytest

from tests.stats.paper.papers import build, needs_latex, simulated_study, typeset, word_rows

pytestmark = [needs_latex, pytest.mark.slow]

SOME = ["cec2017/f1", "cec2017/f5", "cec2017/f10", "cec2017/f17", "cec2017/f23", "cec2017/f30"]
EXHIBITS = {
    "settings": {"table": "settings"},
    "main": {"table": "results"},
    "ranking": {"table": "ranking"},
    "tests": {"table": "tests"},
    "ranks": {"figure": "ranks"},
    "curves": {"figure": "convergence", "problems": SOME},
    "boxes": {"figure": "box", "problems": SOME},
}


@pytest.fixture(scope="module", params=[3, 9, 20])
def study(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp(f"of{request.param}") / "study"
    return folder, simulated_study(folder, request.param, problems=29)


def cells_in(text):
    return Counter(re.findall(r"\d\.\d\de[-+]\d\d", text.replace("−", "-")))


@pytest.mark.parametrize("document_class", ["article", "elsarticle", "IEEEtran"])
def test_a_paper_fits_its_pages_and_has_every_cell(study, document_class):
    if subprocess.run(["kpsewhich", f"{document_class}.cls"], capture_output=True).returncode:
        pytest.skip(f"{document_class} is not installed")
    folder, errors = study
    exhibits = {name: own | {"from": "study", "control": "mine"} for name, own in EXHIBITS.items()}
    exhibits["ranking"]["width"] = exhibits["settings"]["width"] = "column"
    description = {"style": {"class": document_class}, "exhibits": exhibits}
    out = build(folder.parent, description, document_class)
    text = typeset(out / "paper.tex")

    statistics = (value for own in errors.values() for value in (np.mean(own), np.std(own, ddof=1)))
    expected = Counter(f"{value:.2e}" for value in statistics)
    assert expected - cells_in(text) == Counter()
    assert expected - cells_in(str(word_rows(out))) == Counter()
    rows = Counter(re.findall(r"^\s*(F\d+) +\d\.\d\de", text, re.MULTILINE))
    assert set(rows) == {f"F{k}" for k in (1, *range(3, 31))} and len(set(rows.values())) == 1
    assert set(re.findall(r"T(?:able|ABLE) (\d+|[IV]+)\b", text)) in (
        {*"1234"},
        {"I", "II", "III", "IV"},
    )


def test_exhibits_fit_the_plain_article_class_from_another_folder(tmp_path):
    simulated_study(tmp_path / "study", 9)
    exhibits = {name: EXHIBITS[name] | {"from": "study"} for name in ("main", "ranks")}
    build(tmp_path, {"style": {"text_width": "345pt"}, "exhibits": exhibits})
    (tmp_path / "mine.tex").write_text(
        r"\documentclass{article}\usepackage{booktabs,graphicx}\input{out/numbers}\begin{document}"
        r"\result{main/first} has $r=\result{main/mine/rank}$.\input{out/main}\input{out/ranks}"
        r"\end{document}"
    )
    assert re.search(r"has r = \d\.\d\d", typeset(tmp_path / "mine.tex"))


def test_a_table_for_a_wider_page_is_scaled_down_and_not_cut_off(tmp_path):
    simulated_study(tmp_path / "study", 9)
    main = {"table": "results", "from": "study"}
    build(tmp_path, {"style": {"text_width": "190mm"}, "exhibits": {"main": main}})
    (tmp_path / "mine.tex").write_text(
        r"\documentclass{article}\usepackage{booktabs,graphicx}"
        r"\begin{document}\input{out/main}\end{document}"
    )
    assert cells_in(typeset(tmp_path / "mine.tex", shrinking=True)).total() == 2 * 9 * 6
