"""What no well-known name establishes is asked about, and one of the answers is right."""

import io
import shlex

import numpy as np
import pytest

from stats import InputError
from stats.cli import main
from stats.errors import UnclearInputError
from stats.inputs import read_inputs
from tests.stats.inputs.test_readings import means
from tests.stats.inputs.test_tables import workbook

SETTING = "algorithm,problem,pop,run,best\na,p,20,1,1\na,p,20,2,2\na,p,50,1,5\na,p,50,2,6\n"
WIDE = "Function,GA,DE\nF1,1,2\nF2,3,5\nF3,4,9\n"
WIDE_MEANS = {"GA on F1": 1, "DE on F1": 2, "GA on F2": 3, "DE on F2": 5}
WIDE_MEANS |= {"GA on F3": 4, "DE on F3": 9}

#: A table, words of the cause, and readings that must be on offer.
UNCLEAR = {
    "a failed run may only have missed its target": (
        "algorithm,problem,run,error,status\na,p,1,0,success\na,p,2,6,fail\n",
        "may only have missed a target",
        {"a on p": 3},
        {"a on p": 0},
    ),
    "points that may separate thousands": (
        "problem;GA;DE\nberlin52;7.542;7.800\n",
        "separate thousands",
        {"GA on berlin52": 7.542, "DE on berlin52": 7.8},
        {"GA on berlin52": 7542, "DE on berlin52": 7800},
    ),
    "a setting splits the runs": (
        SETTING,
        "column 'pop'",
        {"a pop=20 on p": 1.5, "a pop=50 on p": 5.5},
    ),
    "a setting differs among numbered runs": (
        SETTING.replace("50,1", "50,3").replace("50,2", "50,4"),
        "differ in column 'pop'",
        {"a pop=20 on p": 1.5, "a pop=50 on p": 5.5},
        {"a on p": 3.5},
    ),
    "steps that go both ways": (
        "algorithm,problem,run,step,best\na,p,1,1,5\na,p,1,2,3\na,p,1,3,4\n",
        "duplicate",
        {"a on p": 4},
    ),
    "false negatives are no function": (
        "model,recall,tp,fn\na,0.75,3,1\nb,0.5,2,2\n",
        "column 'tp'",
        {"a on mine": 0.75, "b on mine": 0.5},
    ),
    "rivals whose sense is open": (
        "seed,U_fitness,V_fitness\n1,1.5,4\n2,2.5,6\n",
        "U_fitness and V_fitness",
        {"U on mine": 2, "V on mine": 5},
    ),
    "a misspelt statistic": (
        "Function,Stat,GA\np,Mean,1\np,Std,9\nq,Maen,2\nq,Std,8\n",
        "'Maen' stands where",
        {"GA on p": 1, "GA on q": 2},
        {"GA on p": 1},
    ),
    "means of unknown quantities": (
        "instance,avg wait,avg rdp\np,382.5,2.5\nq,307.5,2.25\n",
        "avg wait and avg rdp",
        {"mine on p": 2.5, "mine on q": 2.25},
    ),
    "the only column left": ("algorithm,problem,u\na,p,1\n", "column", {"a on p": 1}),
    "an unknown column beside the result": (
        "algorithm,problem,best,u\na,p,1,2\nb,p,3,4\nb,q,5,6\n",
        "column 'u'",
        {"a on p": 1, "b on p": 3, "b on q": 5},
        {"a on p": 2, "b on p": 4, "b on q": 6},
    ),
    "two results": ("algorithm,problem,error,value\na,p,1,2\n", "each be", {"a on p": 2}),
    "two indicators": (
        "algorithm,problem,metric,value\na,p,HV,1\na,p,IGD,2\n",
        "HV and IGD",
        {"a on p": 1},
        {"a on p": 2},
    ),
    "no mean": ("Function,Stat,GA\np,Best,1\np,Worst,2\n", "Best and Worst", {"GA on p": 1}),
    "two rows": ("problem,GA\np,1\np,3\n", "duplicate", {"GA on p": 2}),
    "sorted runs or steps": (
        "problem,GA\np,6\np,2\np,1\n",
        "duplicate",
        {"GA on p": 3},
        {"GA on p": 1},
    ),
    "runs or problems": (
        "DE,GA\n1,2\n5,6\n3,1\n",
        "what the rows are",
        {"DE on mine": 3, "GA on mine": 3},
        {"DE on F1": 1, "DE on F2": 5, "DE on F3": 3, "GA on F1": 2, "GA on F2": 6, "GA on F3": 1},
    ),
    "a letter": (
        "problem,DE,D\np,1,2\n",
        "a dimension or an algorithm",
        {"DE on p": 1, "D on p": 2},
        {"DE on p/2": 1},
    ),
    "a status": ("algorithm,problem,status,best\na,p,odd,1\n", "status is 'odd'", {"a on p": 1}),
    "no header": (
        "1.5 4\n3 2\n",
        "no header",
        {"A1 on F1": 1.5, "A2 on F1": 4, "A1 on F2": 3, "A2 on F2": 2},
    ),
    "one unknown column": ("problem,z\np,1\n", "what is in z", {"z on p": 1}),
    "statistics of one algorithm": (
        "Func;TopFV;AvgFV;Time\n1;2,5;4,5;3\n2;10,5;18,5;2\n",
        "TopFV",
        {"mine on 1": 4.5, "mine on 2": 18.5},
    ),
    "numbered rows under unknown names": (
        ",P1,P2\n1,0.5,2\n2,2.5,4\n3,0,9\n",
        "P1 and P2",
        {"mine on P1": 1, "mine on P2": 5},
    ),
    "a count among the algorithms": (
        "problem,Zones,a,b\np,3,1.5,2.5\nq,7,1.1,2.1\nr,9,1.2,2.2\n",
        "'Zones' may be no algorithm",
        {"a on p": 1.5, "a on q": 1.1, "a on r": 1.2, "b on p": 2.5, "b on q": 2.1, "b on r": 2.2},
    ),
    "two columns give the problem": (
        "Size,Radius,Method,Yield\n"
        + "".join(
            f"{s},{r},x,{s + y + 10 * r}\n" for s in (1, 9) for r in (0.5, 2) for y in (1, 0, 2)
        ),
        "Yield",
        {
            "x on 1 Radius=0.5": 7,
            "x on 1 Radius=2": 22,
            "x on 9 Radius=0.5": 15,
            "x on 9 Radius=2": 30,
        },
    ),
    "a total in another language": (WIDE + "Razem,8,16\n", "'Razem'", WIDE_MEANS),
    "a row after a summary": (WIDE + "Mean,2.7,5.3\nPoints,9,3\n", "'Points'", WIDE_MEANS),
    "a word among the runs": (
        "algorithm,problem,run,value\nA,p,1,1\nA,p,2,3\nA,p,Streuung,1\n",
        "'Streuung' may be a run",
        {"A on p": 2},
    ),
    "percentages beside plain numbers": (
        "problem,A,B\np,5%,0.4\n",
        "% sign",
        {"A on p": 0.05, "B on p": 0.4},
        {"A on p": 5, "B on p": 0.4},
    ),
    "sheets that repeat each other": (
        workbook(u=[["problem", "GA"], ["p", 1]], v=[["problem", "GA"], ["p", 2]]),
        "duplicate",
        {"GA on p": 1},
        {"GA u on p": 1, "GA v on p": 2},
    ),
    "rivals beside a summary of them": (
        "numJobs,winner,bestCost,SA_Avg,GDA_Avg\n4,SA,1.5,2.5,3.5\n8,GDA,4.5,7.5,5.5\n",
        "SA_Avg",
        {"SA on 4": 2.5, "GDA on 4": 3.5, "SA on 8": 7.5, "GDA on 8": 5.5},
    ),
    "a rival with a best value but no mean": (
        "instance,u_best,u_avg,v_best,w_best,w_avg\np,1,2,3,4,5\n",
        "each be the result",
        {"u_avg on p": 2, "v_best on p": 3, "w_avg on p": 5},
    ),
    "an algorithm without a seed": (
        "algorithm,problem,seed,error\na,p,,1\nb,p,1,2\nb,p,2,4\n",
        "the run is empty",
        {"a on p": 1, "b on p": 3},
    ),
    "an objective function that is no problem": (
        "SolutionID,Cost,ObjectiveFunction\n1,70,900\n2,50,700\n3,60,1100\n",
        "each be the result",
        {"mine on mine": 900},
    ),
    "ranks that put higher results first": (
        WIDE + "Mean rank,2,1\n",
        "'Mean rank' puts higher",
        WIDE_MEANS,
    ),
    "settings without quotation marks": (
        "Setup,Mean,Std\nF=0.5,CR=0.9,1.5,7.25\nF=0.7,CR=0.1,2.5,3.5\n",
        "'Setup'",
        {"F=0.5,CR=0.9 on mine": 1.5, "F=0.7,CR=0.1 on mine": 2.5},
    ),
    "problems of both senses": (
        "algorithm,problem,Best,Mean\na,p,1,2\nb,p,2,3\na,q,9,8\nb,q,7,6\n",
        "above some means",
        {"a on p": 2, "b on p": 3, "a on q": 8, "b on q": 6},
    ),
    "nothing but ranks": ("Ranks\n" + WIDE, "other than results", WIDE_MEANS),
}


