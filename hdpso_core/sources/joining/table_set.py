"""Several tables: joining those that belong together, or else choosing one."""

from contextlib import suppress
from dataclasses import replace

from hdpso_core.errors import InputError
from hdpso_core.sources.formats.rows import split_rule
from hdpso_core.sources.joining.matching import Plan, plan_for
from hdpso_core.sources.joining.merging import Merger
from hdpso_core.sources.joining.parts import Part, name_is_in
from hdpso_core.sources.options import (
    COLUMN_OPTIONS,
    FORMATS,
    GRID_FORMATS,
    RULE_OPTIONS,
    ReadOptions,
)
from hdpso_core.sources.outcome import LayoutInDoubtError, Reading, quoted
from hdpso_core.sources.tabular import MOST_OFFERS, few_values

_MOST_TABLES = 30  # Only so many are looked at, unless the user names them.


class TableSet:
    """The tables of a workbook, or of files that came together, under the `name` of the whole."""

    def __init__(
        self, parts: list[Part], name: str, asked: ReadOptions, notices: list[str]
    ) -> None:
        self._parts, self._name, self._asked, self._notices = parts, name, asked, notices
        self._shown = [part for part in parts if not part.is_hidden][:_MOST_TABLES]

    def read(self, stacked: Reading | None = None) -> Reading:
        """The hypergraph in the tables. `stacked` is their reading as a sheet a group, if any."""
        try:
            return self._among_all(self._read(stacked))
        except LayoutInDoubtError as doubt:
            offers = tuple(map(self._among_all, doubt.candidates[:MOST_OFFERS]))
            raise LayoutInDoubtError(offers, doubt.reason) from None

    def _among_all(self, reading: Reading) -> Reading:
        """The reading, with the names of all tables, and with no one file's separator for all."""
        separator = self._asked.separator if self._asked.join else reading.options.separator
        options = replace(reading.options, separator=separator)
        return replace(reading, options=options, sheets=_names(self._parts))

    def _read(self, stacked: Reading | None) -> Reading:
        asked = self._asked
        picked = list(map(self._named, asked.sheet))
        if len(picked) == 1 or len(self._parts) == 1:
            return self._alone((picked or self._parts)[0])
        if picked or asked.join:
            plan = _required_plan(picked or self._shown or self._parts)
            if len(plan.parts) == 1:
                return self._alone(plan.parts[0], *_not_used(picked or self._parts, plan.parts))
        else:
            plan = Plan() if asked.states_layout else plan_for(self._shown, insists=False)
            if len(plan.parts) <= 1 or (stacked and plan.in_doubt):
                return self._one_of_them(stacked)
        reading = self._joined(plan, picked or self._parts)
        if plan.in_doubt and not (picked or asked.states_layout):
            raise self._doubt_of_join(plan, reading)
        return reading

    def _one_of_them(self, stacked: Reading | None) -> Reading:
        """Reads the first table, or asks if nothing settles that one and another does better."""
        first = next((part for part in self._parts if not part.is_note), self._parts[0])
        if stacked:
            reason = "Each sheet may be a group, or one sheet may hold them all."
            raise LayoutInDoubtError((stacked, *self._sure_readings([first])), reason)
        others = [part for part in self._shown if part is not first]
        if not (self._asked.states_layout or (first.is_sure and first.verdict.score > 0)):
            better = [part for part in others if part.verdict.score > max(first.verdict.score, 0)]
            better.sort(key=lambda part: part.verdict.score, reverse=True)
            if offers := better and self._readings(better[0])[:3]:
                offers += self._sure_readings([*better[1:], first])
                if not better[0].is_sure:
                    offers += self._readings(first)[:2]
                reason = "Another sheet may hold the people and their groups."
                raise LayoutInDoubtError(
                    tuple({each.options: each for each in offers}.values()), reason
                )
        rest = ", ".join(part.name for part in self._parts if part is not first)
        only = f"Only the sheet “{first.name}” was read. Others can be chosen (--sheet): {rest}."
        return _with_offer_to_add(self._alone(first, only), [first], others, self._asked)

    def _named(self, wanted: str) -> Part:
        for part in self._parts:
            if part.name.casefold() == wanted.casefold():
                return part
        names = ", ".join(_names(self._parts))
        raise InputError(f"No sheet with data is called “{wanted}”. Choose from {names}.")

    def _alone(self, part: Part, *notices: str) -> Reading:
        try:
            return part.read_alone(self._name, [*self._notices, *notices])
        except LayoutInDoubtError:
            raise
        except InputError as error:
            names = _names(self._parts)
            choice = f" Its sheets (--sheet) are {', '.join(names)}." if names[1:] else ""
            raise type(error)(f"In the sheet “{part.name}”: {error}{choice}") from None

    def _readings(self, part: Part) -> list[Reading]:
        """What a table gives alone, or else its offers, or nothing if it cannot be read."""
        try:
            return [self._alone(part)]
        except LayoutInDoubtError as doubt:
            return list(doubt.candidates)
        except InputError:
            return []

    def _sure_readings(self, parts: list[Part]) -> list[Reading]:
        sure = [part for part in parts if part.is_sure or part.holds_memberships]
        return [reading for part in sure[:MOST_OFFERS] for reading in self._readings(part)[:1]]

    def _joined(self, plan: Plan, wanted: list[Part]) -> Reading:
        used = [part for part in self._parts if part in plan.parts]
        _check_all_applied(self._asked, used)
        merger = Merger(plan, self._asked)
        merger.merge()
        builder, notices = merger.builder, self._notices + _not_used(wanted, used)
        applied = {rule for part in used for rule in part.table.asked.without}
        notices += [f"No row has “{rule}”." for rule in self._asked.without if rule not in applied]
        hypergraph = builder.build(self._name)
        options = replace(self._asked, sheet=_names(used))
        for table in plan.memberships:
            found = table.candidate.options
            keys = (*RULE_OPTIONS, "mark")
            options = options.changed({k: getattr(options, k) + getattr(found, k) for k in keys})
        gave = {part.name: merger.gave[part.name] for part in used}
        description = "; ".join(f"“{name}” gave {what}" for name, what in gave.items())
        reading = Reading(
            hypergraph,
            (*notices, *builder.notices),
            f"Joined tables: {description}",
            options,
            {"Merge them": replace(options, merge_alike=True)} if builder.has_alike else {},
            gave=gave,
            values=_values_in(used),
        )
        return _with_offer_to_add(reading, used, wanted, options)

    def _doubt_of_join(self, plan: Plan, reading: Reading) -> LayoutInDoubtError:
        """Offers the join as planned, then with other readings of the table that is in doubt."""
        doubtful = plan.in_doubt[0]
        offers = {reading.hypergraph.digest: reading}
        for other in doubtful.part.verdict.candidates[:3]:
            keys = ("node_column", "edge_column") if other.layout == "table" else ()
            changes = {key: getattr(other.options, key) for key in (*keys, "mark", *RULE_OPTIONS)}
            parts = [replace(part, asked=part.asked.changed(changes)) for part in self._parts]
            asked = self._asked.changed(changes | {"sheet": reading.options.sheet})
            with suppress(InputError):
                offer = TableSet(parts, self._name, asked, self._notices).read()
                offers.setdefault(offer.hypergraph.digest, offer)
        alone = self._readings(plan.memberships[0].part)[:1]
        reason = f"In “{doubtful.part.name}”: {doubtful.part.verdict.doubt}"
        return LayoutInDoubtError((*offers.values(), *alone), reason)


