import datetime as dt
import io
import json

import pytest
import trustme

import xlmss
from tests.books import sheet_names, write_book
from tests.clinic import MONDAY, clinic
from tests.mail.builders import ODD_NAME, mail_server, parse, parts_of
from xlmss.actions.running.wording import without_flags
from xlmss.cli import main
from xlmss.mail.email import email_result
from xlmss.mail.message import addresses
from xlmss.model.errors import InputError

MICROSOFT = "535 5.7.139 Authentication unsuccessful"


@pytest.fixture(scope="module")
def authority():
    return trustme.CA()


@pytest.fixture
def send(result, authority, tmp_path, monkeypatch, capsys):
    """Sends to a server of its own, and returns the exit status, the error, and what the server received."""
    authority.cert_pem.write_to_path(tmp_path / "authority.pem")
    monkeypatch.setenv("XLMSS_SMTP_CA_FILE", str(tmp_path / "authority.pem"))
    monkeypatch.setenv("XLMSS_SMTP_USER", "planner")
    monkeypatch.setenv("XLMSS_SMTP_PASSWORD", "right")

    def run(*flags, issuer=authority, **options):
        with mail_server(issuer, **options) as (port, received):
            place = ["--smtp-host", "127.0.0.1", "--smtp-port", str(port), "--from", "me@example.org"]
            status = main(["email", str(result), "--to", "a@example.org", *place, *flags])
        return status, capsys.readouterr().err, received

    return run


def test_the_lists_go_alone_and_name_nobody_who_still_waits(result, tmp_path, capsys):
    sheets = clinic()
    waiting = {**sheets["Cases"][0], "Case": "STILL-WAITING", "Earliest": "2099-01-01"}
    book = write_book(tmp_path / "in.xlsx", {**sheets, "Cases": [*sheets["Cases"], waiting]})
    week = xlmss.plan(book).path
    assert without_flags(email_result(week).details[1]).endswith("to the staff, use Email lists.")

    draft = parse(xlmss.email(week, lists=True).path.read_bytes())
    assert draft["Subject"] == "Theatre lists: Monday 11 January 2027 to Friday 15 January 2027"
    [attached] = draft.iter_attachments()
    content = attached.get_content()
    assert attached.get_filename() == f"{week.stem} lists.xlsx"
    assert set(sheet_names(io.BytesIO(content))) == {"Theatre lists", "Gantt", "Surgeon lists"}
    texts = parts_of(content)["xl/sharedStrings.xml"]
    assert f">{sheets['Cases'][0]['Case']}<" in texts
    assert "STILL-WAITING" not in texts
    assert "It holds patient-level data." in draft.get_body(["plain"]).get_content()

    assert main(["email", str(result), "--lists"]) == 2
    assert "holds no theatre lists" in capsys.readouterr().err


def test_the_wards_get_the_forecast_without_the_input_sheets(tmp_path):
    def attached(path, **options):
        draft = parse(xlmss.email(path, **options).path.read_bytes())
        return set(sheet_names(io.BytesIO(next(draft.iter_attachments()).get_content())))

    sheets, night = clinic(), MONDAY - dt.timedelta(1)
    sheets["Settings"].append({"Setting": "Census date", "Value": night})
    sheets["Inpatients"] = [{"Case": "IN-1", "Ward": "East", "Date": night}]
    book = write_book(tmp_path / "in.xlsx", sheets)
    beds = xlmss.forecast_beds(book).path
    assert attached(beds) == {"Summary", "Bed calendar", "Bed charts", "Bed forecast", "Notes"}
    assert {"Inpatients", "Blocks"} <= attached(beds, include_patients=True)
    assert {"Bed calendar", "Blocks"} <= attached(xlmss.run([book], jobs=1).files[0].path)


def test_the_default_is_a_draft_with_the_summary_and_the_workbook(result, opened, capsys):
    assert main(["email", str(result), "--to", "a@example.org", "Zoë <b@example.org>", "--json"]) == 0
    draft = parse(result.with_suffix(".eml").read_bytes())
    text, page = (draft.get_body([kind]).get_content() for kind in ("plain", "html"))
    [attached] = draft.iter_attachments()
    assert (draft["X-Unsent"], draft["To"]) == ("1", "a@example.org, Zoë <b@example.org>")
    assert f"{ODD_NAME} is 2 beds short." in text
    assert "- Risk: Current 31%; Proposed 5%" in text
    assert "=1+1 &lt;b&gt;&amp;P é" in page
    assert attached.get_filename() == "result.xlsx"
    assert "Cases" not in sheet_names(io.BytesIO(attached.get_content()))
    assert json.loads(capsys.readouterr().out)["email"]["sent"] is False
    assert not opened


