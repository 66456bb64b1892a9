"""Saving Python's and NumPy's global generators around each call of a cheap model.

Their `getstate` and `get_state` cost as much as dozens of such calls. So the states are copied
straight from memory. Each is located by searching its object for the values that the public
interface reports, and not by a layout written down here.
"""

import ctypes
import random
import struct
from collections.abc import Callable
from functools import cache
from typing import Any

import numba
import numpy as np
from numba.extending import intrinsic
from numpy.random.mtrand import get_bit_generator, set_bit_generator

from optcore.compilation.numba_internals import unchecked
from optcore.jit import helper, in_place_kernel
from optcore.randomness.global_generators import torch_generator

Call = Callable[[Any, Any], Any]

_PYTHON: Any = random.seed.__self__  # type: ignore[attr-defined]
_NUMPY: Any = np.random.get_state.__self__  # type: ignore[attr-defined]

# Sizes in words of 32 bits. A twister has 624 of state, and at one end its position in them. NumPy
# draws normal numbers in pairs and keeps the second, and points to the twister that it uses.
_TWISTER, _NORMAL, _POINTER = 625, 4, 2
_SIZES = (_TWISTER, _TWISTER, _NORMAL, _POINTER)


def undoing(call: Call, changed: Callable[[], None]) -> Call:
    """Return a function that calls `call`, and then undoes whatever that drew or seeded.

    It reports that to `changed`. NumPy's generator must be a Mersenne Twister.
    """
    bits, (twister, normal, pointer) = get_bit_generator(), _offsets()
    # The four addresses and then the copies, since a kernel's call costs by its arguments.
    memory = np.zeros(4 + 2 * _TWISTER, np.uint64)
    memory[:2] = id(_PYTHON) + twister, bits.ctypes.state_address
    memory[2:4] = id(_NUMPY) + normal, id(_NUMPY) + pointer
    address = memory.ctypes.data
    save, differs = unchecked(_save, address), unchecked(_differs, address)

    def undo(python_normal: float | None) -> None:
        set_bit_generator(bits)
        _put_back(memory.ctypes.data)
        _PYTHON.gauss_next = python_normal
        changed()

    def undone(first: Any, second: Any) -> Any:
        save(address)
        python_normal = _PYTHON.gauss_next
        answer = call(first, second)
        if differs(address):
            undo(python_normal)
        return answer

    if (torch := torch_generator()) is None:
        return undone

    def with_torch(first: Any, second: Any) -> Any:
        """Make the call, and give torch a new stream if it was seeded, as it is slow to copy."""
        seed = torch.initial_seed()
        answer = undone(first, second)
        if torch.initial_seed() != seed:
            torch.manual_seed(hash((seed, 1)) % 2**32)
            changed()
        return answer

    return with_torch


@cache
def _offsets() -> tuple[int, int, int]:
    """Return where a `Random` has its twister, and a `RandomState` its normal and its pointer."""
    python, bits = random.Random(1), np.random.MT19937(1)
    *words, position = python.getstate()[1]
    numpy = np.random.RandomState(bits)
    numpy.standard_normal()
    state: Any = numpy.get_state(legacy=False)
    return (
        _offset(python, struct.pack("i624I", position, *words)),
        _offset(numpy, struct.pack("id", state["has_gauss"], state["gauss"])),
        _offset(numpy, struct.pack("P", id(bits))),
    )


def _offset(owner: object, content: bytes) -> int:
    return ctypes.string_at(id(owner), type(owner).__basicsize__).index(content)


@intrinsic
def _words(_typing: Any, address: Any) -> Any:
    """Return the address as a pointer to words of 32 bits."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.inttoptr(arguments[0], context.get_value_type(signature.return_type))

    return numba.types.CPointer(numba.uint32)(address), generate


@helper
def _state(memory: int, number: int) -> tuple[Any, Any]:
    """Return pointers to one of the four states and to its copy."""
    halves = _words(memory + 8 * number)
    address = np.int64(halves[0]) | np.int64(halves[1]) << 32
    return _words(address), _words(memory + 8 * 4 + 4 * _TWISTER * number)


@in_place_kernel
def _save(memory: int) -> None:
    """Bring the copies of the states up to date.

    Most draws move only a twister's position. Its other words change all together.
    """
    for number in range(4):
        state, copy = _state(memory, number)
        last = _SIZES[number] - 1
        if state[1] != copy[1] or state[last - 1] != copy[last - 1]:
            for i in range(1, last):
                copy[i] = state[i]
        copy[0], copy[last] = state[0], state[last]


@in_place_kernel
def _differs(memory: int) -> bool:
    """Say whether any state differs from its copy, by two words at each end."""
    for number in range(4):
        state, copy = _state(memory, number)
        for i in (0, 1, _SIZES[number] - 2, _SIZES[number] - 1):
            if state[i] != copy[i]:
                return True
    return False


@in_place_kernel
def _put_back(memory: int) -> None:
    """Write back all but the pointer, whose reference NumPy must count."""
    for number in range(3):
        state, copy = _state(memory, number)
        for i in range(_SIZES[number]):
            state[i] = copy[i]
