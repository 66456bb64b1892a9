import csv
import io
import unicodedata

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from stats import InputError, limits
from stats.cli import main
from stats.inputs import read_inputs

LONG = "algorithm,problem,run,error\nDÉ,f1,1,-1.5\nDÉ,f2,1,2e-09\nJADE,f1,1,1250.25\nJADE,f2,1,4\n"
WIDE = "problem,DÉ,JADE\nf1,-1.5,1250.25\nf2,2e-09,4\n"
VALUES = [["DÉ", "f1", -1.5], ["JADE", "f1", 1250.25], ["DÉ", "f2", 2e-9], ["JADE", "f2", 4]]
HEADER = "algorithm,problem,run,error\n"


def values(data):
    return data.runs[["algorithm", "problem", "value"]].to_numpy().tolist()


def european(text):
    return text.replace(",", ";").replace(".", ",")


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def cells(text):
    rows = list(csv.reader(io.StringIO(text)))
    return [[float(c) if c[0] in "-0123456789" else c for c in row] for row in rows]


SAVED = {
    "clean": lambda text: text,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf16 tabs": lambda text: text.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "utf16 unmarked": lambda text: text.encode("utf-16-be"),
    "windows": lambda text: european(text).encode("cp1252"),
    "old mac lines": lambda text: text.replace("\n", "\r"),
    "declared separator": lambda text: "sep=;\n" + european(text),
    "thousands": lambda text: european(text).replace("1250", "1.250"),
    "spaced thousands": lambda text: european(text).replace("1250", "1\u202f250"),
    "quoted thousands": lambda text: text.replace("1250.25", '"1,250.25"'),
    "header case": lambda text: text.replace("problem", " PROBLEM ").replace("error", "Error"),
    "other names": lambda text: text.replace("problem", "Function").replace("run", "Seed"),
    "title": lambda text: "Results, final\nRuns:,51\n\n" + text,
    "title and semicolons": lambda text: "Results, final, v2\n" + european(text),
    "dated title": lambda text: "Results, December 20, 2026\n" + text,
    "closing note": lambda text: text + "Note: lower is better, see text\n",
    "closing prose": lambda text: text + "Bold is the best, lower is better, see text\n",
    "closing source": lambda text: text + "Source: Smith et al., 2020, 12\n",
    "workbook with a title of numbers": lambda text: workbook(
        runs=[["Results", None, "runs:", 30, "D", 10], *cells(text)]
    ),
    "footer": lambda text: text + "\nSource: our runs\n",
    "empty rows": lambda text: text.replace("\n", "\n,,,\n\n"),
    "trailing separator": lambda text: text.replace("\n", ",\n"),
    "repeated header": lambda text: text + "\ufeff" + text.split("\n")[0],
    "unicode minus": lambda text: text.replace("-", "−"),
    "decomposed accent": lambda text: unicodedata.normalize("NFD", text),
    "padded": lambda text: text.replace(",", " , "),
    "spaces": lambda text: text.replace(",", "   "),
    "row numbers": lambda text: "".join(
        f"{i or ''},{line}" for i, line in enumerate(text.splitlines(keepends=True))
    ),
    "workbook": lambda text: workbook(notes=[["See the next sheet"]], runs=cells(text)),
    "workbook with margins": lambda text: workbook(
        runs=[["Title"], [], *([None, *row] for row in cells(text))]
    ),
}


@pytest.mark.parametrize("table", [LONG, WIDE], ids=["long", "wide"])
@pytest.mark.parametrize("way", SAVED)
def test_a_table_as_people_save_it_reads_like_a_clean_one(read, table, way):
    data = read(SAVED[way](table))
    assert values(data) == VALUES
    assert data.caveats == ()


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Генетический алгоритм", "cp1251"),
        ("粒子群", "gbk"),
        ("Größe m³", "cp1252"),
    ],
)
def test_a_common_code_page_is_guessed_and_the_guess_is_told(read, caplog, name, encoding):
    assert read(f"{HEADER}{name},p,1,2\n".encode(encoding)).algorithms[0].label == name
    assert "--encoding" in caplog.text


def test_a_stated_encoding_applies_to_the_files_that_are_not_unicode(save, caplog):
    paths = [
        save(f"{HEADER}Işık,p,1,2\n".encode("cp1254"), "old.csv"),
        save(f"{HEADER}Рой,p,1,2\n", "new.csv"),
    ]
    assert [a.label for a in read_inputs(paths, encoding="cp1254").algorithms] == ["Işık", "Рой"]
    assert not caplog.text


