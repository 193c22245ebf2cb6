"""Competitors from outside: a user's function, and a fixed list of seeds. Each is made a method."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import chain, islice
from typing import Any

from numpy.random import Generator

from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph, Indices
from hdpso_core.methods.contract import Method, Problem, Step
from hdpso_core.methods.registry import method_named
from hdpso_core.studies.arguments import label_text
from hdpso_core.wording import counted

Function = Callable[[Hypergraph, int, Any, Generator], Any]

FUNCTION, LIST = "function", "list"


def _absent(*_: object) -> Iterator[Step]:
    raise NotImplementedError


_OUTSIDE = {
    FUNCTION: Method(FUNCTION, FUNCTION, "A function of your own.", _absent, stochastic=True),
    LIST: Method(LIST, LIST, "A fixed list of seeds.", _absent),
}


def titled(title: str, algorithm: str | None) -> Method:
    """The method that runs under this title. With no `algorithm`, the title is a method's name."""
    if algorithm is None:
        return method_named(title)
    return replace(_OUTSIDE.get(algorithm) or method_named(algorithm), title=title)


def name_of(function: Any) -> str:
    """The name of a function, of a `partial`, or of an object that can be called."""
    function = getattr(function, "func", function)
    return str(getattr(function, "__name__", type(function).__name__))


def from_list(title: str, labels: Iterable[object]) -> Method:
    """A method that always gives these labels."""

    def search(problem: Problem, *_: object) -> Iterator[Step]:
        yield Step(checked_seeds(problem, labels, f"The list “{title}” has"))

    return replace(titled(title, LIST), search=search)


def from_function(title: str, function: Function) -> Method:
    """A method that calls a user's function, and checks each answer that it gives."""

    def search(problem: Problem, _: object, rng: Generator, __: object) -> Iterator[Step]:
        try:
            for labels in _answers(function(problem.hypergraph, problem.k, problem.p, rng)):
                yield Step(checked_seeds(problem, labels, f"The function “{title}” gave"))
        except _BadSeedsError:
            raise
        except (Exception, SystemExit) as error:
            raise InputError(
                f"The function “{title}” raised {type(error).__name__}: {error}"
            ) from error

    return replace(titled(title, FUNCTION), search=search)


def _answers(given: Any) -> Iterator[Any]:
    """The seed sets in what a function gave back.

    An iterator of collections gives its best so far again and again. An iterator of labels, such as
    a `map`, is one seed set.
    """
    if not isinstance(given, Iterator):
        return iter([given])
    given = _with_its_return(given)
    first = list(islice(given, 1))
    if first and _is_collection(first[0]):
        return chain(first, given)
    return iter([chain(first, given)])


def _with_its_return(given: Any) -> Iterator[Any]:
    if (last := (yield from given)) is not None:
        yield last


def _is_collection(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)


class _BadSeedsError(InputError):
    pass


def checked_seeds(problem: Problem, labels: Any, who_gave: str) -> Indices:
    """The nodes with these labels, or an error unless they are k different ones."""
    hypergraph, k = problem.hypergraph, problem.k
    if not _is_collection(labels):
        raise _BadSeedsError(f"{who_gave} {labels!r:.60}, where a list of {k} labels was expected.")
    texts = [label_text(label) for label in islice(labels, hypergraph.node_count + 1)]
    if len(texts) != k:
        fault = "too few" if len(texts) < k else "too many"
        raise _BadSeedsError(f"{who_gave} {counted(len(texts), 'label')}, {fault} for k = {k}.")
    if len(set(texts)) < k:
        label = Counter(texts).most_common(1)[0][0]
        raise _BadSeedsError(f"{who_gave} a repeated label, “{label}”. All {k} must differ.")
    try:
        return hypergraph.indices_of(texts)
    except InputError as error:
        raise _BadSeedsError(f"{who_gave} an unknown label. {error}") from None
