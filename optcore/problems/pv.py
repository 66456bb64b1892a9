"""The parameters of a solar cell or module that best fit its measured current-voltage curve.

The measurements are those of Easwarakhanthan, Bottin, Bouhouch and Boutrit (1986).
"""

from dataclasses import dataclass

import numpy as np

from optcore.details import Details
from optcore.jit import Array
from optcore.model import Model
from optcore.problem import Problem

# The literature's values. The present SI ones would change the fifth digit of the best errors.
_BOLTZMANN, _CHARGE = 1.3806503e-23, 1.60217646e-19


@dataclass(frozen=True, eq=False)
class _Curve(Model):
    """The root mean square residual of the diode equation at the measured points."""

    kelvin: float
    voltage: Array
    current: Array

    def analyse(self, points: Array, rng: np.random.Generator | None) -> tuple[Array, None]:
        light, saturation, series, shunt, ideality, *second = points.T[:, :, None]
        junction = self.voltage + series * self.current
        thermal = _BOLTZMANN * self.kelvin / _CHARGE
        with np.errstate(all="ignore"):
            residual = light - junction / shunt - self.current
            residual -= saturation * np.expm1(junction / (ideality * thermal))
            if second:
                residual -= second[0] * np.expm1(junction / (second[1] * thermal))
            error = np.sqrt((residual**2).sum(axis=1) / len(self.voltage))
        return np.where(np.isnan(error), np.inf, error), None


# fmt: off
_RTC_FRANCE = _Curve(
    306.15,
    np.array([
        -0.2057, -0.1291, -0.0588, 0.0057, 0.0646, 0.1185, 0.1678, 0.2132, 0.2545, 0.2924, 0.3269,
        0.3585, 0.3873, 0.4137, 0.4373, 0.459, 0.4784, 0.496, 0.5119, 0.5265, 0.5398, 0.5521,
        0.5633, 0.5736, 0.5833, 0.59,
    ]),
    np.array([
        0.764, 0.762, 0.7605, 0.7605, 0.76, 0.759, 0.757, 0.757, 0.7555, 0.754, 0.7505, 0.7465,
        0.7385, 0.728, 0.7065, 0.6755, 0.632, 0.573, 0.499, 0.413, 0.3165, 0.212, 0.1035, -0.01,
        -0.123, -0.21,
    ]),
)
_PHOTOWATT = _Curve(
    318.15,
    np.array([
        0.1248, 1.8093, 3.3511, 4.7622, 6.0538, 7.2364, 8.3189, 9.3097, 10.2163, 11.0449, 11.8018,
        12.4929, 13.1231, 13.6983, 14.2221, 14.6995, 15.1346, 15.5311, 15.8929, 16.2229, 16.5241,
        16.7987, 17.0499, 17.2793, 17.4885,
    ]),
    np.array([
        1.0315, 1.03, 1.026, 1.022, 1.018, 1.0155, 1.014, 1.01, 1.0035, 0.988, 0.963, 0.9255,
        0.8725, 0.8075, 0.7265, 0.6345, 0.5345, 0.4275, 0.3185, 0.2085, 0.101, -0.008, -0.111,
        -0.209, -0.303,
    ]),
)
# Each problem's curve, its variables' upper bounds, and the best known point, by least squares.
_PROBLEMS = {
    "single_diode": (
        _RTC_FRANCE,
        {"Iph": 1, "Isd": 1e-6, "Rs": 0.5, "Rsh": 100, "n": 2},
        (0.76077553033, 3.2302081149e-07, 0.036377092659, 53.718524385, 1.4811835905),
    ),
    "double_diode": (
        _RTC_FRANCE,
        {"Iph": 1, "Isd1": 1e-6, "Rs": 0.5, "Rsh": 100, "n1": 2, "Isd2": 1e-6, "n2": 2},
        (0.76078107914, 2.2597425759e-07, 0.036740430021, 55.485440519, 1.4510167626,
         7.4934760527e-07, 2.0),
    ),
    "module": (
        _PHOTOWATT,
        {"Iph": 2, "Isd": 5e-5, "Rs": 2, "Rsh": 2000, "n": 50},
        (1.0305142989, 3.4822629229e-06, 1.201271009, 981.98227426, 48.642834873),
    ),
}
# fmt: on


def build(name: str, dim: int) -> Problem:
    curve, upper, best = _PROBLEMS[name]
    return Problem(
        curve,
        [1 if variable in ("n", "n1", "n2") else 0 for variable in upper],  # ideality factors
        list(upper.values()),
        optimum=curve.analyse(np.array([best]), None)[0].item(),
        name=f"pv/{name}",
        variables=list(upper),
        details=Details(unit="A", optimum_x=best),
    )
