"""RC34 to RC43: power systems, in per-unit quantities.

The variables begin with the real and then the imaginary voltages of the buses that are not held
fixed. The equalities say that the network's current at each bus is the one that its power implies.
Complex power is P + jQ, and arrays have a row for each point and a column for each bus.
"""

from functools import cache, partial

import numpy as np

from optcore.jit import Array, in_place_kernel
from optcore.problems.cec2020rw.definition import Definition, Values
from optcore.problems.cec2020rw.tables import tables

_PHASES = np.exp(2j * np.pi / 3 * np.array([0, 2, 1]))
_GENERATORS = np.array([2, 13, 22, 23, 27]) - 1  # of the 30-bus network, beside the slack bus
_FUEL = np.array([[2, 1.75, 1, 3.25, 3, 3], [0.02, 0.0175, 0.0625, 0.00834, 0.025, 0.0025]])
_DROOPS = 1 / np.array(
    [5.102e-3, 1.502e-3, 4.506e-3, 2.253e-3, 2.253e-3, 0.05, 0.03, 0.05, 0.01, 0.1]
)


def _complex(columns: Array, fixed: Array | float = 0.0, count: int = 0) -> Array:
    """Join columns of real and then imaginary parts, after `count` columns that are `fixed`."""
    half = columns.shape[1] // 2
    joined = np.empty((len(columns), count + half), complex)
    joined[:, :count] = fixed
    joined.real[:, count:], joined.imag[:, count:] = columns[:, :half], columns[:, half:]
    return joined


def _parts(*arrays: Array) -> Array:
    """Return the equalities that make these complex arrays 0."""
    return np.hstack([part for array in arrays for part in (array.real, array.imag)]).T


@in_place_kernel
def _add_currents(table: Array, voltage: Array, current: Array) -> None:
    """Add Y V, for the upper triangle of a symmetric admittance matrix."""
    for i in range(len(voltage)):
        for k in range(table.shape[1]):
            a, b = np.uintp(table[0, k] - 1), np.uintp(table[1, k] - 1)
            admittance = complex(table[2, k], table[3, k])
            current[i, a] += admittance * voltage[i, b]
            if a != b:
                current[i, b] += admittance * voltage[i, a]


@in_place_kernel
def _add_line_currents(lines: Array, frequency: Array, voltage: Array, current: Array) -> None:
    """Add the currents of lines whose reactance grows with the frequency."""
    for i in range(len(voltage)):
        for k in range(lines.shape[1]):
            a, b = np.uintp(lines[0, k] - 1), np.uintp(lines[1, k] - 1)
            r, x = lines[2, k], lines[3, k] * frequency[i]
            flow = (voltage[i, a] - voltage[i, b]) * complex(r, -x) * (1 / (r * r + x * x))
            current[i, a] += flow
            current[i, b] -= flow


@in_place_kernel
def _subtract_implied(power: Array, voltage: Array, current: Array) -> None:
    """Subtract conj(S / V) at the last buses, as many as have a power."""
    first = voltage.shape[1] - power.shape[1]
    for i in range(len(power)):
        for k in range(power.shape[1]):
            v = voltage[i, first + k]
            scale = 1 / (v.real * v.real + v.imag * v.imag)
            current[i, first + k] -= power[i, k].conjugate() * v * scale


def _mismatch(network: str, voltage: Array, power: Array) -> tuple[Array, Array]:
    """Return the currents at the fixed buses, and the errors in current at the others."""
    current = np.zeros_like(voltage)
    _add_currents(tables()[f"{network} admittance"], voltage, current)
    _subtract_implied(power, voltage, current)
    fixed = voltage.shape[1] - power.shape[1]
    return current[:, :fixed], current[:, fixed:]


@cache
def _demand(network: str) -> Array:
    active, reactive = tables()[f"{network} power"]
    return active + 1j * reactive


def _feeder_loads(magnitude: Array) -> Array:
    """Return the loads of the 38-bus feeder, which vary as powers of the voltage."""
    active, active_exponent, reactive, reactive_exponent = tables()["feeder loads"]
    loads, logarithm = np.empty(magnitude.shape, complex), np.log(np.maximum(magnitude, 1e-300))
    loads.real = active * np.exp(active_exponent * logarithm)
    loads.imag = reactive * np.exp(reactive_exponent * logarithm)
    return loads


