"""All that optrial uses of Numba beyond its public interface, and the kernels' cache on disk.

Numba's own cache writes an index before the data that it vouches for, reuses file names, watches
only the kernel's own source file and raises on a damaged entry. Its place can be chosen in public;
its files cannot, so they are replaced here.
"""

import functools
import getpass
import hashlib
import os
import pickle
import tempfile
import uuid
from collections.abc import Callable
from contextlib import AbstractContextManager, ExitStack, suppress
from pathlib import Path
from typing import Any

import numba
from numba.core import cgutils
from numba.core.caching import FunctionCache, InTreeCacheLocator
from numba.core.dispatcher import Dispatcher
from numba.core.imputils import RefType, iternext_impl
from numba.core.serialize import dumps
from numba.core.typeconv import Conversion
from numba.core.typing.templates import AbstractTemplate, infer_global

from optcore.private_folder import private_folder

__all__ = [
    "BARE",
    "NO_ALLOCATION",
    "AbstractTemplate",
    "Conversion",
    "RefType",
    "c_address",
    "cache_on_disk",
    "cgutils",
    "infer_global",
    "iternext_impl",
    "share_compilation",
    "unchecked",
]

NO_ALLOCATION = {"_nrt": False}
"""Options for a function that makes no array, and so need not count references to any."""

BARE = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, **NO_ALLOCATION}
"""Options for a function that only compiled code calls, and that allocates nothing."""

_TURN_SECONDS = 20.0  # several times what the largest kernel takes to compile
_SEAL_BYTES = hashlib.sha256().digest_size
_compile_or_load = Dispatcher.compile


def cache_on_disk(kernel: Any, stamp: str) -> None:
    """Keep the kernel's machine code for as long as `stamp` stays the same, if there is a place.

    The places are Numba's (NUMBA_CACHE_DIR, beside the source, the user's cache), and then the
    temporary folder.
    """
    if not isinstance(kernel, Dispatcher):  # NUMBA_DISABLE_JIT
        return
    chosen = numba.config.CACHE_LOCATOR_CLASSES
    for locators in (chosen, f"{__name__}.{TemporaryLocator.__name__}"):
        numba.config.CACHE_LOCATOR_CLASSES = locators
        try:
            kernel._cache = _Cache(kernel.py_func, stamp)  # type: ignore[attr-defined]
            return
        except RuntimeError:  # None of them can be written to.
            continue
        finally:
            numba.config.CACHE_LOCATOR_CLASSES = chosen


def unchecked(kernel: Any, *examples: Any) -> Callable[..., Any]:
    """Return the kernel for arguments of exactly these types, which a call then does not check."""
    signature = tuple(map(numba.typeof, examples))
    if signature not in kernel.overloads:
        kernel.compile(signature)
    return kernel.overloads[signature].entry_point


def c_address(kernel: Any, signature: tuple[Any, ...]) -> int:
    """Return the address at which C can call the kernel with arguments of these Numba types."""
    kernel.compile(signature)
    compiled = kernel.overloads[signature]
    return compiled.library.get_pointer_to_function(compiled.fndesc.llvm_cfunc_wrapper_name)


def share_compilation(pause: Callable[[], AbstractContextManager[Any]]) -> None:
    """Compile each cached function once on this machine, and enter `pause()` meanwhile.

    A file lock for each function surrounds Numba's "load from the cache, or compile and save". The
    second process to arrive waits and then loads, while different functions compile side by side.
    Locks nest in the order in which functions call each other, so they cannot deadlock.

    A lock's holder may be frozen, and on a shared disk it may be on another machine. So a kernel
    that is in our cache needs no lock, and whoever has waited long for one compiles without it.
    """
    import filelock

    @functools.wraps(_compile_or_load)
    def compile_in_turn(kernel: Dispatcher, signature: Any) -> Any:
        with pause(), ExitStack() as stack:
            if (folder := kernel.stats.cache_path) and not _is_in_our_cache(kernel, signature):
                code = kernel.py_func.__code__
                path = Path(folder, f"{Path(code.co_filename).stem}-{code.co_firstlineno}.lock")
                with suppress(OSError, NotImplementedError):  # too long a wait, or no locks here
                    stack.enter_context(filelock.FileLock(path, _TURN_SECONDS, is_singleton=True))
            return _compile_or_load(kernel, signature)

    Dispatcher.compile = compile_in_turn  # type: ignore[method-assign, assignment]


def _is_in_our_cache(kernel: Any, signature: Any) -> bool:
    """Say whether our cache holds the kernel for this signature.

    Numba's own cache, which users' functions have, is not safe to read while it is written.
    """
    return isinstance(kernel._cache, _Cache) and kernel._cache.holds(signature, kernel.targetctx)


class TemporaryLocator(InTreeCacheLocator):
    """A folder of the user's own in the temporary folder, for a read-only installation and home."""

    def get_cache_path(self) -> str:
        return str(_private_folder() / self.get_suitable_cache_subpath(self._py_file))


def _private_folder() -> Path:
    """Return this account's folder for kernels among the temporary files.

    Raise OSError if others could write there, since what is in a cache gets executed.
    """
    user = os.getuid() if hasattr(os, "getuid") else getpass.getuser()
    return private_folder(Path(tempfile.gettempdir(), f"optrial-kernels-{user}"))


class _Cache(FunctionCache):
    """A kernel's cache on disk, whose faults only cause the kernel to be compiled again."""

    def __init__(self, function: Callable[..., Any], stamp: str) -> None:
        super().__init__(function)
        self._cache_file = _Entries(Path(self.cache_path), self._impl.filename_base, stamp)

    def holds(self, signature: Any, context: Any) -> bool:
        with suppress(Exception):
            return self._cache_file.load(self._index_key(signature, context.codegen())) is not None
        return False

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(Exception):
            return super().load_overload(signature, context)

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError):
            super().save_overload(signature, compiled)


class _Entries:
    """One file for each key, which opens with a hash of its content and of the source's stamp.

    There is no index, so nothing but a file itself can vouch for it.
    """

    def __init__(self, folder: Path, name: str, stamp: str) -> None:
        self._folder, self._name, self._stamp = folder, name, f"{numba.__version__} {stamp}"

    def load(self, key: Any) -> Any:
        entry = self._path(key).read_bytes()
        seal, content = entry[:_SEAL_BYTES], entry[_SEAL_BYTES:]
        if seal != self._seal(content):
            return None
        stored_key, compiled = pickle.loads(content)
        return compiled if stored_key == key else None

    def save(self, key: Any, compiled: Any) -> None:
        content = dumps((key, compiled))
        draft = self._folder / f"{uuid.uuid4().hex[:16]}.tmp"
        try:
            draft.write_bytes(self._seal(content) + content)
            draft.replace(self._path(key))
        finally:
            draft.unlink(missing_ok=True)

    def flush(self) -> None:
        for path in self._folder.glob(f"{self._name}.*.nbc"):
            path.unlink(missing_ok=True)

    def _path(self, key: Any) -> Path:
        digest = hashlib.sha256(repr(key).encode()).hexdigest()[:12]
        return self._folder / f"{self._name}.{digest}.nbc"

    def _seal(self, content: bytes) -> bytes:
        return hashlib.sha256(f"{self._stamp} {self._name} ".encode() + content).digest()


def load_random_functions() -> None:
    """Have Numba register its versions of the random functions now, and not as it next compiles."""
    import numba.cpython.randomimpl  # noqa: F401
