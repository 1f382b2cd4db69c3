"""Why a whole file or sheet is refused."""

from xlmss.model.errors import InputError, Problem
from xlmss.sheets.schema.limits import MEGABYTE

SAVE_AGAIN = "Open it in Excel and save it as an Excel Workbook (.xlsx)."
LESS_DATA = "Split it, or leave out the rows and columns that are not needed."


def refusal(place: str, message: str, remedy: str, cell: str = "") -> InputError:
    return InputError(Problem(message, remedy, place, cell))


def too_large(place: str, what: str, limit: int) -> InputError:
    return refusal(place, f"{what} is larger than the limit of {limit // MEGABYTE:,} MB.", LESS_DATA)


def too_many(place: str, what: str, limit: int) -> InputError:
    return refusal(place, f"There are more {what} than the limit of {limit:,}.", LESS_DATA)


def damaged(place: str) -> InputError:
    remedy = "Copy or export it again, or let Excel repair it and save it."
    return refusal(place, "The workbook is damaged or cut short.", remedy)


def protected(place: str) -> InputError:
    remedy = "In Excel, save a copy without the password (File > Info > Protect Workbook)."
    return refusal(place, "The workbook is protected by a password or a sensitivity label.", remedy)
