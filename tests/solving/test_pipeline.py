import gc
from typing import NamedTuple

import numba
import numpy as np
import pytest

from xlmss.solving import ahead, compiled, dice, pipeline
from xlmss.solving.addresses import address_of, ask
from xlmss.solving.bundles import bundle
from xlmss.solving.linking import KernelLibrary


@bundle
class Inner(NamedTuple):
    flag: bool
    grid: np.ndarray


@bundle
class Outer(NamedTuple):
    scale: float
    inner: Inner
    rows: np.ndarray


def every_short_cut(outer, results):
    grid, total = outer.inner.grid, 0
    for number in range(len(outer.rows)):
        row = outer.rows[number]
        grid[row["at"], -1] += max(row["step"], 0) - min(number, 1.5)
        total += int(grid[-1, row["at"]] * outer.scale) // 2 + int(outer.inner.flag)
        results[-1 - number] = total  # a whole number at first, and a float from the second turn on
        total = total / 4
    return total


def played(function):
    rows = np.array([(0, -3), (2, 5), (1, 2)], [("at", "u4"), ("step", "i4")])
    outer, results = Outer(-1.7, Inner(True, np.arange(12.0).reshape(3, 4)), rows), np.zeros(3)
    return function(outer, results), results.tolist(), outer.inner.grid.tolist()


@pytest.fixture(autouse=True)
def _empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(compiled, "_cache_folder", compiled._cache_folder.__wrapped__)


def is_ours(kernel):
    (result,) = kernel.overloads.values()
    return isinstance(result.library, KernelLibrary)


def test_a_lean_kernel_does_what_python_does_with_the_types_that_numba_finds():
    ours, usual = compiled.lean_kernel(every_short_cut), numba.njit(every_short_cut)
    assert played(ours) == played(usual) == played(every_short_cut)
    assert is_ours(ours)
    assert ours.nopython_signatures == usual.nopython_signatures


def reaches(inner, limit):
    return inner.flag and inner.grid.size > 0 and inner.grid[1, 2] >= limit


def count_reached(address, inner):
    count = 0
    for limit in range(10):
        count += ask(address, inner, limit)
    return count


def test_a_kernel_asks_another_by_its_address():
    inner = Inner(True, np.arange(12.0).reshape(3, 4))
    address = address_of(compiled.lean_kernel(reaches), inner, 0)
    assert compiled.lean_kernel(count_reached)(address, inner) == sum(reaches(inner, n) for n in range(10))


def test_a_plain_helper_serves_python_and_kernels_and_outlives_a_collection():
    halved = compiled.plain_helper(lambda number: number / 2)
    gc.collect()
    assert numba.njit(lambda number: halved(number) + 1)(5) == halved(5) + 1 == 3.5


def test_numbas_own_compiler_takes_over_from_one_that_fails(monkeypatch):
    monkeypatch.setattr(pipeline, "KernelLibrary", None)
    kernel = compiled.lean_kernel(every_short_cut)
    assert played(kernel) == played(every_short_cut)
    assert not is_ours(kernel)


@pytest.mark.parametrize("works", [True, False])
def test_a_kernel_comes_from_the_second_process_or_else_is_compiled_here(monkeypatch, works):
    monkeypatch.setattr(ahead, "cores", lambda: 2)
    if not works:
        monkeypatch.setattr(ahead, "_PROGRAM", "raise SystemExit(1)")
    kernel = compiled.lean_kernel(dice.uniform.py_func)
    ahead.compile_ahead([kernel], lambda: {kernel: (dice.new_dice(1),)})
    # The first output of SplitMix64 from a state of 0.
    assert kernel(np.zeros(1, np.uint64)) == (0xE220A8397B1DCDAF >> 11) / 2**53
    assert bool(kernel.stats.cache_hits) == works