def offered(inputs, cause=None):
    """Return the means under each answer to the question that these inputs raise."""
    with pytest.raises(UnclearInputError, match=cause) as refusal:
        read_inputs(inputs)
    assert len(refusal.value.answers) <= 4
    answers = [answer for answer in refusal.value.answers if "ask further" not in answer.words]
    return [means(read_inputs(inputs, **answer.options)) for answer in answers]


@pytest.mark.parametrize("kind", UNCLEAR)
def test_an_unclear_table_is_asked_about_and_the_right_readings_are_offered(save, kind):
    content, cause, *readings = UNCLEAR[kind]
    found = offered(save(content, "mine.csv"), cause)
    for reading in readings:
        assert pytest.approx(reading) in found


def questions_until(inputs, reading, follow=None):
    """Count the questions that a user answers to get a reading, who takes the step `follow`."""
    options = {}
    for number in range(1, 9):
        with pytest.raises(UnclearInputError) as refusal:
            read_inputs(inputs, **options)
        answers = refusal.value.answers
        assert len(answers) <= 4
        steps = [answer for answer in answers if "ask further" in answer.words]
        found = [means(read_inputs(inputs, **a.options)) for a in answers if a not in steps]
        if pytest.approx(reading) in found:
            return number
        wanted = (step.options for step in steps if follow and follow in step.words)
        options = next(wanted, refusal.value.more)
    pytest.fail("the reading was never offered")


