"""Writes the command, and the Python script, that repeat a study."""

import keyword
import re
import shlex
from collections.abc import Iterator, Mapping
from typing import Any

from hdpso_core.cascade.models.model import Model
from hdpso_core.cascade.models.registry import DEFAULT_MODEL, as_model, threshold_in
from hdpso_core.hypergraph import Hypergraph, Origin
from hdpso_core.sources.loading import is_known
from hdpso_core.studies.arguments import several
from hdpso_core.studies.plan import Study
from hdpso_core.studies.runs.outside import FUNCTION


def flag(name: str) -> str:
    """The command line's flag for an argument of Python, such as -k or --time-limit."""
    return f"-{name}" if len(name) == 1 else "--" + name.replace("_", "-")


def hif_name(hypergraph: Hypergraph) -> str:
    """The name of the file in which a hypergraph is exported beside a study."""
    return re.sub(r"[^\w.]+", "-", hypergraph.name).lstrip("-.") + ".hif.json"


def _origins(study: Study) -> dict[str, Origin | None]:
    """The file that each hypergraph was read from, or None if it must be exported, as if pasted.

    One command reads all its files with the same options. If they differ, those with options must
    be exported too.
    """
    origins = {
        name: Origin(name) if is_known(each) else each.origin
        for name, each in study.hypergraphs.items()
    }
    if len({repr(dict(each.options) if each else {}) for each in origins.values()}) == 1:
        return origins
    return {name: None if each and each.options else each for name, each in origins.items()}


def needed_exports(study: Study) -> list[Hypergraph]:
    """The hypergraphs that must be exported to repeat the study, as no file of theirs is known."""
    return [study.hypergraphs[name] for name, origin in _origins(study).items() if origin is None]


def how_to_get(hypergraph: Hypergraph) -> str:
    """Tells a report's reader where one of the `needed_exports` comes from."""
    name = hif_name(hypergraph)
    return (
        f"{name} is the hypergraph as HIF. The dashboard offers it under this result, and "
        f"“hdpso export NUMBER -o {name}” writes it from the study of that number in the history."
    )


def _sources(study: Study) -> dict[str, Origin]:
    """The file from which the command or the script reads each hypergraph."""
    return {
        name: origin or Origin(hif_name(study.hypergraphs[name]))
        for name, origin in _origins(study).items()
    }


def _pair(name: str, value: object) -> list[str]:
    """A flag and its value. They are joined by = where the value would look like a flag."""
    text = ",".join(map(str, value)) if isinstance(value, list) else str(value)
    return [f"{flag(name)}={text}"] if text.startswith("-") else [flag(name), text]


def _words(name: str, value: Any) -> Iterator[str]:
    """The flags for an argument of Python. A tuple is a flag that is repeated."""
    if isinstance(value, bool):
        yield flag(name if value else f"no_{name}")
    elif isinstance(value, tuple):
        for each in value:
            yield from _pair(name, each)
    elif name == "parameters":
        for method, own in value.items():
            yield from _words("set", tuple(f"{method}.{key}={each}" for key, each in own.items()))
    elif isinstance(value, Mapping):
        for key, each in value.items():
            yield from _pair(name, f"{key}={','.join(map(str, each))}")
    else:
        yield from _pair("seed" if name == "random_seed" else name, value)


def _model_options(p: Any) -> dict[str, Any]:
    """The flags for a model, or for several that differ only in p."""
    models = [as_model(each) for each in several(p)]
    first, thresholds = models[0], [threshold_in(model) for model in models]
    options = {"model": None if first.name == DEFAULT_MODEL else first.name, **first.changed()}
    for name, value in options.items():
        if isinstance(value, Mapping):
            options[name] = tuple(f"{selector}:{own}" for selector, own in value.items())
    return options | {"p": None if None in thresholds else thresholds}


def command_lines(study: Study) -> str:
    """The commands that repeat the study, one a line, or a comment if only Python can."""
    sources = _sources(study)
    lines = []
    for command, names, options in study.plan.calls():
        if obstacle := _why_no_command(options):
            return f"# {obstacle}. Python repeats this study."
        if _has_model(options):
            options |= _model_options(options["p"])
        fewer_runs = options.pop("fewer_runs", None) or {}  # It has no flag.
        lines.append(_command(command, [sources[name] for name in names], options))
        lines += [
            f"# This study made only the first {count} runs of {method}."
            for method, count in fewer_runs.items()
            if count < options["runs"]
        ]
    return "\n".join(lines)


def _has_model(options: dict[str, Any]) -> bool:
    return any(isinstance(each, Model) for each in several(options.get("p")))


def _why_no_command(options: dict[str, Any]) -> str | None:
    if isinstance(options.get("methods"), Mapping):
        return "Competitors under titles of your own have no flags"
    if isinstance(options.get("method"), Mapping):
        return "A function of your own has no flags"
    if _has_model(options):
        but_for_p = {repr(as_model(each).to_json() | {"p": None}) for each in several(options["p"])}
        if len(but_for_p) > 1:
            return "One command takes one model"
    return None


def _command(command: str, sources: list[Origin], options: dict[str, Any]) -> str:
    words = ["hdpso", command]
    for source in sources:
        # A file whose name starts with a hyphen would be taken for a flag.
        words.append(f"./{source.file}" if source.file.startswith("-") else source.file)
    reading = {
        name: tuple(value) if isinstance(value, list) else value
        for name, value in sources[0].options.items()
    }
    for name, value in (options | reading).items():
        if value is not None:
            words += _words(name, value)
    return shlex.join(words)


class _Code(str):
    """Text that `repr` gives without quotes, so that it stands in a script as code."""

    def __repr__(self) -> str:
        return str(self)


def _called(function: str, *first: object, **named: object) -> _Code:
    given = [f"{name}={value!r}" for name, value in named.items() if value is not None]
    return _Code(f"hd.{function}({', '.join([*map(repr, first), *given])})")


def python_lines(study: Study) -> str:
    """A script that repeats the study."""
    calls, sources = study.plan.calls(), _sources(study)
    loads = [_called("load", sources[n].file, **sources[n].options) for n in calls[0].hypergraphs]
    lines = ["import hdpso_core as hd", "", f"source = {loads if len(loads) > 1 else loads[0]}"]
    for command, _, options in calls:
        if isinstance(methods := options.get("methods"), dict):
            own = {title: _identifier(title) for title, each in methods.items() if each == FUNCTION}
            lines += [f"# {name} is your own function." for name in own.values()]
            options["methods"] = methods | own
        if isinstance(options.get("method"), dict):
            options["method"] = _identifier(next(iter(options["method"])))
            lines.append(f"# {options['method']} is your own function.")
        if "p" in options:
            options["p"] = _as_code(options["p"])
        repeats = 1
        if command == "run":  # Unlike its command, the function makes only one run.
            repeats = options.pop("runs") or 1
        for repeat in range(repeats):
            given = options | {"random_seed": options["random_seed"] + repeat}
            lines.append(f"print({_called(command, _Code('source'), **given)})")
    return "\n".join(lines)


def _as_code(p: Any) -> Any:
    if isinstance(p, list):
        return [_as_code(each) for each in p]
    return _Code(f"hd.{p!r}") if isinstance(p, Model) else p


def _identifier(title: str) -> _Code:
    """A name in Python for the user's function that has this title."""
    name = re.sub(r"\W+", "_", title.lower(), flags=re.ASCII).strip("_")
    usable = name.isidentifier() and not keyword.iskeyword(name) and name not in ("hd", "source")
    return _Code(name if usable else f"my_{name}")
