"""The `addin` command."""

from xlmss.cli.options import Subcommands


def add_commands(subcommands: Subcommands) -> None:
    pass
