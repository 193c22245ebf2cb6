"""A study as a file, whose extension says in which form."""

from pathlib import Path

from hdpso_core.errors import InputError
from hdpso_core.results.findings import findings, tables_of
from hdpso_core.results.report import report_html
from hdpso_core.sources.writing import write_file
from hdpso_core.studies.records import SavedStudy, export_file

FORMS = ".hdpso (the whole study), .html (a report), or .csv or .tex (its main table)"


def export_study(saved: SavedStudy, path: Path) -> None:
    extension = path.suffix.lower()
    if extension == ".hdpso":
        data = export_file(saved)
    elif extension in (".html", ".htm"):
        data = report_html(saved).encode()
    elif extension in (".csv", ".tex"):
        found = findings(saved.study, saved.done)
        if not (table := next(iter(tables_of(found).values()), None)):
            raise InputError(f"There is no table to write. {found.answer}")
        data = table.to_csv() if extension == ".csv" else table.to_latex().encode()
    else:
        raise InputError(f"The name “{path.name}” picks no format. End it in {FORMS}.")
    write_file(path, data)
