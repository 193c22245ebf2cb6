"""Writes a study to a file, in the form that the file's extension picks."""

from pathlib import Path

from hdpso_core.errors import InputError
from hdpso_core.results.findings import findings, tables_of
from hdpso_core.results.kinds import presentation_of
from hdpso_core.results.repeating import hif_name
from hdpso_core.sources import writing
from hdpso_core.studies.storage.records import SavedStudy, export_file

FORMS = (
    ".hdpso (the whole study), .html (a report), .csv or .tex (its main table), .xlsx (a "
    "campaign's list), or .hif.json (its hypergraph)"
)


def export_study(saved: SavedStudy, path: Path) -> None:
    """Write what `exported` gives to this path."""
    writing.write_file(path, exported(saved, path.name))


def exported(saved: SavedStudy, file_name: str) -> bytes:
    """The contents that a file of this name would get."""
    extension = Path(file_name).suffix.lower()
    extension = ".html" if extension == ".htm" else extension
    if own := presentation_of(saved.study.plan.kind).exports.get(extension):
        return own(saved)
    if extension == ".hdpso":
        return export_file(saved)
    if extension == ".html":
        from hdpso_core.results.report import report_html  # Its figures are slow to import.

        return report_html(saved).encode()
    if extension in (".csv", ".tex"):
        found = findings(saved.study, saved.done)
        if not (table := next(iter(tables_of(found).values()), None)):
            raise InputError(f"There is no table to write. {found.answer}")
        return table.to_csv() if extension == ".csv" else table.to_latex().encode()
    if file_name.lower().endswith(".hif.json"):
        by_file_name = {hif_name(each): each for each in saved.study.hypergraphs.values()}
        if len(by_file_name) > 1 and file_name not in by_file_name:
            raise InputError(
                f"This study has several hypergraphs. Name one of: {', '.join(by_file_name)}."
            )
        return writing.write(by_file_name.get(file_name, next(iter(by_file_name.values()))), "hif")
    raise InputError(f"The name “{file_name}” picks no format. End it in {FORMS}.")
