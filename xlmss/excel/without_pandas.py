"""xlwings imports pandas if it finds it, for converters that we do not use. Each click would wait for it."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


@contextmanager
def without_pandas() -> Iterator[None]:
    """Around the first import of xlwings, which then takes pandas for not installed."""
    modules: dict[str, Any] = sys.modules
    hidden = modules.setdefault("pandas", None) is None  # None there makes an import fail
    try:
        yield
    finally:
        if hidden:
            del modules["pandas"]
