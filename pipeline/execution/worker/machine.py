"""What each run stores about the machine that computed it."""

import hashlib
import platform
import re
import socket
from contextlib import suppress
from functools import cache
from pathlib import Path

import numpy as np

from optcore.jit import Array, kernel, summing_kernel
from pipeline.execution.results import Machine


@cache
def describe_machine() -> Machine:
    return Machine(socket.gethostname(), _cpu(), _rounding())


def _cpu() -> str:
    with suppress(OSError):
        text = Path("/proc/cpuinfo").read_text(errors="replace")
        if named := re.search(r"^model name\s*: (.+)", text, re.MULTILINE):
            return named[1].strip()
    return platform.processor() or platform.machine()


def _rounding() -> str:
    """A hash of the last digits of each kind of arithmetic that runs use.

    A CPU's name does not tell: most models agree, and one model can be told to use older code.
    """
    x = np.random.default_rng(0).random((48, 48)) + 0.5
    product = x @ x.T
    our_kernels = [_fused(x.ravel()), _sums(x)]
    vector_code = [np.exp(9 * x), np.log(x), np.sin(99 * x), np.cos(99 * x), x**x]
    linear_algebra = [product, np.linalg.eigvalsh(product)]
    digits = our_kernels + vector_code + linear_algebra
    return hashlib.sha256(b"".join(array.tobytes() for array in digits)).hexdigest()[:8]


@kernel
def _fused(x: Array) -> Array:
    y = x.copy()
    for i in range(len(x)):
        y[i] = x[i] * x[i] - 1.0
    return y


@summing_kernel
def _sums(x: Array) -> Array:
    sums = x[0].copy()
    for i in range(len(x)):
        total = 0.0
        for j in range(x.shape[1]):
            total += x[i, j]
        sums[i] = total
    return sums