def _names(parts: list[Part]) -> tuple[str, ...]:
    return tuple(part.name for part in parts)


def _not_used(wanted: list[Part], used: list[Part]) -> list[str]:
    unused = _names([part for part in wanted if part not in used])[:_MOST_TABLES]
    return [f"Not used: {quoted(unused)}. Tables can be chosen (--sheet)."] if unused else []


def _required_plan(parts: list[Part]) -> Plan:
    """The plan for tables that the user asked to join."""
    if (format := parts[0].asked.format) not in (None, *GRID_FORMATS):
        raise InputError(f"Only tables can be joined, and not {FORMATS[format]}. Drop the format.")
    plan = plan_for(parts, insists=True)
    if not plan.memberships:
        raise InputError(
            f"None of {quoted(_names(parts))} says who is in which group. Add a table that does "
            "(--sheet), or choose the column of groups (--edge-column)."
        )
    return plan


def _check_all_applied(asked: ReadOptions, used: list[Part]) -> None:
    if asked.transpose:
        raise InputError("Joined tables cannot be transposed. Choose one sheet (--sheet).")
    for key in (*COLUMN_OPTIONS, *RULE_OPTIONS):
        applied = {each for part in used for each in getattr(part.table.asked, key)}
        missing = [each for each in getattr(asked, key) if each not in applied]
        if key == "without":  # A corrected file may well have nobody left to leave out.
            titles = [title for part in used for title in part.header]
            missing = [
                each for each in missing if not name_is_in(split_rule(each, titles)[0], titles)
            ]
        if missing:
            what = "a row with" if key in RULE_OPTIONS else "the column"
            raise InputError(f"None of {quoted(_names(used))} has {what} “{missing[0]}”.")


def _values_in(parts: list[Part]) -> dict[str, tuple[str, ...]]:
    found: dict[str, tuple[str, ...]] = {}
    for part in parts:
        for title, values in few_values(part.table.header, part.table.body, ()).items():
            found[title] = tuple(dict.fromkeys(found.get(title, ()) + values))
    return found


def _with_offer_to_add(
    reading: Reading, used: list[Part], others: list[Part], options: ReadOptions
) -> Reading:
    """The reading, with an offer to add any sheets that have the same headers.

    Those may be a year each, so they are joined only if the user asks.
    """
    headers = [part.header for part in used if part.header and part.holds_memberships]
    alike = [part for part in others if part not in used and part.header in headers]
    if not alike:
        return reading
    title = f"Add {quoted(_names(alike))}" if len(alike) < 3 else "Add the sheets like it"
    joined = replace(options, sheet=_names(used + alike))
    return replace(reading, offers={**reading.offers, title: joined})
