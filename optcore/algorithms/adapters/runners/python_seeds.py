"""Giving each seeding call in someone's Python code a seed of its own, derived from the run's.

While any such code runs, the seeding functions of NumPy, Python and torch are replaced. The
replacements act only on calls from that code, and pass on those of a problem or of other threads.
"""

import dataclasses
import random
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from types import FrameType
from typing import Any

import numpy as np

from optcore.algorithms.adapters.inspection import bytecode
from optcore.algorithms.adapters.runners.patching import patched

_NUMPY = (
    "seed",
    "default_rng",
    "RandomState",
    "SeedSequence",
    "PCG64",
    "MT19937",
    "Philox",
    "SFC64",
)
_SEED_WORDS = ("seed", "entropy", "a", "x")
_SeedSequence, _Random, _RandomState = np.random.SeedSequence, random.Random, np.random.RandomState


@dataclasses.dataclass
class _Redirection:
    seed: int
    asked: list[Any]
    keeps: bool
    calls: int = 0
    derived: set[int] = dataclasses.field(default_factory=set)

    def replace(self, value: Any) -> Any:
        """The seed that optrial gave, and generators, are the run's already."""
        is_number = isinstance(value, int | float | np.integer)
        if not (value is None or is_number or isinstance(value, str | list | tuple | np.ndarray)):
            return value
        if is_number and value in {self.seed} | self.derived:
            return value
        self.asked.append(None if value is None else repr(value))
        return value if self.keeps else self.next_seed()

    def next_seed(self) -> int:
        self.calls += 1
        seed = int(_SeedSequence([self.seed, self.calls]).generate_state(1)[0])
        self.derived = {seed}  # One seeding function may hand its seed on to another.
        return seed


_running = threading.local()


@contextmanager
def seeds_redirected(target: Any, seed: int, asked: list[Any], keeps: bool) -> Iterator[None]:
    """Redirect the seeding calls of `target`, noting their arguments in `asked`.

    With `keeps` they are only noted. Generators that the code made on import are seeded anew too.
    """
    redirection, outer = _Redirection(seed, asked, keeps), getattr(_running, "redirection", None)
    places = [(vars(np.random), _NUMPY), (vars(random), ("seed", "Random"))]
    if torch := sys.modules.get("torch"):
        places.append((vars(torch), ("manual_seed",)))
    originals = [_original(names[name]) for names, listed in places for name in listed]
    functions = [f for f in bytecode.reachable(target) if not bytecode.is_installed(f)]
    namespaces = list({id(f.__globals__): f.__globals__ for f in functions}.values())
    held = [item for names in namespaces for item in names.values()]
    held += [item for function in functions for item in function.__defaults__ or ()]
    held += vars(target).values() if isinstance(target, type) else ()
    for names in namespaces:  # as after `from numpy.random import default_rng`
        imported = (k for k, v in names.items() if any(_original(v) is one for one in originals))
        places.append((names, tuple(imported)))
    with ExitStack() as stack:
        for generator in {id(item): item for item in held if _is_generator(item)}.values():
            stack.enter_context(_reseeded(generator, redirection.next_seed()))
        for names, listed in places:
            stack.enter_context(patched(names, {k: _stand_in(_original(names[k])) for k in listed}))
        _running.redirection = redirection
        try:
            yield
        finally:
            _running.redirection = outer


def _redirected(original: Callable[..., Any], arguments: tuple[Any, ...], named: Any) -> Any:
    redirection = getattr(_running, "redirection", None)
    if redirection and _is_the_algorithms(sys._getframe(2)):
        word = next((word for word in _SEED_WORDS if word in named), None)
        if word:
            named = named | {word: redirection.replace(named[word])}
        elif arguments or not named:
            arguments = (redirection.replace(arguments[0] if arguments else None), *arguments[1:])
    return original(*arguments, **named)


def _is_the_algorithms(frame: FrameType | None) -> bool:
    """Whether the nearest of our own frames is one that runs an algorithm, and no evaluator's."""
    while frame and not str(frame.f_globals.get("__name__")).startswith("optcore."):
        if frame.f_code.co_name == "<module>":  # A library is being imported.
            return False
        frame = frame.f_back
    return bool(frame and f"{__package__}".rpartition(".")[0] in frame.f_globals["__name__"])


class _ClassStandIn:
    """A stand-in for a class of generators, which still serves `isinstance` and subclassing."""

    def __init__(self, original: type) -> None:
        self.__wrapped__ = original

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        return _redirected(self.__wrapped__, arguments, named)

    def __instancecheck__(self, item: Any) -> bool:
        return isinstance(item, self.__wrapped__)

    def __subclasscheck__(self, kind: type) -> bool:
        return issubclass(kind, self.__wrapped__)

    def __mro_entries__(self, _bases: object) -> tuple[type]:
        return (self.__wrapped__,)

    def __or__(self, other: Any) -> Any:
        return self.__wrapped__ | _original(other)

    def __ror__(self, other: Any) -> Any:
        return other | self.__wrapped__

    def __getattr__(self, name: str) -> Any:
        return getattr(self.__wrapped__, name)


_ORIGINALS: dict[int, Any] = {}


def _original(item: Any) -> Any:
    return _ORIGINALS.get(id(item), item)


@cache
def _stand_in(original: Any) -> Any:
    def seed(*arguments: Any, **named: Any) -> Any:
        return _redirected(original, arguments, named)

    stand_in = _ClassStandIn(original) if isinstance(original, type) else seed
    if getattr(original, "__name__", "") == "seed":
        _teach_numba(stand_in, original)
    _ORIGINALS[id(stand_in)] = original
    return stand_in


def _teach_numba(stand_in: Any, original: Any) -> None:
    """Let a compiled function that seeds Numba's own generator still compile meanwhile."""
    import numba.extending

    from optcore.compilation.numba_internals import load_random_functions

    load_random_functions()
    numba.extending.overload(stand_in)(lambda value: lambda value: original(value))


def _is_generator(item: Any) -> bool:
    return type(item) in (np.random.Generator, _RandomState, _Random)


@contextmanager
def _reseeded(generator: Any, seed: int) -> Iterator[None]:
    if isinstance(generator, _Random):
        state = generator.getstate()
        generator.seed(seed)
        try:
            yield
        finally:
            generator.setstate(state)
        return
    bits = getattr(generator, "bit_generator", None) or generator._bit_generator
    state, bits.state = bits.state, type(bits)(seed).state
    if isinstance(generator, _RandomState):  # It may hold a normal number in reserve.
        generator.set_state(bits.state)
    try:
        yield
    finally:
        bits.state = state
