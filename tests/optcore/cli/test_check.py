import json
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from optcore import Problem, get_problem
from optcore.cli import main
from optcore.problems import suite_ids
from optcore.rounding import feasible_within_rounding

# Salgotra and Gandomi (2024), Table 11
MHDE_15_STOREY = "W10X54 W30X99 W14X53 W24X68 W12X45 W16X57 W16X36 W12X40 W4X13 W10X26 W18X35"


def test_a_feasible_design_shows_objective_margins_and_distance_from_the_best(run):
    out = run("check design/spring 0.0526768 0.380935 10")
    assert "Objective 0.01268442814" in out
    assert "outer diameter 0.7109" in out  # 1 - (d + D) / 1.5
    assert "worse by 1.92e-05 (0.152%)" in out
    assert "Verdict feasible" in out and "violated" not in out


def test_the_published_15_storey_frame_is_infeasible_in_strength_drift_and_sway(run):
    out = run(f"check frame/15 {MHDE_15_STOREY}")
    assert "Objective 267.09" in out
    assert "Verdict infeasible" in out
    assert re.search(r"strength of member \d+ \(exterior columns 13-15\) -1.38 2.37961", out)
    assert re.search(r"drift of storey \d+ -0.7536 1.7535\d violated", out)
    assert "top sway -0.0342 1.0342 violated" in out
    assert "an infeasible one does not count" in out
    assert "rounding" not in out
    assert run(f"check frame/15 {MHDE_15_STOREY.lower().replace('w', '').replace('x', '×')}") == out


def test_a_long_list_of_constraints_is_cut_unless_all_are_asked_for(run):
    short = run(f"check frame/15 {MHDE_15_STOREY}")
    whole = run(f"check frame/15 --all {MHDE_15_STOREY}")
    assert "--all shows the other 110" in short
    assert len(re.findall(r"strength of member \d+ \([^)]*\) -?\d", whole)) == 105


def test_a_violation_within_the_printed_digits_is_still_infeasible_but_explained(run):
    out = run("check design/pressure_vessel '(0.8125, 0.4375, 42.0985, 176.6366)'")
    assert "Verdict infeasible Violated: shell thickness" in out
    assert "may be print rounding" in out
    out = run("check design/pressure_vessel 0.8125 0.4375 42.103624 176.572656")
    assert "Verdict infeasible" in out and "too much to blame" in out


def test_rounding_is_blamed_only_within_the_last_digit_and_the_bounds():
    problem = Problem(sum, [0, 0], [9, 1.23], lambda x: [5.555 - x[0] - x[1]])
    assert feasible_within_rounding(problem, [4.32, 1.23], ["4.32", "1.23"])
    assert not feasible_within_rounding(problem, [4.32, 1.23], ["4.320", "1.23"])
    assert not feasible_within_rounding(problem, [4.3, 1.2], ["4.3", "1.2"])


@pytest.mark.parametrize("digits", [5, 7])
@pytest.mark.parametrize("id", [*suite_ids("design"), "truss/10", "truss/72", "dam/morrow_point"])
def test_a_rounded_optimum_is_recognised_as_one(id, digits):
    problem = get_problem(id)
    printed = [f"{value:.{digits}g}" for value in problem.details.optimum_x]
    assert feasible_within_rounding(problem, problem.encode(printed), printed)


def test_values_off_the_grid_or_out_of_bounds_are_evaluated_as_given_and_named(run):
    out = run("check design/pressure_vessel 0.79 0.4375 40.5 201")
    assert "Grid off the grid: Ts" in out and "Bounds out of bounds: L" in out
    assert "shell thickness 0.00835" in out  # 0.79 - 0.0193 R
    assert "Verdict infeasible" in out and "violated" not in out


def test_a_feasible_design_that_beats_the_best_known_is_flagged(run, monkeypatch):
    problem = get_problem("design/tubular_column")
    problem.optimum = 30.0
    monkeypatch.setattr("optcore.cli.check.get_problem", lambda id: problem)
    assert "is better than the best known, by 2.797" in run("check design/tubular_column 5.5 0.3")


def test_less_is_worse_when_maximising_and_the_note_is_shown(run):
    values = "125.7191 21.2716 11 0.515 0.515 0.4195017 0.6430438 0.3 0.0310311 0.6963122"
    out = run(f"check design/rolling_bearing_85549 {values}")
    assert float(re.search(r"Objective (\S+)", out)[1]) == pytest.approx(84_466, abs=0.5)
    assert "worse by" in out and "lacks two pairs of brackets" in out


def test_the_dam_says_that_it_is_a_stand_in(run):
    values = ", ".join(map(str, get_problem("dam/morrow_point").details.optimum_x))
    out = run(f"check dam/morrow_point {values}")
    assert "matches it" in out and "Verdict feasible" in out and "stand-in" in out


def test_the_number_of_values_sets_the_dimension_and_negative_ones_are_not_options(run):
    assert "Objective 14.25" in run("check classic/sphere -1e0 -2, -3 -.5")


def test_values_may_be_named(run):
    assert run("check design/spring N=10 d=0.06 D=0.4") == run("check design/spring 0.06 0.4 10")


def test_a_users_structure_file(run, hanger):
    out = run(f"check {hanger} 2 0.5")
    assert "Objective 25 Best known none" in out
    assert "(wire) 0.5 0.5 stress of member 2 (strap) -1 2 violated" in out


def test_a_design_that_cannot_carry_its_load_is_infeasible_not_an_error(run, hanger):
    assert "Verdict infeasible Undefined" in run(f"check {hanger} 0 1")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "required: PROBLEM"),
        ("design/sprin 1 2 3", "the nearest is 'design/spring'"),
        ("design/spring", "expected 3 values (d, D, N), got 0"),
        ("design/spring 1 2 3 4", "got 4"),
        ("design/spring 1 2 many", "N must be a finite number"),
        ("design/spring 1 nan 1e999", "D must be a finite number"),
        ("design/spring d=1 D=1 M=1", "unknown variable 'M'"),
        ("design/spring 1 2 3 --every", "--every"),
        ("cec2017/f1 1 2", "takes 10, 30, 50 or 100 values, got 2"),
        ("classic/sphere", "one or more values"),
        ("frame/8 W18X26" + " W14X22" * 7, "'W18X26'; the nearest is"),
        ("absent.yaml 1", "absent.yaml"),
    ],
)
def test_bad_input_gets_one_line(refuse, arguments, message):
    assert message in refuse(f"check {arguments}")


_WORDS = st.text("0123456789.,-−eE×^=_ ", max_size=7) | st.floats().map(repr)


@given(st.lists(_WORDS, min_size=2, max_size=2))
def test_any_words_give_an_answer_or_an_error(words):
    assert main(["check", "design/three_bar_truss", *words]) in (0, 2)


def test_verdicts_on_the_published_designs_match_the_reference(run, reference):
    problems = json.loads((reference / "design" / "designs.json").read_text())["problems"]
    for name, entry in problems.items():
        for design in entry["published"]:
            out = run(f"check design/{name} {design['x']}")
            assert ("out of bounds" in out) == ("out_of_bounds" in design["flags"])
            assert ("off the grid" in out) == ("off_grid" in design["flags"])
            assert ("Violated" in out) == (design["max_violation"] > 0)
            assert "is better than the best known" not in out
