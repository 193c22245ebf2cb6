"""The public functions that read and write hypergraphs."""

from __future__ import annotations

import warnings
from typing import Any

from hdpso_core.api.running import Where, as_path
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.sources import loading, writing
from hdpso_core.studies.arguments import checked_hypergraph


def load(source: Any, *, largest_component: bool = False, **options: Any) -> Hypergraph:
    """The hypergraph in `source`. Notices of what was guessed or left out come as warnings.

    `source` is a path; the name of a sample, a data set or a preset; a pandas DataFrame or a NumPy
    array; a list of lists, or a dict from name to members; a SciPy sparse matrix; or a HyperNetX,
    XGI, hypergraphx or bipartite NetworkX object. `largest_component` drops the other components.

    The `options` are the command line's flags for reading, and are worked out where left out. In a
    table, `node_column` says who it is, `name_column` what to call them and `edge_column` their
    groups. Each is a header, a number from 1, or a list of those. `format` names the layout, and
    `merge_alike=True` joins labels that differ only in case or spacing. docs/formats.md has the
    rest. Where the layout is in doubt, an `InputError` lists the options for each likely reading.

    >>> load({"Chess": ["Ana", "Bo", "Cy"], "Choir": ["Bo", "Di"]}).labels
    ('Ana', 'Bo', 'Cy', 'Di')
    """
    reading = loading.load_any(source, {**options, "largest_component": largest_component})
    for notice in reading.notices:
        warnings.warn(notice, stacklevel=2)
    return reading.hypergraph


def save(hypergraph: Hypergraph, path: Where) -> None:
    """Write a hypergraph to `path`, whose extension picks the format.

    `.json` is HIF, which keeps everything, `.csv` a membership table, and `.txt` one hyperedge a
    line. Add `.gz` to compress. What the format cannot hold comes as a warning.

    >>> save(load("davis"), "davis.json")
    """
    for notice in writing.save(checked_hypergraph(hypergraph), as_path(path)):
        warnings.warn(notice, stacklevel=2)
