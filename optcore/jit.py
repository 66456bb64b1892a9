"""How kernels are compiled: on first use, cached on disk, with NaN and inf kept intact."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeAlias, TypeVar, cast

import numba
from numpy.typing import NDArray

from optcore.compilation.numba_internals import BARE, NO_ALLOCATION, cache_on_disk
from optcore.compilation.source_fingerprint import fingerprint

Array: TypeAlias = NDArray[Any]
_Function = TypeVar("_Function", bound=Callable[..., Any])


def _compiler(*, cached: bool, **options: Any) -> Callable[[_Function], _Function]:
    def compile_lazily(function: _Function) -> _Function:
        dispatcher = numba.njit(error_model="numpy", **options)(function)
        if cached:
            with suppress(OSError):  # Without its source, a kernel could not be known to be fresh.
                stamp = fingerprint(Path(function.__code__.co_filename), Path(__file__).parent)
                cache_on_disk(dispatcher, stamp)
        return cast(_Function, dispatcher)

    return compile_lazily


# Fused multiply-add is the only licence given by default. The other fast-math flags would let the
# compiler assume that NaN and inf never occur, or undo the rounding steps of a range reduction.
kernel = _compiler(cached=True, fastmath={"contract"})

# For a kernel whose sums may be reordered so that they vectorise.
summing_kernel = _compiler(cached=True, fastmath={"contract", "reassoc"})

# For a kernel that makes no array. It is quicker to call, and to compile: returning one new array
# costs as much as passing ten.
in_place_kernel = _compiler(cached=True, fastmath={"contract"}, **NO_ALLOCATION)

# For a small function that only kernels call. It is inlined and gets no Python wrapper. It cannot
# allocate, which spares it the atomic reference counts on every array that it is passed.
helper = _compiler(cached=False, fastmath={"contract"}, forceinline=True, **BARE)
