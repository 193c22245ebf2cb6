"""Readings and notices for those who know people and groups, but no hypergraphs or flags."""

import re

import numpy as np

from hdpso_core.sources.reading import Reading
from hdpso_core.ui.text import plain
from hdpso_core.wording import counted, listed, people

_FLAGS = re.compile(r" \((else )?--[\w ,-]+\)")
_WORDS = {"node": "person", "nodes": "people", "hyperedge": "group", "hyperedges": "groups"}
# What is in quotes is the user's own text, and a path in JSON such as nodes[3] is a quotation too.
_JARGON = re.compile(r'“[^”]*”|"[^"]*"|\b(?:node|hyperedge)s?\b(?![\[.]\w)', re.IGNORECASE)
_MOST_GROUPS = 4


def plainly(message: str) -> str:
    """The reader's message as Markdown, less the flags, for which the page has controls."""
    # Markdown would hide the doubled space that a notice may be about.
    return plain(in_plain_words(_FLAGS.sub("", message)).replace("  ", "\xa0\xa0"))


def in_plain_words(text: str) -> str:
    """The text with people and groups in place of nodes and hyperedges."""

    def translated(found: re.Match[str]) -> str:
        word = _WORDS.get(found[0].lower(), found[0])
        return word.capitalize() if found[0][0].isupper() else word

    return text if "HIF:" in text else _JARGON.sub(translated, text)


def summary(reading: Reading) -> str:
    """The size of a reading, such as “600 people in 135 groups”."""
    hypergraph = reading.hypergraph
    part = ", in the first rows" if reading.partial else ""
    return (
        f"{people(hypergraph.node_count)} in {counted(hypergraph.hyperedge_count, 'group')}{part}"
    )


def facts_kept(reading: Reading) -> str:
    """The columns that were kept as facts, as Markdown, or nothing."""
    hypergraph = reading.hypergraph
    kinds = {"people": hypergraph.columns, "groups": hypergraph.edge_columns}
    sentences = [
        f"Facts about {what}: {_first_few([f'“{str(title)[:40]}”' for title in titles], 12)}."
        for what, titles in kinds.items()
        if titles
    ]
    return plain(" ".join(sentences))


def example(reading: Reading) -> str:
    """The groups of one person, who is in several if anyone is, as Markdown."""
    hypergraph = reading.hypergraph
    if not hypergraph.hyperedge_count:
        return ""
    # An early person in three groups makes a better example than the one in most.
    group_counts = hypergraph.hyperdegrees[hypergraph.edge_nodes[:1000]]
    node = int(hypergraph.edge_nodes[np.argmax(np.minimum(group_counts, 3))])
    edges, who = hypergraph.edges_of(node), f"“{hypergraph.names[node][:60]}”"
    if hypergraph.edge_names:
        groups = [f"“{hypergraph.edge_name(edge)[:60]}”" for edge in edges]
        return plain(f"For example, {who} is in {_first_few(groups)}.")
    others = [other for other in hypergraph.members(edges[0]).tolist() if other != node]
    fellow_members = [f"“{name[:60]}”" for name in hypergraph.names_of(others)] or ["nobody else"]
    which = f"{len(edges):,} groups, the first" if len(edges) > 1 else "one group,"
    return plain(f"For example, {who} is in {which} with {_first_few(fellow_members)}.")


def _first_few(words: list[str], most: int = _MOST_GROUPS) -> str:
    return listed([*words[:most], f"{len(words) - most:,} more"] if len(words) > most else words)
