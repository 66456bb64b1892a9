"""On any study, each sentence, mark and drawn bar agrees with stats.json.

The expectations are worked out from the JSON alone, and the report is read as text, cells and SVG.
The written page must then show those sentences and cells, and no others.
"""

import json
import re
from collections import Counter
from html import unescape
from itertools import combinations
from pathlib import Path
from tempfile import TemporaryDirectory
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from optcore.wording import listed
from stats.analysis.steps import analyse
from stats.dataset import CellInfo, ProblemInfo
from stats.report import write_report
from stats.report.content import Chart, Fold, leaves
from stats.report.methods import methods
from stats.report.sections import SECTIONS
from stats.report.table import ReportTable
from stats.report.view import View
from tests.stats.datasets import dataset, infeasible
from tests.stats.report.rendering import render

NAME = r"\bA\d\b"
FAILED = {"status": "failed"}


@st.composite
def studies(draw):
    """Near rivals and twins, with ties, infeasible and failed runs, groups, and any family."""
    rng = np.random.default_rng(draw(st.integers(0, 10_000)))
    names = [f"A{i}" for i in range(draw(st.integers(2, 6)))]
    problems, runs = draw(st.sampled_from([1, 3, 12])), draw(st.sampled_from([4, 9]))
    skill = rng.choice([0, 0, 0.6, 1.2, 3], len(names))
    limit = draw(st.sampled_from([np.inf, 2, -0.5]))  # worse results are infeasible

    def run(value):
        if rng.random() < 0.01:
            return FAILED
        return value if value <= limit else infeasible(value, round(rng.random(), 1) + 0.1)

    results = {
        f"p{k}": {
            name: [run(v) for v in rng.normal(rng.normal(own, 0.5), 1, runs).round(1).tolist()]
            for name, own in zip(names, skill, strict=True)
        }
        for k in range(problems)
    }
    infos = [ProblemInfo(f"p{k}", group="fg"[k > 2]) for k in range(problems)]
    control = draw(st.sampled_from([None, *names[:2]]))
    signs = draw(st.sampled_from([None, None, "none", "control", "all_pairs"]))
    return dataset(results, infos=infos), control, signs


def winners(tests):
    return {frozenset((test["a"], test["b"])): test["winner"] for test in tests}


def first(places):
    return [name for name, place in places.items() if place == 1]


def marked(cell, name, other):
    """Return the winner that a cell's mark names, if the cell is about `name` against `other`."""
    meanings = {"▲": name, "(+)": name, "▼": other, "(−)": other}
    return next((meanings[m.symbol] for m in cell.marks if m.symbol in meanings), None)


def rows_of(table):
    return [dict(zip(table.header, row, strict=True)) for row in table.cells()]


def check_json(numbers, control, signs):
    """The family and the places follow from the keys that stats.json has always had."""
    kind, against = numbers["signs"], numbers["signs_against"]
    assert kind == (signs or ("control" if control else "all_pairs"))
    assert against == (control or next(iter(numbers["places"])))
    for problem in numbers["problems"]:
        tests = [t for t in problem["rank_sum"] if kind != "control" or against in (t["a"], t["b"])]
        p = [test["p"] for test in tests]
        if kind != "none":  # Holm's adjustment, by its definition
            p = [min(1, max(q * sum(r >= q for r in p) for q in p if q <= own)) for own in p]
        assert [sign["p"] for sign in problem["signs"]] == pytest.approx(p)
        for sign, test in zip(problem["signs"], tests, strict=True):
            ahead = test["a"] if test["a12"] > 0.5 else test["b"]
            assert sign["winner"] == (ahead if sign["p"] < numbers["alpha"] else None)
        losses = Counter()
        for test in problem["rank_sum"]:
            losses.update({test["a"]: 1 - test["a12"], test["b"]: test["a12"]})
        assert problem["run_ranks"] == pytest.approx({n: 1 + lost for n, lost in losses.items()})
        feasible = [name for name, own in problem["summary"].items() if own["feasible"]]
        ranks = {name: problem["run_ranks"][name] for name in feasible or losses}
        assert set(first(problem["places"])) == {
            n for n in ranks if ranks[n] == min(ranks.values())
        }