SIX_MEASURES = "algorithm,problem,qa,qb,qc,qd,qe,qf\na,p,2,3,4,5,6,7\nb,p,8,9,10,11,12,13\n"


def test_more_choices_follow_four_commands_that_all_read(save, tmp_path, capsys):
    assert main([str(save(SIX_MEASURES)), "--out", str(tmp_path / "out")]) == 2
    first = [line.strip() for line in capsys.readouterr().err.splitlines()]
    commands = [line for line in first if line.startswith("optrial stats")]
    assert len(commands) == 4
    assert not any("declined" in command for command in commands)
    assert main(shlex.split(first[-1].removeprefix("0. For more choices: "))[2:]) == 2
    second = capsys.readouterr().err
    assert "1. " in second
    assert not any(command in second for command in commands)


@pytest.mark.parametrize("place", range(6))
def test_any_column_can_be_reached_as_the_result(save, place):
    numbers = np.random.default_rng(0).uniform(2, 9, (2, 6)).round(3)
    rows = [f"{a},p,{','.join(map(str, own))}\n" for a, own in zip("ab", numbers, strict=True)]
    path = save("algorithm,problem,qa,qb,qc,qd,qe,qf\n" + "".join(rows))
    reading = {"a on p": numbers[0, place], "b on p": numbers[1, place]}
    assert questions_until(path, reading, f"about q{'abcdef'[place]},") <= 5


def test_any_sheet_can_be_reached(save):
    sheets = {f"u{name}": [["problem", "GA"], ["p", y]] for y, name in enumerate("abcde")}
    assert questions_until(save(workbook(**sheets)), {"GA on p": 4}, "table ue") <= 5


def test_a_step_asks_even_if_it_settles_the_layout(read):
    with pytest.raises(UnclearInputError) as refusal:
        read("algorithm,problem,u\na,p,1\n", columns="value=u,declined=0")
    assert [answer.words[-16:] for answer in refusal.value.answers] == [
        " lower is better",
        "higher is better",
    ]


def test_files_with_unknown_names_are_asked_about(save, tmp_path):
    for name, value in (("red", 1), ("blue", 2)):
        save(f"Function,Mean\nF1,{value}\n", f"{name}.csv")
    assert offered(tmp_path, "gives the algorithm")[0] == {"red on F1": 1, "blue on F1": 2}


def test_the_parts_of_a_name_can_give_two_roles(save, tmp_path):
    expected = {}
    for value, (algorithm, problem) in enumerate([("GA", "u"), ("GA", "v"), ("DE", "u")]):
        save(f"run,error\n1,{value}\n2,{value + 2}\n", f"{algorithm}_{problem}.csv")
        expected[f"{algorithm} on {problem}"] = value + 1
    assert expected in offered(tmp_path)


