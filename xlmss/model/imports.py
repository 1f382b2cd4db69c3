"""Keeping a library from importing another one that we have no use for."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager


class _Refusal:
    """A finder for `sys.meta_path`. The other threads of a program that uses the API import as usual."""

    def __init__(self, module: str) -> None:
        self._module, self._thread = module, threading.get_ident()

    def find_spec(self, name: str, path: object, target: object = None) -> None:
        if name == self._module and threading.get_ident() == self._thread:
            raise ModuleNotFoundError(f"No module named '{name}'", name=name)


@contextmanager
def as_if_not_installed(module: str) -> Iterator[None]:
    """In this block and thread, unless it has been imported already."""
    refusal = _Refusal(module)
    sys.meta_path = [refusal, *sys.meta_path]  # a new list, since another thread may be going through the old
    try:
        yield
    finally:
        sys.meta_path = [finder for finder in sys.meta_path if finder is not refusal]
