"""numba's cache of compiled kernels, made so that a damaged file or a full disk costs only a compilation."""

import pickle
import time
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from subprocess import Popen
from typing import Any

from numba.core import caching, serialize
from numba.core.runtime import rtsys

_LONGEST_WAIT = 60  # seconds


class KernelCache(caching.FunctionCache):  # type: ignore[misc]
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file: _CheckedFiles = _CheckedFiles(self._cache_file)
        self.coming_from: Popen[bytes] | None = None  # see `ahead`

    @property
    def is_wanting(self) -> bool:
        """Whether nothing is stored, and nothing on its way."""
        return self.coming_from is None and not self._is_stored()

    def _is_stored(self) -> bool:
        return any(Path(self.cache_path).glob(f"{self._impl.filename_base}.*.nbc"))

    def _await_process(self) -> None:
        deadline = time.monotonic() + _LONGEST_WAIT
        while self.coming_from and self.coming_from.poll() is None and not self._is_stored():
            if time.monotonic() > deadline:
                self.coming_from.kill()
            time.sleep(0.02)

    def load_overload(self, signature: Any, context: Any) -> Any:
        """None makes numba compile. Unpickling damaged bytes can raise anything."""
        try:
            self._await_process()
            # numba would first import all that it needs to compile, which takes half a second.
            rtsys.initialize(context)
            return self._load_overload(signature, context)
        except Exception:
            with suppress(OSError):
                self.flush()  # or saving would stumble over the same index
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            super().save_overload(signature, compiled)


class _CheckedFiles:
    """Each entry carries a checksum and its key, since wrong machine code would load and then crash."""

    def __init__(self, files: Any) -> None:
        self._files = files
        self.flush = files.flush

    def save(self, key: Any, data: Any) -> None:
        entry = serialize.dumps((key, data))
        self._files.save(key, (zlib.crc32(entry), entry))

    def load(self, key: Any) -> Any:
        if (stored := self._files.load(key)) is None:
            return None
        checksum, entry = stored
        if zlib.crc32(entry) != checksum:
            return None
        # The index is saved first, so on a full disk it can point at the file of another signature.
        stored_key, data = pickle.loads(entry)
        return data if stored_key == key else None
