import io
import pdb
import sys
import threading

import pytest

from optcore.running.capture_output import SHOW_VARIABLE, captured, described


def test_prints_are_hidden_and_the_streams_come_back(capsys):
    streams = sys.stdout, sys.stderr
    with captured():
        print("iteration 1")
        with captured():
            print("warning", file=sys.stderr)
        print("iteration 2")
    assert (sys.stdout, sys.stderr) == streams
    assert capsys.readouterr() == ("", "")


def test_an_error_carries_the_last_lines_and_its_cause_stays_last():
    with pytest.raises(ZeroDivisionError) as caught, captured():
        for line in range(1000):
            print("iteration", line)
        print(1 / 0)
    lines = described(caught.value).splitlines()
    assert [line.strip() for line in lines[1:21]] == [f"iteration {n}" for n in range(980, 1000)]
    assert lines[-1] == "ZeroDivisionError: division by zero"


def test_other_threads_and_a_debugger_are_heard(capsys):
    with captured():
        other = threading.Thread(target=print, args=["progress"])
        other.start()
        other.join()
        debugger = pdb.Pdb(stdin=io.StringIO(), stdout=sys.stdout, readrc=False, nosigint=True)
        debugger.message("at a breakpoint")
    assert capsys.readouterr().out == "progress\nat a breakpoint\n"


def test_a_variable_shows_everything(capsys, monkeypatch):
    monkeypatch.setenv(SHOW_VARIABLE, "1")
    with captured():
        print("iteration 1")
    assert capsys.readouterr().out == "iteration 1\n"
