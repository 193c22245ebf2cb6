"""The columns of a table that are about the person: who it is, what to call them, and facts."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace

from hdpso_core.sources.formats.builder import Builder, check_text
from hdpso_core.sources.limits import SEARCHED_COLUMNS
from hdpso_core.sources.options import ReadOptions
from hdpso_core.sources.parsing.headers import column_names, find_columns, is_total, topic
from hdpso_core.wording import counted, listed

_MOST_CONFLICTING = 0.1  # The share of people whose rows may disagree on what is still a fact.
_FEWEST_FOR_A_CONFLICT = 5  # From so many people on, one of them may always disagree.


def fact_columns(header: list[str], options: ReadOptions, taken: set[int]) -> list[int]:
    """The columns that could hold facts: those with a header and no other role."""
    left_out = taken | set(find_columns(options.skip_column, header))
    return [
        at
        for at, title in enumerate(header[:SEARCHED_COLUMNS])
        if title
        and at not in left_out
        and title.casefold() not in ("weight", "weights", "#")
        and not is_total(title)
    ]


class People:
    """Collects what the rows say of each person. A column with one value for each is a fact."""

    def __init__(
        self, header: list[str], options: ReadOptions, key: list[int], taken: set[int]
    ) -> None:
        """`key` are the columns that tell people apart, and `taken` those that hold groups."""
        self._options, self._key = options, key
        self._name = find_columns(options.name_column, header)
        self._name = [] if self._name == key else self._name
        self._titles = column_names(header, max([*key, *self._name], default=0) + 1)
        self._facts = fact_columns(header, options, taken | ({*key} if len(key) == 1 else set()))
        self._kept = sorted({*self._facts, *self._name})
        self.width = max([*key, *self._kept], default=0) + 1
        self._values: dict[str, list[str]] = {}
        self._repeated: set[str] = set()
        # For each kept column, the people whose rows disagree, with all that those rows say.
        self._variants: dict[int, dict[str, set[str]]] = defaultdict(dict)

    def add_row(self, cells: list[str]) -> str:
        """Takes in a row of at least `width` cells, and returns its person's label, if any."""
        if len(self._key) == 1:
            label = cells[self._key[0]]
        else:
            label = " ".join(filter(None, (cells[at] for at in self._key)))
        if label and self._kept:
            values = [cells[at] for at in self._kept]
            known = self._values.setdefault(label, values)
            if known is not values:
                self._repeated.add(label)
            if known != values:
                for place, (old, new) in enumerate(zip(known, values, strict=True)):
                    if old != new:
                        self._variants[self._kept[place]].setdefault(label, {old}).add(new)
                        known[place] = old or new
        return label

    def add_facts_to(self, builder: Builder, of_groups: Collection[int] = ()) -> None:
        """Gives the builder the attributes, and says where one label may be two people.

        `of_groups` are the columns that have one value for each group.
        """
        conflicts = {at: self._conflicts(at) for at in self._kept}
        facts = [
            at
            for at in self._facts
            if at in self._name or self._is_fact(at, conflicts[at], at in of_groups)
        ]
        builder.attributes |= self._attributes(facts, conflicts)
        if varying := [
            f"“{self._titles[at]}”" for at in self._facts if at not in {*facts, *of_groups}
        ]:
            builder.notice(
                f"Not kept as facts, since one person has several values: {listed(varying[:10])}."
            )
        # Two people may share a name, but not an id.
        is_name = not any(topic(self._titles[at]) in ("id", "email") for at in self._key)
        disputed = [at for at in facts if conflicts[at] and at not in self._name]
        telling = [
            at
            for at in facts
            if conflicts[at] and at not in of_groups and topic(self._titles[at]) != "time"
        ]
        if telling and is_name:
            self._notice_namesakes(max(telling, key=lambda at: len(conflicts[at])), builder)
        elif disputed:
            titles = listed([f"“{self._titles[at]}”" for at in disputed[:10]])
            builder.notice(f"A few people have several values of {titles}, and so get none.")

    def _attributes(
        self, facts: list[int], conflicts: dict[int, dict[str, list[str]]]
    ) -> Iterator[tuple[str, dict[str, str]]]:
        titles = {at: self._title(at) for at in facts}
        named_already = [titles.get(at, "").casefold() for at in self._name] == ["name"]
        for label, values in self._values.items():
            row = dict(zip(self._kept, values, strict=True))
            own = {
                title: row[at]
                for at, title in titles.items()
                if row[at] and (at in self._name or label not in conflicts[at])
            }
            if name := " ".join(filter(None, (row[at] for at in self._name))):
                check_text(name)
                if not named_already:
                    own["name"] = name
            if own:
                yield label, own

    def _title(self, at: int) -> str:
        """The column's key among the attributes. Only the names to show may be called `name`."""
        title = self._titles[at]
        return f"{title} (column)" if title.casefold() == "name" and [at] != self._name else title

    def _conflicts(self, at: int) -> dict[str, list[str]]:
        """The people whose rows disagree in this column, with their values.

        A blank, or another way of typing the same, is no disagreement.
        """
        return {
            label: sorted(values - {""})
            for label, values in self._variants[at].items()
            if len({"".join(value.casefold().split()) for value in values} - {""}) > 1
        }

    def _is_fact(self, at: int, conflicts: dict[str, list[str]], is_of_groups: bool) -> bool:
        """Whether the column has one value for each person, but for a few who may be namesakes."""
        few = _MOST_CONFLICTING * len(self._values)
        if len(self._values) >= _FEWEST_FOR_A_CONFLICT:
            few = max(few, 1)
        if len(conflicts) > few or (conflicts and topic(self._titles[at]) == "role"):
            return False  # One person may well hold two posts.
        # In a roster few people have two rows, and there any disagreement is a sign.
        is_roster = len(self._repeated) <= few and not is_of_groups
        return 3 * len(conflicts) <= len(self._repeated) or is_roster

    def _notice_namesakes(self, at: int, builder: Builder) -> None:
        title, conflicts = self._titles[at], self._conflicts(at)
        label, values = next(iter(conflicts.items()))
        apart = len(self._values) + sum(len(each) - 1 for each in self._variants[at].values())
        verb = "each have" if len(conflicts) > 1 else "has"
        how_many = "two" if max(map(len, conflicts.values())) == 2 else "several"
        builder.notice(
            f"{counted(len(conflicts), 'name')} {verb} {how_many} values of “{title}”, "
            f"such as “{label}” ({listed([value[:40] for value in values[:3]])}), and may be "
            f"different people. Adding “{title}” to who it is gives {apart:,} people, not "
            f"{len(self._values):,} (--node-column)."
        )
        key = tuple(self._titles[each] for each in (*self._key, at))
        builder.offers[f"Tell them apart by “{title}”"] = replace(
            self._options, node_column=key, name_column=self._options.name_column or key[:-1]
        )
