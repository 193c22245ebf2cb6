"""The commands about hypergraphs themselves, and the flags that say how to read a file."""

import argparse
import sys
from typing import Any

from hdpso_core.components import largest_component
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.sources.loading import load


def add_file_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--largest-component", action="store_true")


def load_file(source: str, args: argparse.Namespace) -> Hypergraph:
    reading = load(source)
    for notice in reading.notices:
        print(notice, file=sys.stderr)
    return largest_component(reading.hypergraph) if args.largest_component else reading.hypergraph


def register(commands: Any) -> None:
    """Adds `info`, `convert` and `generate`."""
