"""The global random generators of Python, NumPy and torch, from which other people's code draws.

torch is never imported here. Its CPU generator is treated like the others once it is loaded.
"""

import random
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.random.mtrand import get_bit_generator, set_bit_generator

_WORD = 2**32
_STREAM_STEP = 0x9E3779B1  # odd, so that the streams of one key have different 32-bit seeds


def torch_generator() -> Any:
    """Return torch's CPU generator, or None if torch is not loaded."""
    return getattr(sys.modules.get("torch._C"), "default_generator", None)


class _TorchSeeder:
    """An import finder that finds nothing, and gives torch the seed in force as torch loads."""

    def __init__(self) -> None:
        self.due: int | None = None

    def seed(self, seed: int | None) -> None:
        """Seed torch now if it is loaded, and otherwise when it is. None means unpredictably."""
        if (generator := torch_generator()) is None:
            self.due = seed
        else:
            self.due = None
            generator.manual_seed(random.SystemRandom().getrandbits(32) if seed is None else seed)
        if self.due is not None and self not in sys.meta_path:
            sys.meta_path = [self, *sys.meta_path]  # A new list leaves an import under way alone.
        elif self.due is None and self in sys.meta_path:
            sys.meta_path = [finder for finder in sys.meta_path if finder is not self]

    def find_spec(self, name: str, _path: object = None, _target: object = None) -> None:
        if name == "torch.random":  # which torch imports just after it has made the generator
            self.seed(self.due)


_TORCH = _TorchSeeder()


@contextmanager
def restored() -> Iterator[None]:
    """Restore the global generators at the end of the block."""
    python, numpy = random.getstate(), np.random.get_state(legacy=False)
    bits, torch, torch_seed = get_bit_generator(), torch_generator(), _TORCH.due
    torch_state = torch and torch.get_state()
    try:
        yield
    finally:
        random.setstate(python)
        set_bit_generator(bits)
        np.random.set_state(numpy)
        if torch:
            torch.set_state(torch_state)
        else:
            _TORCH.seed(torch_seed)


def seed_all(key: int, stream: int = 0) -> None:
    """Seed the global generators from a key below 2**64 and a stream, within `restored`."""
    # All are Mersenne Twisters, which equal seeds would make one stream.
    np.random.seed([key % _WORD, key // _WORD, stream % _WORD, 0])
    random.seed(key + (stream % _WORD + _WORD) * _WORD**2)
    _TORCH.seed((key + stream * _STREAM_STEP) % _WORD)


def used_since(key: int, stream: int) -> bool:
    """Say whether any was drawn from or seeded since `seed_all`. This uses them up."""
    following = _following()
    seed_all(key, stream)
    return following != _following()


def _following() -> tuple[float, float, bytes | None]:
    torch = torch_generator()
    return random.random(), np.random.random(), torch and torch.get_state().numpy().tobytes()
