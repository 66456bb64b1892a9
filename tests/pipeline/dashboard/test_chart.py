import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pipeline.dashboard.chart import line_chart


def chart_of(*values):
    return line_chart({"a": (100 * np.arange(1, len(values) + 1), np.array(values, float))})


def points(chart):
    return [tuple(map(float, pair.split(","))) for pair in chart.lines["a"].split()]


def test_errors_are_on_a_logarithmic_axis_that_ends_in_zero():
    chart = chart_of(np.inf, 1e4, 1, 1e-4, 0)
    at = {tick.text: tick.at for tick in chart.y_ticks}
    assert list(at) == ["0", "1e-4", "0.01", "1", "100", "1e4"]
    assert points(chart) == [(40, at["1e4"]), (60, at["1"]), (80, at["1e-4"]), (100, 100)]
    assert chart.x_ticks[-1] == (100, "500")


def test_values_of_one_size_or_of_both_signs_are_on_a_linear_axis():
    for chart, value in (chart_of(2.5, 2.0, 1.7), "2"), (chart_of(900, 0, -100), "0"):
        at = {tick.text: tick.at for tick in chart.y_ticks}
        assert not chart.is_logarithmic and points(chart)[1][1] == pytest.approx(
            at[value], abs=0.01
        )


@given(st.lists(st.floats(), min_size=1, max_size=5))
def test_any_curve_stays_inside_its_chart(values):
    if chart := chart_of(*values):
        assert len(points(chart)) == np.isfinite(values).sum()
        assert all(-0.01 <= each <= 100.01 for point in points(chart) for each in point)
    else:
        assert not np.isfinite(values).any()
