"""The `email` command, and the flags that `run` shares with it."""

import argparse
import dataclasses
import getpass
import sys
from pathlib import Path
from typing import Any

from xlmss.cli.console import print_result
from xlmss.cli.options import Subcommands, add_command, add_json


def add_commands(subcommands: Subcommands) -> None:
    parser = add_command(subcommands, "email", "Draft an email with a result, or send it.")
    parser.add_argument("file", type=Path, metavar="RESULT", help="A result workbook.")
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="FILE",
        help="The draft. Default: RESULT.eml, numbered if that exists.",
    )
    parser.add_argument(
        "--open",
        action=argparse.BooleanOptionalAction,
        help="Open the draft in your mail program. Default: only when run from a terminal.",
    )
    add_json(parser)
    add_mail_flags(parser, "--to", "The recipients. A draft may have none.")
    parser.set_defaults(handler=_email)


def add_mail_flags(parser: argparse.ArgumentParser, recipients_flag: str, meaning: str) -> None:
    group = parser.add_argument_group("email", "The password is read from XLMSS_SMTP_PASSWORD, or asked for.")
    add = group.add_argument
    add(recipients_flag, dest="to", nargs="+", action="extend", default=[], metavar="ADDRESS", help=meaning)
    add("--subject", metavar="TEXT", help="Default: made from the result's name.")
    add("--from", dest="sender", metavar="ADDRESS", help="Default: XLMSS_MAIL_FROM, or else the SMTP user.")
    either = group.add_mutually_exclusive_group().add_argument
    either(
        "--lists", action="store_true", help="Attach just the theatre lists, which name the week's patients."
    )
    either("--include-patients", action="store_true", help="Attach the sheets with patient-level data too.")
    add("--send", action="store_true", help="Send it through your mail server, instead of making a draft.")
    add("--smtp-host", metavar="HOST", help="Your mail server. Default: XLMSS_SMTP_HOST.")
    add("--smtp-port", type=int, metavar="N", help="Default: XLMSS_SMTP_PORT, or else 587.")
    add("--smtp-user", metavar="NAME", help="The login. Default: XLMSS_SMTP_USER, or else none.")


def mail_options(args: argparse.Namespace) -> dict[str, Any]:
    """The keywords of `email_result` that these flags give."""
    from xlmss.mail.server import configured_server

    server = configured_server(args.smtp_host, args.smtp_port, args.smtp_user) if args.send else None
    if server and server.user and not server.password and sys.stdin.isatty():
        server = dataclasses.replace(server, password=getpass.getpass(f"Mail password of {server.user}: "))
    names = ("to", "subject", "sender", "include_patients", "lists", "send")
    return {"server": server, **{name: getattr(args, name) for name in names}}


def _email(args: argparse.Namespace) -> int:
    from xlmss.mail.email import email_result

    open_draft = sys.stdout.isatty() if args.open is None else args.open
    result = email_result(args.file, output=args.output, open_draft=open_draft, **mail_options(args))
    print_result(result, args.json)
    return 0
