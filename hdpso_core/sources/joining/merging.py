"""Reading the tables of a plan, and putting what they give into one hypergraph."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from hdpso_core.hypergraph import Hypergraph, name_in
from hdpso_core.sources.detection.columns import Column
from hdpso_core.sources.detection.people import display_columns, identify, is_roster
from hdpso_core.sources.formats.builder import Builder, numbered_apart
from hdpso_core.sources.formats.group_facts import KIND
from hdpso_core.sources.formats.people import People
from hdpso_core.sources.formats.rows import RowRules, table_rows
from hdpso_core.sources.joining.matching import Directory, Memberships, Plan
from hdpso_core.sources.joining.parts import Part
from hdpso_core.sources.options import ReadOptions
from hdpso_core.sources.outcome import quoted
from hdpso_core.sources.parsing.headers import family
from hdpso_core.sources.tabular import read_as
from hdpso_core.wording import counted, people

Facts = dict[str, dict[str, Any]]


class Merger:
    """Fills a `builder` from a plan. `gave` then says what came from each table, by its name."""

    def __init__(self, plan: Plan, options: ReadOptions) -> None:
        self.builder = Builder(replace(options, transpose=None))
        self.gave: dict[str, str] = {}
        self._plan = plan
        self._people: Facts = {}
        self._left_out: set[str] = set()
        self._names: dict[tuple[str, str], str] = {}  # By a group's header and name, its new name.
        self._taken: set[str] = set()
        self._left_out_groups: dict[Directory, set[str]] = {}

    def merge(self) -> None:
        """Reads every table. People come first, since one who is left out leaves all groups."""
        plan = self._plan
        for directory in plan.people:
            self._add_people(directory)
        graphs = {table: self._read(table) for table in plan.memberships}
        labels = {table: self._match_people(table, graph) for table, graph in graphs.items()}
        of_groups = {directory: self._read_groups(directory, graphs) for directory in plan.groups}
        for table, graph in graphs.items():
            serving = {each: facts for each, facts in of_groups.items() if table in each.serves}
            self._add_groups(table, graph, labels[table], serving)
        staying = {label: own for label, own in self._people.items() if label not in self._left_out}
        self.builder.add_nodes(staying)
        self.builder.attributes = {label: own for label, own in staying.items() if own}

    def _add_people(self, directory: Directory) -> None:
        table, key = directory.part.table, directory.key
        if len(directory.part.all_values(key)) < len(table.body):  # Namesakes need their ids.
            key = identify(table, key[0], [], keeps_column=False).key
        name = display_columns(table, key, table.columns)
        part = directory.part
        facts, counting = self._facts(part, key, name)
        known = self._known_as(facts)
        for label, own in facts.items():
            self._add_facts(known.get(label, label), own)
        self._left_out |= {known.get(label, label) for label in facts.keys() - counting}
        self.gave[part.name] = f"facts about {people(len(counting))}{_columns(facts)}"

    def _read(self, table: Memberships) -> Hypergraph:
        part, options = table.part, table.candidate.options
        graph, notices = _read_whole(part, options)
        self._notice(part, [*table.candidate.notices, *notices])
        source = f" from {quoted(options.edge_column)}" if options.edge_column else ""
        groups = counted(graph.hyperedge_count, "group")
        self.gave[part.name] = f"{groups}{source}, with {people(graph.node_count)}"
        return graph

    def _match_people(self, table: Memberships, graph: Hypergraph) -> list[str]:
        """The label that each of the table's nodes has in the joined hypergraph."""
        part, candidate = table.part, table.candidate
        known = self._known_as(graph.labels)
        labels = [known.get(label, label) for label in graph.labels]
        if self._plan.people and (unmatched := [x for x in graph.labels if x not in known]):
            sheets = quoted(tuple(directory.part.name for directory in self._plan.people))
            self.builder.notice(
                f"{people(len(unmatched))} in “{part.name}” matched no single row of {sheets}, "
                f"such as “{unmatched[0]}”, and got no facts from there."
            )
        for label, old in zip(labels, graph.labels, strict=True):
            self._add_facts(label, graph.node_attributes.get(old, {}))
        if _has_rules(part) and candidate.people and is_roster(candidate.table, candidate.people):
            # This is their own table, so whoever a rule leaves out of it leaves every group.
            everyone = _read_whole(part, replace(candidate.options, where=(), without=()))[0]
            known = self._known_as(everyone.labels)
            for gone in sorted(set(everyone.labels) - set(graph.labels)):
                label = known.get(gone, gone)
                self._add_facts(label, everyone.node_attributes.get(gone, {}))
                self._left_out.add(label)
        return labels

    def _read_groups(self, directory: Directory, graphs: dict[Memberships, Hypergraph]) -> Facts:
        """The facts in a table of groups, by the groups' names."""
        part = directory.part
        facts, counting = self._facts(part, directory.key, _name_column(directory))
        used = {name for table in directory.serves for name in graphs[table].edge_names or ()}
        if empty := [name for name in facts if name not in used]:
            self._notice(
                part, [f"{counted(len(empty), 'group')} had no members, such as “{empty[0]}”."]
            )
        self._left_out_groups[directory] = facts.keys() - counting
        if unlisted := sorted(used - facts.keys()):
            count = counted(len(unlisted), "group")
            self._notice(part, [f"{count} matched no row here, such as “{unlisted[0]}”."])
        self.gave[part.name] = f"facts about {counted(len(used & counting), 'group')}"
        self.gave[part.name] += _columns(facts)
        return facts

    def _add_groups(
        self,
        table: Memberships,
        graph: Hypergraph,
        labels: list[str],
        directories: Mapping[Directory, Facts],
    ) -> None:
        """Adds a table's groups. Two tables share a group if they have it under the same header."""
        header = " ".join(family(title) for title in table.candidate.options.edge_column)
        names = numbered_apart([graph.edge_name(edge) for edge in range(graph.hyperedge_count)])
        for edge, name in enumerate(names):
            if any(name in self._left_out_groups[directory] for directory in directories):
                continue
            facts = dict(graph.edge_attributes[edge]) if graph.edge_attributes else {}
            shown = name
            for directory, known in directories.items():
                facts |= known.get(name, {})
                if directory.key[0].kind != "words":  # An id says little to a reader.
                    shown = name_in(known.get(name, {})) or shown
            if directories:
                facts.pop("name", None)
            if len(self._plan.memberships) > 1 and KIND.casefold() not in map(str.casefold, facts):
                facts[KIND] = table.part.name
            shared = header if graph.edge_names and header else table.part.name
            own = self._name((shared, name), shown, table.part)
            members = (labels[node] for node in graph.members(edge).tolist())
            self.builder.add_members(
                [label for label in members if label not in self._left_out], own
            )
            self.builder.edge_attributes[own] = facts | self.builder.edge_attributes.get(own, {})

    def _name(self, key: tuple[str, str], wanted: str, part: Part) -> str:
        """The group's name in the joined hypergraph, with its table's added if that is taken."""
        if key not in self._names:
            if wanted in self._taken:
                wanted = f"{wanted[:800]} ({part.name[:60]})"
            while wanted in self._taken:
                wanted = f"{wanted} ({key[1][:30]})"
            self._names[key] = wanted
            self._taken.add(wanted)
        return self._names[key]

    def _facts(self, part: Part, key: list[Column], name: list[Column]) -> tuple[Facts, set[str]]:
        """The other columns of each row, by what the `key` holds, and the keys that count.

        Those who are left out keep their facts here, as other tables may know them by one.
        """
        table, builder = part.table, Builder()
        options = replace(table.options, node_column=table.names_of(key), edge_column=())
        options = options.filled(name_column=table.names_of(name))
        people = People(table.header, options, [column.at for column in key], set())
        rules, every_row = RowRules(table.header, options), replace(options, where=(), without=())
        facts: Facts = {}
        counting = set()
        for cells in table_rows(part.grid, every_row, builder, max(people.width, rules.width)):
            if label := people.add_row(cells):
                facts[label] = {}
                if rules.keep(cells):
                    counting.add(label)
        rules.report(builder)
        people.add_facts_to(builder)
        self._notice(part, builder.notices)
        return facts | builder.attributes, counting

    def _known_as(self, labels: Collection[str]) -> dict[str, str]:
        """For each of these labels that is a known person, the label that they were given first.

        If under half are known by their label, they are matched by one fact, such as an e-mail
        address.
        """
        best = {label: label for label in labels if label in self._people}
        if 2 * len(best) >= len(labels):
            return best
        owners: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
        wanted = set(labels)
        for label, own in self._people.items():
            for column, value in own.items():
                if value in wanted:
                    owners[column][value].append(label)
        for by_value in owners.values():
            single = {value: own[0] for value, own in by_value.items() if len(own) == 1}
            if len(single) > len(best) and 4 * len(single) > len(labels):
                best = single
        return best

    def _add_facts(self, label: str, facts: Mapping[str, Any]) -> None:
        """Adds to what is known of a person. Where two tables disagree, the first stands."""
        own = self._people.setdefault(label, {})
        own |= {column: value for column, value in facts.items() if column not in own}

    def _notice(self, part: Part, notices: Collection[str]) -> None:
        for notice in (*part.notices, *notices):
            self.builder.notice(f"In “{part.name}”: {notice}")


def _read_whole(part: Part, options: ReadOptions) -> tuple[Hypergraph, list[str]]:
    """A table of memberships and its notices. Alike labels are merged only once all are known."""
    builder = Builder(replace(options, merge_alike=False), is_part=True)
    return read_as(part.grid, part.name, options, [], builder).hypergraph, list(builder.notices)


def _has_rules(part: Part) -> bool:
    return bool(part.table.asked.where or part.table.asked.without)


def _name_column(directory: Directory) -> list[Column]:
    """The column that says what to call the groups of a table of groups, if any does."""
    columns = (column for column in directory.part.table.columns if column not in directory.key)
    return [each for each in columns if each.title.casefold().endswith(("name", "title"))][:1]


def _columns(facts: Facts) -> str:
    titles = Counter(title for own in facts.values() for title in own if title != "name")
    return f" ({', '.join(list(titles)[:8])})" if titles else ""
