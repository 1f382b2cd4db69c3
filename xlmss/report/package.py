"""XlsxWriter's workbook, packed here so that the largest sheets can be compressed lightly."""

import io
import zipfile
from typing import Any

from xlsxwriter.packager import Packager
from xlsxwriter.workbook import Workbook

from xlmss.report.worksheet import QuickWorksheet

_LARGE = 2**21  # bytes, from which a file a fifth larger is worth a third of the time


class QuickWorkbook(Workbook):  # type: ignore[misc]
    worksheet_class = QuickWorksheet

    def __init__(self, options: dict[str, object]) -> None:
        super().__init__(io.BytesIO(), {**options, "in_memory": True})
        self._packager = _Packager()

    def _get_packager(self) -> Packager:
        return self._packager

    def packed(self) -> bytes:
        """Closes it, and gives the .xlsx file."""
        self.close()
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w") as archive:
            for stream, name, is_binary in self._packager.parts:
                part = stream.getvalue() if is_binary else stream.getvalue().encode()
                level = 1 if len(part) > _LARGE else None
                archive.writestr(zipfile.ZipInfo(name), part, zipfile.ZIP_DEFLATED, level)
        return buffer.getvalue()


class _Packager(Packager):  # type: ignore[misc]
    def _create_package(self) -> list[Any]:
        self.parts = super()._create_package()
        return []