@pytest.mark.parametrize(
    ("encoding", "message"),
    [("hex", "unknown encoding"), ("ascii", "is not ascii in line 2")],
)
def test_a_wrong_encoding_is_refused(save, tmp_path, capsys, encoding, message):
    path = save(LONG.encode("cp1252"))
    assert main([str(path), "--encoding", encoding, "--out", str(tmp_path / "out")]) == 2
    assert message in capsys.readouterr().err


def test_points_in_every_value_between_semicolons_are_asked_about(read):
    table = "problem;a;b\np;1.234;2.500\n"
    with pytest.raises(InputError, match="may be a decimal point, or separate thousands"):
        read(table)
    assert read(table, columns="point=decimal").runs["value"].tolist() == [1.234, 2.5]
    assert read(table, columns="point=thousands").runs["value"].tolist() == [1234, 2500]
    assert read(table + "q;0.234;2.500\n").runs["value"].min() == 0.234


@pytest.mark.parametrize("column", ["rank", "optimum", "seconds", "group", "comment"])
def test_other_columns_of_a_long_table_are_ignored(read, column):
    data = read(f"algorithm,problem,value,{column}\na,p,1,00:01\nb,p,2,1\n")
    assert values(data) == [["a", "p", 1], ["b", "p", 2]]
    assert data.problems[0].group is None


@given(
    numbers=st.lists(st.floats(allow_nan=False), min_size=1, max_size=6),
    layout=st.sampled_from([(",", "."), ("\t", "."), (";", ","), ("\t", ","), (",", ",")]),
    name=st.text("ab,;\"'=<&_%é1", min_size=1, max_size=6).map("x{}".format),
)
def test_numbers_and_names_come_back_exactly(tmp_path_factory, numbers, layout, name):
    delimiter, mark = layout
    path = tmp_path_factory.mktemp("table") / "results.csv"
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, delimiter=delimiter)
        writer.writerow(["algorithm", "problem", "run", "best"])
        for run, number in enumerate([*numbers, 0.5]):
            writer.writerow([name, "p", run, repr(number).replace(".", mark)])
    assert values(read_inputs([path])) == [[name, "p", number] for number in [*numbers, 0.5]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (HEADER + "a,p,1,2\n\na,p,2,1.2 ± 0.1\n", "row 4: '1.2 ± 0.1' under error is not a number"),
        (HEADER + "a,p,1,1.5-\n", "row 2: '1.5-' may be negative"),
        (HEADER + "a,p,1,1_0\n", "row 2: '1_0' under error is not a number"),
        (HEADER + "a,p,1,10²\n", "row 2: .* is not a number"),
        (HEADER + "a,p,1,2\na,p,1.0,2\n", "row 3: .*duplicate of .*row 2"),
        (HEADER + "a,p,1,2,5\n", "row 2: 5 cells, which does not fit"),
        (HEADER + "a,p,1,2\na,p,2\n", "row 3: 3 cells"),
        (HEADER + "a,p,1,2\na;p;2;3\n", "row 3: 1 cell"),
        (HEADER + 'a,p,1,"1,234"\n', "row 2: '1,234' is ambiguous"),
        (HEADER + 'a,p,1,0.5\na,p,2,"1,5"\n', "row 3: '1,5' has another decimal mark"),
        (european(HEADER) + "a;p;1;0,5\na;p;2;1.234\n", "row 3: '1.234' is ambiguous"),
        (european(HEADER) + "a;p;1;987\na;p;2;1.234\n", "row 3: '1.234' is ambiguous"),
        (HEADER + "a,p,1,2\n,p,2,3\n", "row 3: the algorithm is empty"),
        (HEADER + 'a,p,1,2\n"a,p,2,3\na,p,3,4\n', "row 3: a quotation mark is not closed"),
        (HEADER, "found no table"),
        (HEADER + "a,p,1,\n", "no column of numbers"),
        ("algorithm,problem,value\na,p,1\na,p,2\n", "row 3: .*duplicate"),
        ("algorithm,problem,run,error,Error\na,p,1,2,3\n", "each be the result"),
        ("algorithm,problem,dim,best\na,p,2.5,1\n", "row 2: '2.5' is no dimension"),
        ("algorithm,problem,dim,best\na,p,2,1\na,p,3,1\nb,p,,1\n", "row 4: p has no dim"),
        ("algorithm,problem,status,best\na,p,odd,1\n", "row 2: status is 'odd'"),
        ("algorithm,problem,best,error\na,p,1,\nb,p,,2\n", "row 3: .*same column"),
        ("problem,GA,GA\np,1,2\n", "what is in GA"),
        ("problem,GA,,DE\np,1,2,3\n", "column 3 may be no algorithm"),
        ("p,1,2\nq,3,4\n", "no header"),
        ("", "found no table"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "not a text file"),
    ],
)
def test_what_is_unclear_is_refused_with_file_row_and_cause(read, content, message):
    with pytest.raises(InputError, match=rf"results\.csv.*{message}"):
        read(content)


