"""Drafting or sending a result: what the command, the ribbon button and `run` share."""

import os
import platform
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from email.headerregistry import Address
from pathlib import Path

from xlmss.actions.running.opening import open_file
from xlmss.actions.running.result import Result
from xlmss.mail.attachment import Attachment, clean_copy, is_printed_list
from xlmss.mail.body import about_lists, summary_of
from xlmss.mail.message import addresses, as_draft, as_sent, compose
from xlmss.mail.server import MailServer, configured_server, deliver
from xlmss.model.errors import FileError, InputError, Problem
from xlmss.model.words import count, listing
from xlmss.report.saving import fitting_name, free_name, refuse_long_names, write_whole
from xlmss.sheets.schema.limits import FEWEST_PATIENTS


@dataclass(frozen=True)
class Envelope:
    sender: Address | None
    recipients: list[Address]
    server: MailServer | None  # None for a draft


def email_result(
    file: str | os.PathLike[str],
    to: str | Iterable[str] = (),
    *,
    subject: str | None = None,
    sender: str | None = None,
    output: str | os.PathLike[str] | None = None,
    name: str | None = None,
    include_patients: bool = False,
    lists: bool = False,
    send: bool = False,
    server: MailServer | None = None,
    open_draft: bool = False,
) -> Result:
    """Write a draft (.eml) with the summary in its body and a clean copy of the result attached.

    With `lists`, the attachment is just the lists to print, for the theatre staff.
    Only `send=True` sends it, through `server` or the one in the XLMSS_SMTP_ variables. The draft is then
    kept only if sending fails or `output` names it. `name` is what the workbook is called in the email.
    """
    path = Path(file)
    refuse_long_names(path, Path(output or ""))
    envelope = address_envelope(to, sender, send, server)
    wanted = fitting_name(path.parent, path.stem, ".eml") if output is None else _draft_name(Path(output))
    attachment = clean_copy(path, include_patients, lists=lists)
    title = Path(name or path.name).stem
    private = include_patients or lists
    usual_subject, has = f"Operating-room planning: {title}", "the details"
    if attachment.for_wards:
        usual_subject, has = f"Bed forecast: {title}", "each ward's forecast, day by day"
    if attachment.for_wards and attachment.of_bookings:
        usual_subject, has = (
            f"Bookings and beds: {title}",
            "the summary of the bookings, and the bed forecast",
        )
    if lists:
        days, changed = about_lists(attachment.content)
        usual_subject = f"Theatre lists{', with changes' * changed}: {days or title}"
        has = "the theatre lists" + ", and the bookings that have changed" * changed
    holds = "It holds patient-level data." if private else "It holds no patient-level data."
    body = summary_of(attachment.content, f"The attached workbook has {has}. {holds}")
    subject = subject or usual_subject
    attached = f"{title}{' lists' * lists}.xlsx"  # so that whoever gets both does not save one over the other
    message = compose(envelope.sender, envelope.recipients, subject, body, attached, attachment.content)

    recipients = [each.addr_spec for each in envelope.recipients]
    warnings = list(_warnings(attachment, private))
    draft = _save(as_draft(message), wanted) if output or not send else None
    if envelope.server and envelope.sender:
        try:
            deliver(envelope.server, envelope.sender.addr_spec, recipients, as_sent(message, envelope.sender))
        except FileError as error:
            draft = draft or _save(as_draft(message), wanted)
            raise FileError(f"{error} The email was not sent, and is kept as a draft: {draft}") from None
    elif draft and open_draft:
        warnings += _open(draft)
    addressed = f" to {listing(recipients)}" if recipients else ""
    return Result(
        summary=f"The result was sent{addressed}."
        if send
        else f"A draft{addressed} is ready. Nothing was sent.",
        details=(f"The attachment has only {has}.",) if lists else tuple(_about_left_out(attachment)),
        warnings=tuple(warnings),
        figures={"email": {"sent": send, "to": recipients, "left_out": list(attachment.left_out)}},
        path=draft,
    )


def address_envelope(
    to: str | Iterable[str], sender: str | None, send: bool, server: MailServer | None
) -> Envelope:
    """Everything that can be checked before there is a result."""
    recipients = addresses([to] if isinstance(to, str) else to)
    server = (server or configured_server()) if send else None
    login = server.user if server and "@" in server.user else ""
    senders = addresses([sender or os.environ.get("XLMSS_MAIL_FROM") or login])
    if send and not recipients:
        raise InputError(Problem("There is nobody to send the result to.", "Give one or more addresses."))
    if len(senders) > 1 or (send and not senders):
        raise InputError(Problem("An email needs one sender.", "Give --from, or set XLMSS_MAIL_FROM."))
    return Envelope(senders[0] if senders else None, recipients, server)


def _draft_name(path: Path) -> Path:
    if path.suffix.lower() != ".eml":
        raise InputError(Problem(f"'{path}' does not end in .eml, which a mail program needs.", "Rename it."))
    return path


def _save(content: bytes, wanted: Path) -> Path:
    path = free_name(wanted)
    try:
        write_whole(content, path)
    except OSError as error:
        raise FileError(f"The draft '{path}' could not be written: {error}. Choose another folder.") from None
    return path


def _open(draft: Path) -> list[str]:
    """Returns what the user still has to do."""
    if not open_file(draft):
        return [f"No mail program could be started. Open {draft} yourself."]
    if platform.system() == "Darwin":
        return [
            "On a Mac, the draft opens as if you had received it. To address and send it, choose Message, "
            "Send Again in Mail, or Forward in Outlook."
        ]
    return []


def _about_left_out(attachment: Attachment) -> Iterator[str]:
    if attachment.for_wards:
        summary = "the summary of the bookings and " * attachment.of_bookings
        yield f"The attachment has {summary}the bed forecast, and none of the input sheets."
    elif attachment.left_out:
        yield f"Left out of the attachment: {listing(attachment.left_out, most=12)}."
    if any(map(is_printed_list, attachment.left_out)):
        yield "To send the theatre lists to the staff, use Email lists (xlmss email --lists)."
    if attachment.thinned:
        rows = listing(f"{count(number, 'row')} of {name}" for name, number in attachment.thinned.items())
        yield f"Also left out, since they rest on fewer than {FEWEST_PATIENTS} patients: {rows}."


def _warnings(attachment: Attachment, include_patients: bool) -> Iterator[str]:
    if include_patients:
        yield "The attachment holds patient-level data, as you asked."
    if attachment.removed:
        yield (
            "The attachment lacks these, since they were added or reformatted by hand, or name a patient: "
            f"{listing(attachment.removed)}."
        )