def check_sentence(sentence, won, places, ranks):
    """Hold a sentence to the winners and places of its scope, and return how many claims it had."""
    claims = 0

    def found(pattern):
        nonlocal claims
        matches = [
            [re.findall(NAME, g) or g for g in m.groups()] for m in re.finditer(pattern, sentence)
        ]
        claims += len(matches)
        return matches

    group = rf"((?:{NAME}|, | and |\d more)+)"
    for ([name],) in found(
        rf"({NAME})(?: wins:|(?: \([^)]*\))? is significantly better than every)"
    ):
        assert all(won[frozenset((name, rival))] == name for rival in places if rival != name)
    for (leaders,) in found(
        rf"{group} (?:ranks first|share first|comes? first|tie for first|comes? closest)"
    ):
        assert leaders == first(places)[: max(len(leaders), 4)]
    for (rank,) in found(r"mean rank of a run ([\d.]+)\)"):
        assert rank == f"{ranks[first(places)[0]]:.2f}"
    verbs = "is significantly better than|is significantly worse than|cannot be told apart from"
    for clause in re.finditer(rf"({verbs}) {group}", sentence):
        before = re.sub(rf"({verbs}) {group}", "", sentence[: clause.start()])
        name, claims = re.findall(NAME, before)[-1], claims + 1
        outcomes = {r: won.get(frozenset((name, r)), "untested") for r in places if r != name}
        wanted = [
            r
            for r, best in outcomes.items()
            if best == {"better": name, "worse": r, "told": None}[clause[1].split()[2]]
        ]
        assert set(re.findall(NAME, clause[2])) == set(wanted)
    for (unbeaten,) in found(rf"{group} are beaten by no other"):
        losers = {name for pair, best in won.items() if best for name in pair - {best}}
        assert set(unbeaten) == places.keys() - losers
    for a, b in found(rf"({NAME}) from ({NAME})"):
        assert won[frozenset(a + b)] is None
    for _ in found("no two algorithms differ|no algorithm differs|no significant difference"):
        assert not any(won.values())
    for differing, pairs in found(r"(\d+) of (\d+) pairs of algorithms differ"):
        assert (int(differing), int(pairs)) == (sum(map(bool, won.values())), len(won))
    return claims


def check_conclusion(numbers):
    problems = {problem["problem"]: problem for problem in numbers["problems"]}
    overall = deciding(numbers, numbers), numbers["places"], numbers["run_ranks"]

    def on(label):
        return (
            winners(problems[label]["signs"]),
            problems[label]["places"],
            problems[label]["run_ranks"],
        )

    for sentence in numbers["findings"]:
        if sentence.startswith("With no significant difference"):
            for clause in sentence.split(";"):
                for label in re.findall(r"p\d+", clause):
                    assert check_sentence(f"no significant difference, {clause}", *on(label)) > 1
        elif place := re.match(r"On (p\d+),", sentence):
            assert check_sentence(sentence, *on(place[1])), sentence
        elif not check_sentence(sentence, *overall):
            assert re.search(
                "too few problems|no clear winner|a chance of|This rests|Practically", sentence
            )
    signs = [
        sign["winner"]
        for p in problems.values()
        if "all_equal" not in p["flags"]
        for sign in p["signs"]
    ]
    for caveat in numbers["caveats"]:
        if count := re.match(r"No difference is found in (\d+) of (\d+)", caveat):
            assert (int(count[1]), int(count[2])) == (signs.count(None), len(signs))
        if "too few runs" in caveat:
            for label in re.findall(r"p\d+", caveat) or problems:
                assert not any(sign["winner"] for sign in problems[label]["signs"])


def deciding(numbers, scope):
    """Return the winner of each tested pair, in the whole study or one of its subsets."""
    if len(numbers["problems"]) == 1:
        return winners(numbers["problems"][0]["signs"])
    return winners(scope["verdict"])


def check_ranking(tables, scope, won, problems, name):
    for row in rows_of(tables[f"ranking_by_runs {name}"]):
        own = row["Algorithm"].text
        assert row["Place"].value == scope["places"][own]
        assert row["Mean rank of a run"].value == scope["run_ranks"][own]
        assert row["Mean rank of a run"].bold == (own in first(scope["places"]))
        assert "Beats" not in row or row["Beats"].value == list(won.values()).count(own)
    for row in rows_of(tables[f"win_tie_loss {name}"]):
        own = row.pop("Algorithm").text
        for rival, cell in row.items():
            pair = frozenset((own, rival))
            assert marked(cell, own, rival) == won.get(pair)
            signs = [w[pair] for p in problems if pair in (w := winners(p["signs"]))]
            counts = "/".join(str(signs.count(who)) for who in (own, None, rival))
            assert cell.text == (counts if signs else "–")


