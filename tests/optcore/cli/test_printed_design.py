import pytest
from hypothesis import given
from hypothesis import strategies as st

from optcore import ConfigError
from optcore.cli.printed_design import read_values


@pytest.mark.parametrize(
    "text",
    [
        "0.0012 -19.5 11",
        "(0.0012, −19.5, 11)",
        "[0.0012,-19.5,11]",
        "x* = {.0012; –19.5; +11}",
        "\ufeff0.0012\r\n− 19.5\r\n11.\r\n",
        "0.0012\t-19.5\u00a011",
        "1.2E-03 -1.95e+01 11",
        "1.2E − 03 − 1.95E + 01 11",
        "1.2D-03 -19.5 11",
        "1.2 × 10⁻³ −1.95×10¹ 11",
        "1.2x10^-3 -1.95*10^(1) 11",
        "1.2 × 10−3 -19.5 11",
        r"$1.2 \times 10^{-3}$ & $-19.5$ & 11 \\",
        "0,0012; -19,5; 11",
        "1,2E-03 -19,5 11",
    ],
)
def test_numbers_as_papers_print_them(text):
    assert [float(value) for value in read_values(text)] == [0.0012, -19.5, 11]


def test_a_bare_power_of_ten_is_a_value_of_its_own():
    assert [float(value) for value in read_values("2 10^-3 10² 10 -3")] == [2, 1e-3, 100, 10, -3]


@pytest.mark.parametrize(
    "text",
    [
        "W14X90 W6X8.5 W8X10",
        "w14x90,w6x8.5,w8x10",
        "14X90 6x8.5 8×10",
        "W14 × 90; W 6 × 8.5; W8 x 10",
        r"W14$\times$90 & W6*8.5 & W8 \times 10",
        "['W14X90', 'W6X8.5', \"W8X10\"]",
    ],
)
def test_shapes_as_papers_print_them(text):
    assert [name.upper() for name in read_values(text)] == ["W14X90", "W6X8.5", "W8X10"]


def test_values_by_name():
    assert read_values("x1 = 0.5, x2=−3 beam=14 × 90") == {
        "x1": "0.5",
        "x2": "-3",
        "beam": "W14X90",
    }


def test_commas_separate_values_where_nothing_else_does():
    assert read_values("1,250") == ["1", "250"]
    assert read_values("1,2,3\n4,5") == ["1", "2", "3", "4", "5"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,250 2,000", "1.25 or 1250"),
        ("0.05 D=0.3 N=11", "either in order"),
        ("d=0.05 D= N=11", "either in order"),
        ("d=1 d=2", "d is given twice"),
    ],
)
def test_ambiguous_values_are_refused(text, message):
    with pytest.raises(ConfigError, match=message):
        read_values(text)


@given(
    st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=1, max_size=6),
    st.sampled_from([" ", ",", ", ", ";", "\n", " & "]),
    st.sampled_from(["-", "−"]),
)
def test_any_numbers_are_read_back_exactly(numbers, separator, minus):
    text = separator.join(map(repr, numbers)).replace("-", minus)
    assert [float(value) for value in read_values(text)] == numbers
