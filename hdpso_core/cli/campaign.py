"""The command that plans a campaign."""

import argparse
from pathlib import Path
from typing import Any

from hdpso_core.campaigns.terms import PEOPLE_TERMS, TERMS
from hdpso_core.cli.data import add_file_options, load_file
from hdpso_core.cli.progress import add_worker_options, finish_and_show, tell
from hdpso_core.errors import InputError
from hdpso_core.results.exporting import export_study
from hdpso_core.results.repeating import flag
from hdpso_core.studies.executing.execution import Execution
from hdpso_core.studies.kinds.campaign import Campaign
from hdpso_core.studies.storage.records import SavedStudy
from hdpso_core.studies.storage.store import Store

_FORMS = ".html (a one-page brief), .xlsx or .csv (the list with your columns), or .hdpso"


def register(commands: Any) -> None:
    """Add the command, with a flag for each declared term."""
    about = "whom to ask for the best expected reach, why them, and what can go wrong"
    parser = commands.add_parser("campaign", help=about, description=about, allow_abbrev=False)
    parser.set_defaults(handle=_campaign)
    add = parser.add_argument
    add("file", metavar="FILE", help="a path, a sample or a data set")
    people = parser.add_argument_group(
        "people",
        "WHO is ids, names or e-mail addresses, with commas or on lines, or else COLUMN=VALUE. "
        "Each flag may be repeated.",
    )
    for name, term in TERMS.items():
        (people if name in PEOPLE_TERMS else parser).add_argument(
            flag(name),
            action="append" if term.repeated else "store",
            type=term.parse,
            metavar=term.metavar,
            help=f"{term.title}. {term.help}",
        )
    parser.set_defaults(decline=0.0)
    add("--seed", type=int, default=0, help="the random seed (0)")
    add("--time-limit", type=float, metavar="SECONDS", help="for the search")
    add("-o", "--output", type=Path, action="append", default=[], metavar="FILE", help=_FORMS)
    add("--json", action="store_true", help="print one JSON object")
    add("--save", action="store_true", help="keep it in the history")
    add_worker_options(parser)
    add_file_options(parser)


def _campaign(args: argparse.Namespace) -> None:
    for path in args.output:
        _check_writable(path, args.file)
    study = Campaign.checked(
        load_file(args.file, args),
        random_seed=args.seed,
        time_limit=args.time_limit,
        **{name: getattr(args, name) for name in TERMS},
    )
    execution = Execution(study, Store() if args.save else None)
    try:
        finish_and_show(execution, args)
    finally:
        for path in args.output if execution.done else ():
            export_study(SavedStudy(study.plan.question, study, execution.done), path)
            tell(f"Wrote {path}.")


def _check_writable(path: Path, source: str) -> None:
    """Refuse a bad name for the output now, and not after the search."""
    if path.suffix.lower() not in (".html", ".htm", ".xlsx", ".csv", ".tex", ".hdpso"):
        raise InputError(f"The name “{path.name}” picks no format. End it in {_FORMS}.")
    if not path.parent.is_dir():
        raise InputError(f"{path} cannot be written: there is no folder {path.parent}.")
    if path.resolve() == Path(source).resolve():
        raise InputError(f"{path} is the file that is read. Give the list another name.")
