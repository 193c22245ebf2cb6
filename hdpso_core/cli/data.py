"""The commands about hypergraphs themselves, and the flags that say how to read a file."""

import argparse
import json
import math
import sys
from dataclasses import asdict, fields
from multiprocessing.pool import ThreadPool
from pathlib import Path
from typing import Any

from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.sources import writing
from hdpso_core.sources.generators import FAMILIES, OWN_SETTINGS, Recipe, generate
from hdpso_core.sources.loading import load
from hdpso_core.sources.options import FORMATS, SEPARATORS, ReadOptions
from hdpso_core.topology import measures
from hdpso_core.topology.components import largest_component

_FILE_HELP = "a path, or the name of a sample, a data set or a generator's preset"


def add_file_options(parser: argparse.ArgumentParser) -> None:
    """Adds the flags that say how to read a file.

    Each is the field of `ReadOptions` with the same name, except for `--largest-component`.
    """
    add = parser.add_argument_group(
        "how to read a file (worked out from it by default)"
    ).add_argument
    add("--format", choices=FORMATS, metavar="FORMAT", help=", ".join(FORMATS))
    for flag, meaning in (
        ("--node-column", "who it is: a header, or a number from 1; repeat it to join columns"),
        ("--name-column", "what to call them"),
        ("--edge-column", "their groups; repeat it for several columns"),
        ("--skip-column", "a column that is not to be kept as a fact"),
    ):
        add(flag, action="append", metavar="COLUMN", help=meaning)
    for flag, meaning in (
        ("--header", "the first row is a header"),
        ("--row-labels", "a matrix's first column holds labels"),
        ("--transpose", "swap nodes and hyperedges"),
        ("--fill-down", "a table's blank cell repeats the label above it"),
        ("--join-commas", "parts of a list that never occur apart are one group"),
    ):
        add(flag, action=argparse.BooleanOptionalAction, help=meaning)
    add("--skip-rows", type=int, metavar="N", help="the rows of a title; blank ones do not count")
    add("--separator", choices=SEPARATORS)
    for flag, metavar, meaning in (
        ("--where", "COLUMN=VALUE", "count only such rows; repeat it for more values or columns"),
        ("--without", "COLUMN=VALUE", "leave out such rows; may be repeated"),
        ("--mark", "TEXT", "in a grid, a mark that is a membership; may be repeated"),
        ("--sheet", "NAME", "a workbook's sheet; repeat it to join several"),
        ("--join", "FILE", "a further table of the same people or groups; may be repeated"),
    ):
        add(flag, action="append", metavar=metavar, help=meaning)
    add("--encoding", help="such as cp1250 or gbk")
    add("--keep-comments", action="store_true", help="lines that start with # or %% are data")
    add("--merge-alike", action="store_true", help="join labels that differ in case or spacing")
    add("--largest-component", action="store_true", help="keep only the largest component")


def load_file(source: str, args: argparse.Namespace) -> Hypergraph:
    """The hypergraph that the flags ask for. It says on standard error how that was read."""
    options = ReadOptions(
        **{field.name: getattr(args, field.name) for field in fields(ReadOptions)}
    )
    try:
        reading = load(source, options, _show_download)
    except InputError as error:
        raise InputError(str(error) if source in str(error) else f"{source}: {error}") from None
    hypergraph = reading.hypergraph
    _print_notices(f"{hypergraph.name}: {reading.description}.", *reading.notices)
    return _largest_component(hypergraph) if args.largest_component else hypergraph


