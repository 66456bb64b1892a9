"""Code pages and number marks in sweeps and structure files."""

import math

import pytest

from optcore import ConfigError
from optcore.problems.structures.files.yaml_or_json import as_number
from pipeline.config.conf_files import read_sweep


@pytest.fixture
def sweep(tmp_path):
    def sweep(text, encoding="utf-8"):
        path = tmp_path / "sweep.yaml"
        path.write_bytes(text.encode(encoding))
        return read_sweep(path)

    return sweep


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_a_label_survives_any_form_of_unicode(sweep, encoding):
    read = sweep("algorithms: [{label: Рой частиц}]\r\n", encoding)
    assert read.algorithms[0].label == "Рой частиц"


@pytest.mark.parametrize(
    ("words", "code_page"),
    [("Мой метод", "cp1251"), ("Ação", "cp1252"), ("Rój cząstek", "cp1250"), ("提案手法", "cp932")],
)
def test_a_code_page_may_be_in_comments_but_no_name_depends_on_a_guess(sweep, words, code_page):
    assert sweep(f"# {words}\r\ndims: [2, # {words}\r\n 3]", code_page) == {"dims": [2, 3]}
    with pytest.raises(ConfigError, match=r"line 2: .* save it as UTF-8"):
        sweep(f"seeds: 3\r\nalgorithms: [{{label: {words}}}]", code_page)


@pytest.mark.parametrize(
    "text",
    [
        "budget: 20.000",
        "algorithms: [{id: de, F: 0.500}]\nbudget: 20.000",
        "budget: 20.000 x dim",
        "problems:\n  - {id: a, budget: '20.000'}",
        "algorithms: [{id: de, population: [50, 20.000]}]",
    ],
)
def test_a_count_that_may_have_a_thousands_point_is_refused(sweep, text):
    with pytest.raises(ConfigError, match=r"line \d: \w+: '20\.000' .* may be 20 or 20000"):
        sweep(text)


def test_decimal_commas_in_a_list_are_refused(sweep):
    with pytest.raises(ConfigError, match="'0,5' may be one number or two"):
        sweep("algorithms: [{id: de, F: [0,5, 0,7]}]")


def test_what_has_one_meaning_is_read_and_a_remaining_doubt_is_told(sweep, caplog):
    read = sweep("budget: 1.500e4\ndims: [10,30, 50,100]\nx: [1,2,3,4]\ny: 1.414\nz: 2.000")
    assert dict(read) == {
        "budget": 15e3,
        "dims": [10, 30, 50, 100],
        "x": [1, 2, 3, 4],
        "y": 1.414,
        "z": 2,
    }
    (note,) = caplog.messages
    assert "line 5: 2.000 was read as 2," in note


@pytest.mark.parametrize(
    ("text", "value"),
    [("0,25", 0.25), ("210 000", 210e3), ("1.234", 1.234), ("1.234,5", 1234.5), ("1/2,5", 0.4)],
)
def test_a_structures_numbers_may_be_spelt_as_in_tables(text, value):
    assert as_number(text) == value
    assert math.isnan(as_number("210,000"))
