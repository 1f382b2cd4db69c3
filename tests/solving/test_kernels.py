import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module
from typing import NamedTuple

import numpy as np
import pytest

from xlmss.model.imports import as_if_not_installed
from xlmss.solving import compiled
from xlmss.solving.bundles import bundle
from xlmss.solving.dice import uniform


@bundle
class Inner(NamedTuple):
    flag: bool
    grid: np.ndarray


@bundle
class Outer(NamedTuple):
    scale: float
    inner: Inner
    rows: np.ndarray


@compiled.helper
def corner(inner, at):
    return inner.grid[-1, at] + inner.flag


def spread_rows(outer):
    total = 0.0
    for number in range(len(outer.rows)):
        row = outer.rows[number]
        outer.inner.grid[row["at"], -1] += row["step"]
        total += outer.scale * corner(outer.inner, row["at"])
    return total


def played(function):
    rows = np.array([(0, -3), (2, 5), (1, 2)], [("at", "i4"), ("step", "i4")])
    outer = Outer(-1.7, Inner(True, np.arange(12.0).reshape(3, 4)), rows)
    return function(outer), outer.inner.grid.tolist(), sys.getrefcount(rows)


def test_a_kernel_does_with_a_bundle_what_python_does_and_is_cached(tmp_path, monkeypatch):
    monkeypatch.setattr(compiled, "_cache_folder", lambda _: str(tmp_path))
    first, second = compiled.lean_kernel(spread_rows), compiled.lean_kernel(spread_rows)
    assert played(first) == played(second) == played(spread_rows)
    assert (bool(first.stats.cache_hits), bool(second.stats.cache_hits)) == (False, True)


def test_a_search_starts_without_scipys_linear_algebra_which_can_still_be_imported():
    script = """
import sys, numpy
from xlmss.solving import compiled, dice, monitor
with compiled.watching_compiler(monitor.Monitor()):
    dice.uniform(numpy.zeros(1, numpy.uint64))
    assert "scipy.linalg" not in sys.modules
    import scipy.linalg
"""
    subprocess.run([sys.executable, "-c", script], check=True, timeout=120)


def test_a_module_is_hidden_from_one_thread_only(monkeypatch):
    monkeypatch.delitem(sys.modules, "colorsys", raising=False)
    with as_if_not_installed("colorsys"), ThreadPoolExecutor(1) as pool:
        with pytest.raises(ModuleNotFoundError):
            import_module("colorsys")
        assert pool.submit(import_module, "colorsys").result()


def test_the_dice_give_the_published_first_output_of_splitmix64():
    assert uniform(np.zeros(1, np.uint64)) == (0xE220A8397B1DCDAF >> 11) / 2**53