def phase_balancing(points: Array) -> Values:
    power = _complex(points[:, 54:108])
    current, error = _mismatch("three-phase", _complex(points[:, :54], _PHASES, 3), power)
    balance = power - _demand("three-phase")[3:]
    balance[:, np.array([9, 16, 21, 24, 30]) - 4] -= _complex(points[:, 108:])
    f = np.abs(current.sum(axis=1)) + np.abs((current * _PHASES).sum(axis=1))
    return f, (), _parts(error, balance)


def generation_sizing(points: Array) -> Values:
    """RC35, and with five more variables for reactive power, RC36."""
    voltage, power = _complex(points[:, :74], 1.0, 1), _complex(points[:, 74:148])
    current, error = _mismatch("feeder", voltage, power)
    balance = power + _feeder_loads(np.abs(voltage))[:, 1:]
    balance.real[:, -5:] -= points[:, 148:153]
    loss = current[:, 0].conj() + power.sum(axis=1)
    if points.shape[1] == 153:
        return loss.real.copy(), (), _parts(error, balance)
    balance.imag[:, -5:] -= points[:, 153:]
    return (loss.real + loss.imag) / 2, (), _parts(error, balance)


def power_flow(points: Array, objective: str) -> Values:
    power, generated = _complex(points[:, 58:116]), _complex(points[:, 116:])
    current, error = _mismatch("30-bus", _complex(points[:, :58], 1.0, 1), power)
    demand = _demand("30-bus")
    balance = power + demand[1:]
    balance[:, _GENERATORS - 1] -= generated
    output = np.hstack([current.real, generated.real])
    if objective == "loss":
        f = output[:, 0] + points[:, 58:87].sum(axis=1)
    else:
        f = (output * (_FUEL[0] + _FUEL[1] * output)).sum(axis=1)
    if objective == "both":
        f += 0.75 * (output.sum(axis=1) - demand.real.sum())
    return f, (), _parts(error, balance)


def _squared_power(voltage: Array, error: Array) -> Array:
    """Return the sum of the squared errors in power that these errors in current amount to."""
    return ((voltage.real**2 + voltage.imag**2) * (error.real**2 + error.imag**2)).sum(axis=1)


def connected_microgrid(points: Array) -> Values:
    voltage = _complex(points, 1.0, 1)
    power = -_feeder_loads(np.abs(voltage))[:, 1:]
    power[:, -5:] += 0.2 + 0.18j
    _, error = _mismatch("feeder", voltage, power)
    return _squared_power(voltage[:, 1:], error), (), _parts(error)


def islanded_microgrid(points: Array, objective: str) -> Values:
    """RC40, and with the generators' droop gains as variables, RC42 and RC43."""
    voltage, frequency = _complex(points[:, :74], points[:, 75:76] + 1e-5, 1), points[:, 74].copy()
    gains = _DROOPS if objective == "mismatch" else points[:, 76:]
    magnitude = np.abs(voltage)
    power = -_feeder_loads(magnitude)
    power.real[:, -5:] += gains[..., :5] * (1 - frequency[:, None])
    power.imag[:, -5:] += gains[..., 5:] * (1 - magnitude[:, -5:])
    error = np.zeros_like(voltage)
    _add_line_currents(tables()["feeder lines"], frequency, voltage, error)
    _subtract_implied(power, voltage, error)
    if objective == "mismatch":
        return _squared_power(voltage, error), (), _parts(error)
    loss = power.sum(axis=1)
    f = loss.real.copy() if objective == "active" else (loss.real + loss.imag) / 2
    return f, (), _parts(error)


def _power_flow(objective: str, best_known: float) -> Definition:
    formulas = partial(power_flow, objective=objective)
    return Definition(formulas, 0, 116, [-1] * 116 + [0] * 10, 1, best_known)


def _islanded(objective: str, gains: int, best_known: float) -> Definition:
    lower, upper = [-1] * 74 + [0] * (2 + gains), [1] * 74 + [2, 2] + [500] * gains
    formulas = partial(islanded_microgrid, objective=objective)
    return Definition(formulas, 0, 76, lower, upper, best_known)


DEFINITIONS = {
    34: Definition(phase_balancing, 0, 108, -1, 1, 0),
    35: Definition(generation_sizing, 0, 148, -1, 1, 0.079963854),
    36: Definition(generation_sizing, 0, 148, -1, 1, 0.047733529),
    37: _power_flow("loss", 0.018593563),
    38: _power_flow("fuel", 2.7139366),
    39: _power_flow("both", 2.7515909),
    40: _islanded("mismatch", 0, 0),
    41: Definition(connected_microgrid, 0, 74, -1, 1, 0),
    42: _islanded("active", 10, 0.077027102),
    43: _islanded("both", 10, 0.07983597),
}