def test_status_and_feasibility_are_kept(read, caplog):
    runs = read(
        "algorithm;problem;run;status;best;feasible;violation;evaluations\n"
        "a;p;1;ok;1,5;WAHR;0;300.000\na;p;2;failed;0;;;\na;p;3;ok;NaN;;;\na;p;4;ok;1;;0,5;7\n"
    ).runs
    assert runs["status"].tolist() == ["ok", "failed", "missing", "ok"]
    assert runs["feasible"].tolist() == [True, True, True, False]
    np.testing.assert_array_equal(runs["value"], [1.5, np.nan, np.nan, 1])
    assert runs["evaluations"][0] == 300_000
    assert "row 4: a value is empty or NaN" in caplog.text


def test_names_stay_text(read):
    data = read(HEADER + "NA,001,1,2\n'=1+1,001,1,2\n<b>A&B_1%,1e3,1,2\n")
    assert {a.label for a in data.algorithms} == {"NA", "=1+1", "<b>A&B_1%"}
    assert {p.label for p in data.problems} == {"001", "1e3"}
    book = workbook(runs=[["problem", "GA", 2020], [1, 0.5, 0.25]])
    assert values(read(book)) == [["GA", "1", 0.5], ["2020", "1", 0.25]]


@pytest.mark.parametrize("column", ["error", "best", "value"])
def test_maximize_applies_to_any_column(read, column):
    text = f"algorithm,problem,{column}\na,p,1\n"
    assert read(text, maximize=True).problems[0].maximize
    assert not read(text).problems[0].maximize


def test_names_that_differ_only_in_case_are_pointed_out(read):
    assert '"JADE" and "jade" differ' in read(HEADER + "JADE,p,1,2\njade,p,2,3\n").caveats[0]


def test_a_wide_table_may_have_runs_dimensions_and_trimmings(read, caplog):
    data = read("No.,Function,D,Run,Type,jSO\n1,F1,10,1,easy,3\n2,F1,10,2,easy,4\n,Mean,,,,3.5\n")
    assert values(data) == [["jSO", "F1", 3], ["jSO", "F1", 4]]
    assert data.problems[0].dim == 10
    assert "rows 'Mean'" in caplog.text and "column 'Type'" in caplog.text


@pytest.mark.parametrize(
    "table", ["A,B,C,D\np,1,2,3,4", "D,C,B,A\np,1.5,2,3,4", "dim,D,C,B,A\np,10,1,2,3,4"]
)
def test_the_fourth_algorithm_is_not_a_dimension(read, table):
    assert sorted(a.label for a in read("problem," + table).algorithms) == list("ABCD")


@pytest.mark.parametrize("header", ["D,A,B", "D,C,jade", "de,D,jade"])
def test_a_letter_over_whole_numbers_that_may_be_the_dimension_is_refused(read, header):
    with pytest.raises(InputError, match="may be a dimension or an algorithm"):
        read(f"problem,{header}\nf1,10,1,2\nf2,30,1,2\n")


def test_sheets_of_runs_are_joined_and_a_sheet_of_means_is_left_out(read, caplog):
    rows = cells(LONG)
    data = read(workbook(one=rows[:3], two=rows[:1] + rows[3:], means=cells(WIDE)))
    assert values(data) == VALUES
    assert "sheet means" in caplog.text


@pytest.mark.parametrize(
    ("what", "content"),
    [
        ("MB", LONG),
        ("MB", workbook(runs=cells(LONG))),
        ("rows", LONG),
        ("rows", workbook(runs=cells(LONG))),
        ("cells", LONG),
        ("runs", LONG),
        ("algorithms", WIDE),
        ("problems", LONG),
    ],
    ids=lambda value: value if len(value) < 12 else "",
)
def test_input_beyond_a_limit_is_refused(read, monkeypatch, what, content):
    monkeypatch.setitem(limits.LIMITS, what, 0 if what == "MB" else 1)
    with pytest.raises(InputError, match=f"{what}, but the limit is"):
        read(content)


def test_the_published_score_tables_are_read(reference):
    data = read_inputs([reference / "stats/demsar2006_auc.csv"])
    assert [a.label for a in data.algorithms] == ["C4.5", "C4.5+m", "C4.5+cf", "C4.5+m+cf"]
    assert len(data.problems) == 14
    assert data.runs["value"][:4].tolist() == [0.763, 0.768, 0.771, 0.798]


@pytest.mark.parametrize("table", [LONG, WIDE], ids=["long", "wide"])
def test_a_dataframe_reads_like_its_file(table):
    frame = pd.read_csv(io.StringIO(table))
    assert values(read_inputs(frame)) == values(read_inputs([frame.set_index("problem")])) == VALUES