def register(commands: Any) -> None:
    """Adds `info`, `convert` and `generate` to argparse's subparsers."""
    info = commands.add_parser("info", help="describe a hypergraph")
    info.add_argument("file", metavar="FILE", help=_FILE_HELP)
    info.add_argument("--exact", action="store_true", help="never sample, however long it takes")
    add_file_options(info)

    convert = commands.add_parser("convert", help="write a hypergraph in another format")
    convert.add_argument("file", metavar="FILE", help=_FILE_HELP)
    add_file_options(convert)
    _add_output_options(convert)

    generator = commands.add_parser("generate", help="write a random hypergraph")
    _add_generator_options(generator)
    _add_output_options(generator)

    for parser, handle in ((info, _info), (convert, _convert), (generator, _generate)):
        parser.add_argument("--json", action="store_true", help="print one JSON object")
        parser.set_defaults(handle=handle)


def _add_generator_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("family", choices=FAMILIES, help=", ".join(FAMILIES.values()))
    add("--nodes", type=int, required=True, metavar="N")
    add("--edges", type=int, required=True, metavar="M")
    add("--hyperdegree", type=float, metavar="K", help=f"er: the mean ({Recipe.hyperdegree})")
    add("--exponent", type=float, metavar="L", help=f"sf: of either sign ({Recipe.exponent})")
    add("--largest-size", type=int, metavar="S", help=f"sf: of a hyperedge ({Recipe.largest_size})")
    add("--size", type=int, metavar="S", help=f"uf: of every hyperedge ({Recipe.size})")
    add("--seed", type=int, default=0, help="the random seed (0)")
    add("--whole", action="store_true", help="keep every node, not only the largest component")


def _add_output_options(parser: argparse.ArgumentParser) -> None:
    meaning = ".json is HIF, .csv a membership table and .txt a list; add .gz to compress"
    add = parser.add_argument
    add("-o", "--output", type=Path, required=True, metavar="OUT", help=meaning)
    add("--to", choices=writing.EXTENSIONS, help="the format, whatever the extension")


def _info(args: argparse.Namespace) -> None:
    hypergraph = load_file(args.file, args)
    effort = math.inf if args.exact else measures.EFFORT
    # Ctrl-C cannot interrupt a kernel, but it can interrupt a thread that waits for one.
    with ThreadPool(1) as pool:
        found = pool.apply(measures.measure, (hypergraph, effort))
    if args.json:
        print(json.dumps(asdict(found)))
        return
    for key, measure in measures.MEASURES.items():
        print(f"{measure.title:<18}{found.shown(key)}")


def _convert(args: argparse.Namespace) -> None:
    format = args.to or writing.format_of(args.output)
    _save(load_file(args.file, args), format, args)


def _generate(args: argparse.Namespace) -> None:
    format = args.to or writing.format_of(args.output)
    names = (name for own in OWN_SETTINGS.values() for name in own)
    settings = {name: value for name in names if (value := getattr(args, name)) is not None}
    whole = generate(
        args.family, args.nodes, args.edges, random_seed=args.seed, whole=True, **settings
    )
    _save(whole if args.whole else _largest_component(whole), format, args)


def _largest_component(whole: Hypergraph) -> Hypergraph:
    cut = largest_component(whole)
    _print_notices(
        f"Kept the largest component: {cut.node_count:,} of {whole.node_count:,} nodes are left."
    )
    return cut


def _save(hypergraph: Hypergraph, format: str, args: argparse.Namespace) -> None:
    _print_notices(*writing.save(hypergraph, args.output, format))
    nodes = int((hypergraph.hyperdegrees > 0).sum()) if format == "list" else hypergraph.node_count
    edges = hypergraph.hyperedge_count
    if args.json:
        print(json.dumps({"output": str(args.output), "nodes": nodes, "hyperedges": edges}))
    else:
        print(f"Wrote {nodes:,} nodes and {edges:,} hyperedges to {args.output} ({format}).")


def _show_download(done: int, total: int) -> None:
    if sys.stderr.isatty() or done == total:
        end = "\n" if done == total else "\r"
        print(f"Downloaded {done / 1000:,.0f} of {total / 1000:,.0f} kB", end=end, file=sys.stderr)


def _print_notices(*lines: str) -> None:
    for line in lines:
        print(line, file=sys.stderr)
