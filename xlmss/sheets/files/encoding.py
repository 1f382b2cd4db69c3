"""From the bytes of a text file to its text."""

from xlmss.sheets.files.refusals import refusal

_UNICODE = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
# Those that hospitals' systems write. Among all that exist, a small table fits too many.
_CODE_PAGES = (
    *("cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp850", "mac-roman"),
    *("cp874", "cp932", "cp949", "gb18030", "big5hkscs"),
)
_SET_ENCODING = "Save it as CSV UTF-8, or name its character set under Encoding on Settings (--encoding)."


def decode(name: str, data: bytes, encoding: str | None = None) -> tuple[str, str]:
    """The text, and the code page if that had to be guessed."""
    import chardet  # slow to import, and of no use for a workbook

    used = (
        encoding
        or chardet.detect(
            data, max_bytes=len(data), compat_names=False, include_encodings=(*_UNICODE, *_CODE_PAGES)
        )["encoding"]
    )
    if used is None:
        raise refusal(name, "This is not a workbook or a CSV file, or it is damaged.", "Export it again.")
    try:
        text = data.decode(used)
    except LookupError:
        remedy = "Use a name such as utf-8 or cp1252."
        raise refusal(name, f"'{encoding}' is not a known character set.", remedy) from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        message = f"Line {line:,} is not {used} text. The file may be cut short, or joined from two."
        raise refusal(name, message, _SET_ENCODING) from None
    guessed = used if not encoding and used in _CODE_PAGES and not data.isascii() else ""
    return text.lstrip("\ufeff").rstrip("\x00\x1a"), guessed  # padding, and the end-of-file mark of DOS
