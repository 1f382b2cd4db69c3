"""xlwings imports pandas if it finds it, for converters that we do not use. Each click would wait for it."""

from contextlib import AbstractContextManager

from xlmss.model.imports import as_if_not_installed


def without_pandas() -> AbstractContextManager[None]:
    """Around the first import of xlwings."""
    return as_if_not_installed("pandas")
