"""The command that plans a campaign."""

import argparse
from pathlib import Path
from typing import Any

from hdpso_core.campaigns.terms import PEOPLE_TERMS
from hdpso_core.cli.data import add_file_options, load_file
from hdpso_core.cli.progress import add_worker_options, finish_and_show, tell
from hdpso_core.errors import InputError
from hdpso_core.results.exporting import export_study
from hdpso_core.studies.execution import Execution
from hdpso_core.studies.kinds.campaign import Campaign
from hdpso_core.studies.records import SavedStudy
from hdpso_core.studies.store import Store

_FORMS = ".html (a one-page brief), .xlsx or .csv (the list with your columns), or .hdpso"
_WHO = {
    "exclude": "do not ask these, or they have said no; they can still be reached",
    "include": "ask these for certain; they may decline",
    "confirmed": "these have said yes",
    "already": "these are on board from the start, at no cost",
    "audience": "only these count; the others still pass it on",
    "seeds": "judge this list, and search for none",
    "earlier": "keep as much of this list as does about as well",
}


def register(commands: Any) -> None:
    about = "whom to ask for the best expected reach, why them, and what can go wrong"
    parser = commands.add_parser("campaign", help=about, description=about, allow_abbrev=False)
    parser.set_defaults(handle=_campaign)
    add = parser.add_argument
    add("file", metavar="FILE", help="a path, a sample or a data set")
    add("-k", type=int, help="ask at most so many")
    add("--budget", type=float, metavar="B", help="spend at most so much")
    add("--cost", metavar="COLUMN", help="what each person costs")
    add("-p", required=True, metavar="P|LOW:HIGH", help="the share of a group that wins all of it")
    add("--decline", type=float, default=0.0, metavar="CHANCE", help="that one asked says no (0)")
    add("--rounds", type=int, metavar="N", help="count only those reached by this round")
    add("--quota", action="append", metavar="COLUMN=N", help="ask so many from each of its values")
    people = parser.add_argument_group(
        "people", "WHO is labels or names with commas, or COLUMN=VALUE. Each flag may be repeated."
    )
    for term in PEOPLE_TERMS:
        people.add_argument(f"--{term}", action="append", metavar="WHO", help=_WHO[term])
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
    terms = ("budget", "cost", "decline", "rounds", "quota", "time_limit", *PEOPLE_TERMS)
    study = Campaign.checked(
        *(load_file(args.file, args), args.k, args.p),
        random_seed=args.seed,
        **{term: getattr(args, term) for term in terms},
    )
    execution = Execution(study, Store() if args.save else None)
    try:
        finish_and_show(execution, args)
    finally:
        for path in args.output if execution.done else ():
            export_study(SavedStudy(study.plan.question, study, execution.done), path)
            tell(f"Wrote {path}.")


def _check_writable(path: Path, source: str) -> None:
    """Before the search, and not after it."""
    if path.suffix.lower() not in (".html", ".htm", ".xlsx", ".csv", ".tex", ".hdpso"):
        raise InputError(f"The name “{path.name}” picks no format. End it in {_FORMS}.")
    if not path.parent.is_dir():
        raise InputError(f"{path} cannot be written: there is no folder {path.parent}.")
    if path.resolve() == Path(source).resolve():
        raise InputError(f"{path} is the file that is read. Give the list another name.")