def check_results(table, numbers):
    against, rows, totals = numbers["signs_against"], rows_of(table), Counter()
    for problem in numbers["problems"]:
        row = next(row for row in rows if row["Problem"].text == problem["problem"])
        for name in set(numbers["algorithms"]) - {against}:
            best = winners(problem["signs"])[frozenset((name, against))]
            assert marked(row[name], name, against) == best
            totals[name, {name: "Better (+)", None: "Level (≈)", against: "Worse (−)"}[best]] += 1
    for row in rows[-table.totals :]:
        for name in set(numbers["algorithms"]) - {against}:
            if (label := row["Problem"].text) == "Mean rank of a run":
                assert row[name].value == numbers["run_ranks"][name]
            elif label != "Mean rank by mean":
                assert row[name].value == totals[name, label]


def check_panel(fold, problem):
    if fold.hint.startswith("first"):
        assert fold.hint == f"first: {listed(first(problem['places']), 3)}"
    summary, *_, tests = (b for b in leaves(fold.blocks) if isinstance(b, ReportTable))
    places = {row["Algorithm"].text: row["Place"].value for row in rows_of(summary)}
    assert list(places.items()) == [p for p in problem["places"].items() if p[0] in places]
    for row in rows_of(tests):
        own = row.pop("Algorithm").text
        for rival, cell in row.items():
            assert marked(cell, own, rival) == winners(problem["signs"]).get(
                frozenset((own, rival))
            )


def check_diagram(chart, scope, won):
    """Find each bar's members from where its dots lie on the algorithms' lines in the SVG."""
    svg = ElementTree.fromstring(render([chart.plot()], "", [], False).files["svg"])
    paths = (
        re.findall(r"[\d.]+", path.get("d"))
        for path in svg.iterfind(".//{*}g/{*}path")
        if "stroke: #" in path.get("style", "")
    )
    lines = [list(map(float, path)) for path in paths if len(path) == 8]
    labels = [text.text for text in svg.iterfind(".//{*}text") if re.match(NAME, text.text or "")]
    assert labels == [f"{name} ({rank:.2f})" for name, rank in scope["run_ranks"].items()]
    columns = {label[:2]: line[2] for label, line in zip(labels, lines, strict=True)}
    assert min(np.diff(list(columns.values()))) > 4  # points, so that no line hides another
    joined = set()
    for bar in (
        group for group in svg.iterfind(".//{*}g") if group.get("id", "").startswith("bar")
    ):
        dots = [float(dot.get("x")) for dot in bar.iterfind(".//{*}use")]
        members = [name for name, x in columns.items() if any(abs(x - dot) < 0.1 for dot in dots)]
        assert len(members) == len(dots)
        joined |= set(map(frozenset, combinations(members, 2)))
    assert joined == {pair for pair, best in won.items() if best is None}


def inner(tag, html):
    return re.findall(rf"<{tag}\b[^>]*>(.*?)</{tag}>", html, re.DOTALL)


def plain(html):
    return unescape(re.sub("<[^>]*>", "", html))


def check_page(html, numbers, sections):
    """Hold the page to the JSON's sentences, and to the tables and panels checked against it."""
    conclusion, *_ = inner("section", html)
    assert list(map(plain, inner("p", conclusion))) == numbers["findings"]
    assert (
        list(map(plain, inner("li", conclusion)))[: len(numbers["caveats"])] == numbers["caveats"]
    )
    for problem in numbers["problems"]:
        for hint in re.findall(rf"<summary>{problem['problem']} <span>first: (.*?)<", html):
            assert hint == listed(first(problem["places"]), 3)
    blocks = (b for section in sections if section.shown for b in leaves(section.blocks))
    tables = [block for block in blocks if isinstance(block, ReportTable) and block.shown]
    for table, figure in zip(tables, inner("figure", html), strict=True):
        assert list(map(plain, inner("th", inner("thead", figure)[0]))) == list(table.header)
        assert list(map(plain, inner("p", figure))) == table.footnotes()
        for cells, row in zip(table.cells(), inner("tr", figure)[1:], strict=True):
            assert plain(inner("th", row)[0]) == cells[0].text
            for cell, shown in zip(cells[1:], inner("td", row), strict=True):
                assert plain(shown) == cell.text + "".join(mark.symbol for mark in cell.marks)
                assert ("<strong>" in shown) == cell.bold


