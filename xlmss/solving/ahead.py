"""On a first run, a second process compiles the kernels of a later stage while this one does the first."""

import atexit
import importlib
import pickle
import subprocess
import sys
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numba

from xlmss.solving.kernel_cache import KernelCache
from xlmss.solving.parallel import cores

# It reads all before it imports anything slow, since writing to it waits for that.
_PROGRAM = (
    "import pickle, sys; sys.path[:], wanted = pickle.load(sys.stdin.buffer);"
    "from xlmss.model.collector import spare_the_collector; spare_the_collector();"
    "from xlmss.solving.ahead import compile_all; compile_all(wanted)"
)


def compile_ahead(kernels: Sequence[Any], arguments: Callable[[], Mapping[Any, Sequence[object]]]) -> None:
    """If any of `kernels` is missing. `arguments` gives a sample for each, and for others that may be of use.

    Should the other process fail, they are compiled here.
    """
    if not any(map(_is_missing, kernels)) or cores() < 2:
        return
    samples = arguments()
    missing = list(filter(_is_missing, samples))
    wanted = [(k.py_func.__module__, k.__name__, tuple(map(numba.typeof, samples[k]))) for k in missing]
    with suppress(OSError):
        process = subprocess.Popen(
            [sys.executable, "-P", "-c", _PROGRAM],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        atexit.register(_end, process)
        assert process.stdin
        with process.stdin:
            pickle.dump((sys.path, pickle.dumps(wanted)), process.stdin)
        for kernel in missing:
            kernel._cache.coming_from = process


def compile_all(wanted: bytes) -> None:
    for module, name, signature in pickle.loads(wanted):
        getattr(importlib.import_module(module), name).compile(signature)


def _is_missing(kernel: Any) -> bool:
    return not kernel.overloads and isinstance(kernel._cache, KernelCache) and kernel._cache.is_wanting


def _end(process: "subprocess.Popen[bytes]") -> None:
    process.kill()
    process.wait()
