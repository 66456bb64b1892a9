import sys

import pytest

from optcore import ConfigError, get_algorithm, get_problem, minimize
from tests.optcore.algorithms.foreign.problems import cube
from tests.optcore.algorithms.foreign.test_octave import write

# It follows the manual's page on the protocol, and uses nothing of optrial's.
LINK = f"""\
#!{sys.executable} -S
import os, random, struct, sys
replies, requests = open(os.environ["OPTRIAL_REPLIES"], "rb"), open(os.environ["OPTRIAL_REQUESTS"], "wb")
receive = lambda n: struct.unpack("<%dd" % n, replies.read(8 * int(n)))
def send(*numbers):
    requests.write(struct.pack("<%dd" % len(numbers), *numbers)); requests.flush()
dim, budget, seed = receive(3)
box = list(zip(receive(dim), receive(dim)))
random.seed(seed)
"""  # noqa: E501
CLIMB = """\
settings = dict(word.split("=") for word in sys.argv[1:])
weight, step = float(open("weight.txt").read()), float(settings.get("step", 0.3))
x, best = [random.uniform(*side) for side in box], float("inf")
while True:
    y = [v + random.gauss(0, step * (high - low)) for v, (low, high) in zip(x, box)]
    send(2, 1, dim, *y)
    m, k, f = receive(3)
    value = f + weight * (sum(max(g, 0) for g in receive(m)) + sum(map(abs, receive(k))))
    x, best, step = (y, value, 1.5 * step) if value < best else (x, best, 0.95 * step)
"""


@pytest.mark.slow
def test_a_program_gets_its_settings_its_files_and_the_constraints(tmp_path):
    id = f"program:{write(tmp_path, {'climb': LINK + CLIMB, 'weight.txt': '10'})}"
    algorithm = get_algorithm(id, step=0.2)
    result = minimize(get_problem("cec2006/g24"), algorithm, 500)
    assert result.feasible and result.f < -4 and result.evaluations == 500
    assert "handles constraints itself" in algorithm.facts()["reading"]
    write(tmp_path, {"weight.txt": "20"})
    assert get_algorithm(id).revision != algorithm.revision


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("send(4, 1, 2, *b'no')", ": no\\."),
        ("requests.write(b'1 2 0.5 0.25 and some more text'); requests.flush()", "a request began"),
        ("print('half way'); sys.exit(3)", "exit code 3.*half way"),
    ],
)
def test_a_failure_is_reported_in_the_programs_words(tmp_path, code, message):
    with pytest.raises(ConfigError, match=message):
        get_algorithm(f"program:{write(tmp_path, {'bad': LINK + code})}").prove(cube(2), 100)
