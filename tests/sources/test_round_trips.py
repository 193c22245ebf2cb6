"""Random hypergraphs, written in each layout, are read back whole or asked about."""

import io
import json
import random
from itertools import zip_longest

import networkx as nx
import pytest

from hdpso_core.sources.reading import LayoutInDoubtError, read
from tests.sources.test_workbook import workbook

PEOPLE = [
    f"{first} {last}" for first in ("Ana", "Bo", "Zoë", "Di") for last in ("Li", "O'Neil", "Yu")
]
CLUBS = ["Chess", "Art", "Year 9 choir", "Robots", "Rowing", "Debate", "Film", "Judo"]


def random_groups(rng):
    """Groups overlap and differ in size, or else no reader could tell some layouts apart."""
    people = rng.sample(PEOPLE, rng.randint(5, len(PEOPLE)))
    names = rng.sample(CLUBS, rng.randint(3, len(CLUBS)))
    groups = {name: rng.sample(people, rng.randint(1, 5)) for name in names}
    return groups | {names[0]: people[:4], names[1]: people[2:5]}


def csv(rows, mark=","):
    return "\n".join(mark.join(f'"{c}"' if mark in str(c) else str(c) for c in row) for row in rows)


def pairs(groups):
    return [(person, name) for name, members in groups.items() for person in members]


def own(groups):
    return {p: [name for name in groups if p in groups[name]] for p, _ in pairs(groups)}


def marks(groups):
    return [[int(name in clubs) for name in groups] for clubs in own(groups).values()]


def roster(groups):
    width = max(map(len, own(groups).values()))
    rows = [[*p.split(), 7, *clubs, *[""] * width][: 3 + width] for p, clubs in own(groups).items()]
    return csv([["First name", "Surname", "Year", *(f"Club {n + 1}" for n in range(width))], *rows])


def form(groups):
    rows = [
        ["1 May", f"{at}@x.org", p, ", ".join(c)] for at, (p, c) in enumerate(own(groups).items())
    ]
    return csv([["Timestamp", "Email", "Your name", "Which clubs?"], *rows])


def pajek(groups):
    vertices = [*own(groups), *groups]
    lines = [f"*Vertices {len(vertices)} {len(own(groups))}"]
    lines += [f'{at} "{label}"' for at, label in enumerate(vertices, 1)] + ["*Edges"]
    return "\n".join(
        lines + [" ".join(str(vertices.index(v) + 1) for v in x) for x in pairs(groups)]
    )


def network(write):
    def written(groups):
        graph, saved = nx.Graph(pairs(groups)), io.BytesIO()
        nx.set_node_attributes(graph, {v: int(v in groups) for v in graph}, "bipartite")
        write(graph, saved)
        return saved.getvalue()

    return written


LAYOUTS = {
    "list": lambda g: csv(g.values()),
    "list with names": lambda g: "\n".join(f"{name}: {', '.join(g[name])}" for name in g),
    "names first": lambda g: csv([name, *g[name]] for name in g),
    "weights last": lambda g: csv([*members, 1 / len(members)] for members in g.values()),
    "columns": lambda g: csv([g, *zip_longest(*g.values(), fillvalue="")], ";"),
    "memberships": lambda g: csv([("Student", "Club"), *pairs(g)], "\t"),
    "unknown headers": lambda g: csv([("Wer", "Wo"), *pairs(g)]),
    "no header": lambda g: csv(pairs(g)),
    "source and target": lambda g: csv([("Source", "Target"), *pairs(g)]),
    "ratings": lambda g: csv((*pair, at % 5 + 0.5) for at, pair in enumerate(pairs(g))),
    "ids": lambda g: csv(
        [("Name", "Staff no", "Team"), *((p, f"E{PEOPLE.index(p)}", name) for p, name in pairs(g))]
    ),
    "groups": lambda g: csv([("Club", "Members"), *((name, "; ".join(g[name])) for name in g)]),
    "roster": roster,
    "form": form,
    "matrix": lambda g: csv([("", *g), *((p, *m) for p, m in zip(own(g), marks(g), strict=True))]),
    "sheets": lambda g: workbook(**{n: [["Name", "Year"], *([p, 7] for p in g[n])] for n in g}),
    "Pajek": pajek,
    "DL": lambda g: "\n".join(
        [f"DL NR={len(own(g))} NC={len(g)}", "ROW LABELS:", *own(g), "DATA:", csv(marks(g), " ")]
    ),
    "KONECT": lambda g: "% bip unweighted\n" + csv(pairs(g), "\t"),
    "GraphML": network(nx.write_graphml),
    "GEXF": network(nx.write_gexf),
    "GML": network(nx.write_gml),
    "gene sets": lambda g: csv(([name, "http://x.org/", *g[name]] for name in g), "\t"),
    "Scopus": lambda g: csv([("Authors", "Title", "EID"), *(("; ".join(g[n]), "T", n) for n in g)]),
    "hypergraphx": lambda g: json.dumps([{"type": "edge", "interaction": m} for m in g.values()]),
}


def shown(reading):
    graph = reading.hypergraph
    return sorted(sorted(graph.names_of(graph.members(e))) for e in range(graph.hyperedge_count))


@pytest.mark.parametrize("layout", LAYOUTS)
def test_it_is_read_back_whole_or_the_right_reading_is_offered(layout):
    for random_seed in range(2 if layout == "sheets" else 25):
        groups = random_groups(random.Random(random_seed))
        content = LAYOUTS[layout](groups)
        data = content if isinstance(content, bytes) else content.encode()
        try:
            readings = [read(data, "file")]
        except LayoutInDoubtError as doubt:
            readings = [read(data, "file", each.options) for each in doubt.candidates]
        assert sorted(map(sorted, groups.values())) in map(shown, readings), content
