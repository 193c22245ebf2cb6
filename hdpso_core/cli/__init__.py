"""The command line: a thin layer over the same calls that the dashboard makes."""

import argparse
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from hdpso_core.cli import dashboard
from hdpso_core.cli.streams import spell_out_symbols
from hdpso_core.errors import OUT_OF_MEMORY, InputError
from hdpso_core.version import __version__

# Each command's module, and what it does. Only the module of the command at hand is imported.
COMMANDS = {
    "spread": ("studies", "the cascade of given seeds"),
    "run": ("studies", "choose seeds with one method"),
    "compare": ("studies", "test the first method against the others"),
    "sweep": ("studies", "vary one or two settings over a grid"),
    "screen": ("studies", "find which of HDPSO's parameters matter"),
    "reach": ("studies", "find how many seeds reach a share of the nodes"),
    "curve": ("studies", "find the best spread for every k up to a bound"),
    "campaign": ("campaign", "whom to ask for the best expected reach, why, and what can go wrong"),
    "info": ("data", "describe a hypergraph"),
    "convert": ("data", "write a hypergraph in another format"),
    "generate": ("data", "write a random hypergraph"),
    "history": ("history", "list the saved studies, or show one"),
    "resume": ("history", "finish a saved study"),
    "export": ("history", "write a saved study, its report or its table"),
    "import": ("history", "add an exported study to the history"),
    "reproduce": ("reproduce", "rerun the paper's experiments; it can resume"),
}


def main(argv: Sequence[str] | None = None) -> int:
    """Carry out one command, and return its exit code."""
    spell_out_symbols()
    words = list(sys.argv[1:] if argv is None else argv)
    args = new_parser(words).parse_args(words)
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


def new_parser(words: Sequence[str]) -> argparse.ArgumentParser:
    """The parser, with the flags of the commands that are among these words."""
    parser = argparse.ArgumentParser(
        prog="hdpso",
        description="Influence maximization on hypergraphs. With no command, opens the dashboard.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"hdpso {__version__}")
    dashboard.register(parser)
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    modules = dict.fromkeys(COMMANDS[word][0] for word in words if word in COMMANDS)
    for name, (module, about) in COMMANDS.items():
        if module not in modules:
            commands.add_parser(name, help=about)
    for module in modules:
        import_module(f"hdpso_core.cli.{module}").register(commands)
    return parser
