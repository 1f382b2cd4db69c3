"""The command line: a thin door onto the actions."""

from xlmss.cli.main import main

__all__ = ["main"]