def test_a_file_that_is_unlike_the_rest_is_never_dropped_unasked(save, tmp_path):
    save(WIDE, "table.csv")
    save("u,v\n1.5,2\n", "other.csv")
    assert offered(tmp_path, "other.csv")[0] == WIDE_MEANS


def test_an_answer_for_one_input_leaves_the_others_alone(save):
    inputs = [save("algorithm,problem,value\na,p,1\n"), save("problem,z\np,2\n", "paper.csv")]
    assert offered(inputs)[0] == {"a on p": 1, "z on p": 2}


def test_counts_below_curves_are_offered_for_skipping(save):
    rows = [*np.arange(20.0, 0, -1)[:, None] * [1, 2, 3], [900, 800, 700]]
    path = save("".join(" ".join(map(str, row)) + "\n" for row in rows), "GWO_F1.txt")
    assert {"GWO on F1": 2} in offered(path)


def test_the_readings_of_a_long_table_are_tried_on_a_sample_and_hold_for_all_of_it(save):
    rows = (
        f"{a},p,{run},{y + run % 2}\n" for a, y in (("a", 1), ("b", 5)) for run in range(10_002)
    )
    path = save("algorithm,problem,run,u\n" + "".join(rows))
    with pytest.raises(UnclearInputError, match="in a sample of the rows") as refusal:
        read_inputs(path)
    data = read_inputs(path, **refusal.value.answers[0].options)
    assert (len(data.runs), means(data)) == (20_004, {"a on p": 1.5, "b on p": 5.5})


def test_every_offered_command_runs_as_it_is_printed(save, tmp_path, capsys):
    path = save(SETTING, "it's mine.csv")
    assert main([str(path), "--alpha", "0.1", "--out", str(tmp_path / "out")]) == 2
    lines = capsys.readouterr().err.splitlines()
    commands = [shlex.split(line) for line in lines if line.lstrip().startswith("optrial stats")]
    assert lines[0].startswith("error: ") and 1 < len(commands) <= 4
    assert all("--alpha" in command for command in commands)
    assert main(commands[0][2:]) == 0


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.mark.parametrize(("typed", "code"), [("1\n", 0), ("\n", 2), ("9\n", 2)])
def test_on_a_terminal_a_reading_is_chosen_by_its_number(save, tmp_path, monkeypatch, typed, code):
    monkeypatch.setattr("sys.stdin", Terminal(typed))
    monkeypatch.setattr("sys.stderr", Terminal())
    assert main([str(save("problem,z\np,1\n")), "--out", str(tmp_path / "out")]) == code
    assert (tmp_path / "out/index.html").exists() == (code == 0)


def test_on_a_terminal_the_questions_follow_each_other(save, tmp_path, monkeypatch):
    monkeypatch.setattr("sys.stdin", Terminal("0\n1\n1\n"))
    monkeypatch.setattr("sys.stderr", shown := Terminal())
    assert main([str(save(SIX_MEASURES)), "--figures", "none", "--out", str(tmp_path / "out")]) == 0
    assert shown.getvalue().count("Type the number") == 3


def test_a_doubt_that_no_option_settles_names_the_fault_behind_it(read):
    with pytest.raises(InputError, match="row 3: 'oops' under z is not a number"):
        read("problem,z\np,1\nq,oops\n")


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("Convergence accuracy on CEC2017\n" + WIDE, "results.csv"),
        (WIDE, "cec2017_accuracy.csv"),
        (WIDE + "Note: maximization problems were negated\n", "results.csv"),
    ],
)
def test_a_loose_word_does_not_maximise_test_functions(save, content, name):
    with pytest.raises(UnclearInputError, match="usually minimised") as refusal:
        read_inputs(path := save(content, name))
    readings = [read_inputs(path, **answer.options) for answer in refusal.value.answers]
    assert {data.problems[0].maximize for data in readings} == {True, False}


@pytest.mark.parametrize("row", ["F0,-,-", "F0,,"])
def test_a_first_row_without_results_is_missing_like_any_other(read, row):
    first = read(WIDE.replace("F1,", f"{row}\nF1,")).runs["status"]
    later = read(WIDE.replace("F2,", f"{row}\nF2,")).runs["status"]
    assert sorted(first) == sorted(later)


def test_a_log_line_without_a_result_does_not_take_the_one_above(save):
    lines = [
        f"best={best}, algorithm=PSO, function=F1, run={run}" for run, best in ((1, 8), (2, 9))
    ]
    data = read_inputs(save("\n".join([*lines, "algorithm=PSO, function=F1, run=3"]), "runs.log"))
    assert data.runs["value"].dropna().tolist() == [8, 9]
