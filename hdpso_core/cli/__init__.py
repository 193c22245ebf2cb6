"""The command line: a thin layer over the same calls that the dashboard makes."""

import argparse
import os
import sys
from collections.abc import Sequence

from hdpso_core.cli import dashboard
from hdpso_core.cli.streams import spell_out_symbols
from hdpso_core.errors import OUT_OF_MEMORY, InputError
from hdpso_core.version import __version__


def main(argv: Sequence[str] | None = None) -> int:
    spell_out_symbols()
    words = list(sys.argv[1:] if argv is None else argv)
    parser = argparse.ArgumentParser(
        prog="hdpso",
        description="Influence maximization on hypergraphs. With no command, opens the dashboard.",
        add_help=False,
        allow_abbrev=False,
    )
    dashboard.register(parser)
    # The commands import Numba, which the dashboard's first page should not wait for.
    args, others = parser.parse_known_args(words)
    if others:
        _add_commands(parser)
        args = parser.parse_args(words)
    try:
        args.handle(args)
    except (InputError, MemoryError) as error:
        print(
            f"hdpso: {error if isinstance(error, InputError) else OUT_OF_MEMORY}", file=sys.stderr
        )
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # The reader, such as `head`, has gone. Python must not try to flush to it again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


def _add_commands(parser: argparse.ArgumentParser) -> None:
    from hdpso_core.cli import campaign, data, history, reproduce, studies

    parser.add_argument("-h", "--help", action="help", help="show this help")
    parser.add_argument("--version", action="version", version=f"hdpso {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for group in (studies, campaign, data, history, reproduce):
        group.register(commands)
