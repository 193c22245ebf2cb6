"""The commands on saved work: history, resume, export and import."""

import argparse
import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from hdpso_core.cli.progress import add_worker_options, finish_and_show, show
from hdpso_core.results.exporting import FORMS, export_study
from hdpso_core.results.overviews import history_table
from hdpso_core.sources.loading import file_bytes
from hdpso_core.studies.executing.execution import Execution
from hdpso_core.studies.storage.records import import_file
from hdpso_core.studies.storage.store import Store


def register(commands: Any) -> None:
    """Add these commands to argparse's subparsers."""
    history = commands.add_parser("history")
    resume = commands.add_parser("resume")
    export = commands.add_parser("export")
    import_ = commands.add_parser("import")
    history.add_argument("study", type=int, nargs="?", help="its number")
    for parser in (resume, export):
        parser.add_argument("study", type=int, help="its number in `hdpso history`")
    add_worker_options(resume)
    export.add_argument("-o", "--output", type=Path, required=True, help=FORMS)
    import_.add_argument("file", type=Path)
    for parser, handle in (
        (history, _history),
        (resume, _resume),
        (export, _export),
        (import_, _import),
    ):
        parser.add_argument("--json", action="store_true", help="print one JSON object")
        parser.set_defaults(handle=handle)


def _history(args: argparse.Namespace) -> None:
    if args.study is not None:
        saved = Store().open(args.study)
        show(saved.study, saved.done, args.json)
        return
    listings = Store().listings()
    if args.json:
        print(json.dumps({"studies": [asdict(each) for each in listings]}, default=str))
    else:
        print(
            history_table(listings).to_text() if listings else "Nothing is saved yet. Use --save."
        )


def _resume(args: argparse.Namespace) -> None:
    store = Store()
    saved = store.open(args.study)
    finish_and_show(Execution(saved.study, store, args.study, saved.done), args)


def _export(args: argparse.Namespace) -> None:
    export_study(Store().open(args.study), args.output)
    print(json.dumps({"output": str(args.output)}) if args.json else f"Wrote {args.output}.")


def _import(args: argparse.Namespace) -> None:
    study_id = Store().add_saved(import_file(file_bytes(args.file), args.file.name))
    print(json.dumps({"study": study_id}) if args.json else f"Saved as study {study_id}.")