def test_a_draft_opens_on_request_and_replaces_no_other(result, opened):
    first = email_result(result).path
    assert main(["email", str(result), "--open"]) == 0
    assert [first.name, opened[0].name] == ["result.eml", "result (2).eml"]


def test_a_configured_server_is_not_used_unasked(send):
    assert send() == (0, "", [])


@pytest.mark.parametrize("security", ["starttls", "tls"])
def test_sending_over_tls_with_a_login(send, result, monkeypatch, security):
    monkeypatch.setenv("XLMSS_SMTP_SECURITY", security)
    status, _, [envelope] = send("--send", security=security)
    message = parse(envelope.content)
    assert (status, envelope.mail_from, envelope.rcpt_tos) == (0, "me@example.org", ["a@example.org"])
    assert (message["X-Unsent"], message["Subject"]) == (None, "Operating-room planning: result")
    assert message["Date"].datetime
    assert "Summary" in sheet_names(io.BytesIO(next(message.iter_attachments()).get_content()))
    assert not result.with_suffix(".eml").exists()


def test_a_relay_needs_no_login(send, monkeypatch):
    monkeypatch.delenv("XLMSS_SMTP_USER")
    status, _, [envelope] = send("--send", security="relay", refusal=MICROSOFT)
    assert (status, envelope.rcpt_tos) == (0, ["a@example.org"])


@pytest.mark.parametrize(
    ("flags", "options", "words"),
    [
        (["--smtp-user", "stranger"], {}, "refused the login of stranger"),
        (["--to", "nobody@example.org"], {}, "refused nobody@example.org (550 No such user)"),
        ([], {"data_size_limit": 2000}, "too large"),
        ([], {"issuer": trustme.CA()}, "could not be verified"),
        ([], {"name": "elsewhere.example.org"}, "could not be verified"),
        ([], {"security": "none"}, "offers no encryption"),
        ([], {"refusal": f"{MICROSOFT}, basic authentication is disabled."}, "ask IT for an SMTP relay"),
        ([], {"refusal": "550 5.7.30 Basic authentication is not supported"}, "Microsoft 365 is ending"),
        ([], {"refusal": f"{MICROSOFT}, the user credentials were incorrect."}, "XLMSS_SMTP_PASSWORD"),
        ([], {"auth_exclude_mechanism": ["LOGIN", "PLAIN"]}, "offers no login by password"),
    ],
)
def test_a_failed_send_reaches_nobody_and_keeps_the_draft(send, result, flags, options, words):
    status, error, received = send("--send", *flags, **options)
    assert (status, received) == (1, [])
    assert words in error
    assert str(result.with_suffix(".eml")) in error
    assert parse(result.with_suffix(".eml").read_bytes())["X-Unsent"] == "1"


@pytest.mark.parametrize(
    "subject", ["Plan\r\nBcc: c@example.org", "Plan =?utf-8?q?=0D=0A?=Bcc: c@example.org"]
)
def test_line_breaks_in_a_subject_add_no_header(send, subject):
    _, _, [envelope] = send("--send", "--subject", subject)
    message = parse(envelope.content)
    assert (envelope.rcpt_tos, message["Bcc"]) == (["a@example.org"], None)
    assert message["Subject"].endswith("Bcc: c@example.org")


def test_there_is_no_default_server(result, capsys):
    assert main(["email", str(result), "--to", "a@example.org", "--send"]) == 2
    assert "XLMSS_SMTP_HOST" in capsys.readouterr().err


@pytest.mark.parametrize(
    "typed", ["a", "a@", "a b@example.org", "a@example.org\nBcc: c@example.org", "é@example.org"]
)
def test_a_bad_address_is_refused(typed):
    with pytest.raises(InputError, match="not an email address"):
        addresses([typed])


def test_addresses_may_be_pasted_as_a_list():
    found = addresses(['"Office, OR" <a@example.org>; o\'b+x@bücher.example,'])
    assert [each.addr_spec for each in found] == ["a@example.org", "o'b+x@xn--bcher-kva.example"]
    assert found[0].display_name == "Office, OR"