def check_report(study):
    data, control, signs = study
    analysis = analyse(data, control=control, signs=signs)
    with TemporaryDirectory() as folder:
        write_report(analysis, Path(folder), figures="none")
        text, html = (
            Path(folder, name).read_text("utf-8") for name in ("stats.json", "index.html")
        )
    numbers, view = json.loads(text), View(analysis)
    sections = {section.title: section for build in SECTIONS if (section := build(view))}
    blocks = [block for section in sections.values() for block in leaves(section.blocks)]
    tables = {block.name: block for block in blocks if isinstance(block, ReportTable)}
    charts = {block.name: block for block in blocks if isinstance(block, Chart)}
    check_json(numbers, control, signs)
    check_conclusion(numbers)
    check_page(html, numbers, sections.values())
    check_results(tables["results "], numbers)
    panels = (block for block in sections["Problems"].blocks if isinstance(block, Fold))
    for fold, problem in zip(panels, numbers["problems"], strict=True):
        check_panel(fold, problem)
    members = {"": numbers["problems"], "f": numbers["problems"][:3], "g": numbers["problems"][3:]}
    for name, scope in {"": numbers, **{b["name"]: b for b in numbers["breakdowns"]}}.items():
        won = deciding(numbers, scope)
        check_ranking(tables, scope, won, members[name], name)
        if len(members[name]) > 1:
            check_diagram(charts[f"critical_difference {name}"], scope, won)


@settings(max_examples=15, deadline=None)
@given(studies())
def test_every_sentence_mark_and_bar_agrees_with_stats_json(study):
    check_report(study)


@pytest.mark.slow
@settings(max_examples=80, deadline=None)
@given(studies())
def test_they_agree_in_many_more_studies(study):
    check_report(study)


def test_the_conclusion_and_the_signs_agree_when_runs_are_few():
    data = dataset({"p": {f"A{i}": range(10 * i, 10 * i + 5) for i in range(5)}})
    for control, differences in (None, 0), ("A0", 4):
        analysis = analyse(data, control=control)
        assert sum(bool(sign.winner) for sign in analysis.problems[0].signs) == differences
        assert ("too few runs" in " ".join(analysis.caveats)) == (control is None)
        assert analysis.findings[0].startswith("A0 wins") == (control is not None)


def test_nobody_comes_first_without_a_feasible_run_while_a_rival_has_one():
    runs = {"near": [infeasible(1, 0.1)] * 8, "lucky": [5, *[infeasible(1, 9)] * 7]}
    for problems in "p", "pq":
        analysis = analyse(dataset(dict.fromkeys(problems, runs)))
        assert next(iter(analysis.run_ranks)) == "near" and analysis.decision.first == ["lucky"]
        assert not re.search("near (wins|ranks first|comes first)", " ".join(analysis.findings))


def test_an_outside_rival_enters_the_part_that_has_its_problems():
    results = {f"p{k}": {"de": [1, 2, 3], "random": [4, 5, 6]} for k in range(14)}
    cells = {
        (name, (label, None)): CellInfo(10, 3, "main" if k < 12 else "other")
        for k, label in enumerate(results)
        for name in results[label]
    }
    for k in range(12):
        results[f"p{k}"]["Champion"] = [0, 0, 0]
    findings = analyse(dataset(results, cells=cells)).findings
    wins = (
        "Champion wins: it is significantly better than every other algorithm across 12 problems."
    )
    assert findings[0] == wins and any(text.startswith(f"In main, {wins}") for text in findings)


def test_an_algorithm_with_no_result_is_not_said_to_be_ranked():
    analysis = analyse(dataset({"p": {"a": [1, 2], "b": [3, 4], "c": [FAILED] * 2}}))
    text = " ".join([*analysis.conclusion, *methods(analysis)])
    assert "no rank, for c" in text and "after every run" not in text and "failed rank" not in text


def test_the_methods_name_only_what_computed_the_runs():
    packages = dict.fromkeys(["numpy", "ray", "mlflow", "cma"], "1")
    assert (
        "The runs used numpy 1."
        in methods(analyse(dataset({"p": {"a": [1]}}, packages=packages)))[-1]
    )


def test_the_subsets_say_which_problems_they_leave_out():
    infos = [ProblemInfo(label, group=label[0]) for label in ("a1", "b1", "b2")]
    view = View(analyse(dataset({p.label: {"x": [1], "y": [2]} for p in infos}, infos=infos)))
    subsets = next(s for build in SECTIONS if (s := build(view)) and s.title == "Subsets")
    assert "covers 2 of the 3 problems, and leaves out a1" in subsets.blocks[0].notes[-1]
