"""Ordinary tables of many kinds are read rightly, or asked about with the right offer."""

import json
import shlex

import numpy as np
import pandas as pd
import pytest
from scipy.sparse import csr_array

from hdpso_core.errors import InputError
from hdpso_core.sources.loading import load, load_any
from hdpso_core.sources.reading import LayoutInDoubtError, read
from hdpso_core.sources.writing import write
from tests.sources.made_tables import KINDS, World, as_csv, grid, made, right_shape, seats, shape
from tests.sources.test_people import counts, groups, reading
from tests.sources.test_public_files import counts as counts_of
from tests.sources.test_public_files import with_flags

WORLDS = [World(0, people=40, groups=8), World(1, people=14, groups=5)]
REGISTER = """Student,Event,Status,Site
Ana,Fair,Present,York
Bo,Fair,late,Hull
Cy,Fair,Absent,York
Ana,Talk,Absent,York
Bo,Talk,Present,Hull
Cy,Talk,present,York
"""


def offers(text):
    with pytest.raises(LayoutInDoubtError) as doubt:
        reading(text)
    return doubt.value.candidates


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_is_read_rightly_or_offered_among_the_first_three(kind):
    for world in WORLDS:
        data = as_csv(made(kind, world)).encode()
        try:
            found = [read(data, "table.csv")]
        except LayoutInDoubtError as doubt:
            found = doubt.candidates
        assert len(found) <= 5
        right = [each for each in found[:3] if shape(each.hypergraph) == right_shape(world)]
        assert right, data
        again = read(data, "table.csv", right[0].options)
        assert again.hypergraph.digest == right[0].hypergraph.digest


def test_the_shared_tables_give_their_counts_unasked_or_by_the_flags_of_an_early_offer(shared):
    cases = json.loads((shared / "inputs/tables/cases.json").read_bytes())
    assert len(cases) >= 25
    for case in cases:
        path = shared / "inputs/tables" / case["file"]
        if path.suffix == ".yaml":
            with pytest.raises(InputError, match="YAML"):
                load(path)
            continue
        try:
            found = [load(path).hypergraph]
        except LayoutInDoubtError as doubt:
            lines = [line for line in str(doubt).splitlines() if line.startswith("  ")]
            found = [with_flags(path, shlex.split(line)) for line in lines[:3]]
        wanted = case["nodes"], case["hyperedges"], case["memberships"]
        assert wanted in map(counts_of, found), path.name


def test_traits_roles_and_measures_are_not_offered_as_people_or_groups():
    columns = "Director=name|Firm=title|Position=role|Gender=gender|Fee=pay|Paid=flag|Since=date"
    for offer in offers(as_csv(seats(WORLDS[0], columns))):
        assert offer.options.node_column == ("Director",)
        assert offer.options.edge_column in (("Firm",), ("Since",))


def test_those_who_came_are_offered_first_and_every_row_last():
    assert [groups(each) for each in offers(REGISTER)] == [
        {"Fair": ["Ana", "Bo"], "Talk": ["Bo", "Cy"]},
        {"Fair": ["Ana"], "Talk": ["Bo", "Cy"]},
        {"Fair": ["Ana", "Bo", "Cy"], "Talk": ["Ana", "Bo", "Cy"]},
    ]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"without": "status=ABSENT"}, {"Fair": ["Ana", "Bo"], "Talk": ["Bo", "Cy"]}),
        ({"where": ["Status=Present", "Site=York"]}, {"Fair": ["Ana"], "Talk": ["Cy"]}),
        (
            {"where": ["Status=Late", "Status=Absent"], "without": "1=Cy"},
            {"Fair": ["Bo"], "Talk": ["Ana"]},
        ),
    ],
)
def test_values_of_one_column_are_alternatives_and_columns_must_all_agree(options, expected):
    assert groups(reading(REGISTER, **options)) == expected


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (REGISTER, {"where": "Status=Here"}, "No row has “Here”.*“Present”, “late” and “Absent”"),
        (REGISTER, {"where": "State=Present"}, "no column “State”"),
        (REGISTER, {"without": "Absent"}, "COLUMN=VALUE"),
        ("a b\nb c d", {"where": "1=a"}, "Only a table"),
        ('[["a", "b"]]', {"mark": "x"}, "Only a grid"),
        ("Name,May,June\nAna,P,A\nBo,A,A", {"mark": "Y"}, "No cell.*“y”"),
    ],
)
def test_a_rule_that_cannot_apply_is_refused(text, options, cause):
    with pytest.raises(InputError, match=cause):
        reading(text, **options)


def test_flags_that_name_the_columns_keep_every_row_and_get_a_notice():
    found = reading(REGISTER, node_column="Student", edge_column="Event")
    assert counts(found) == (3, 2, 6)
    (offer,) = found.offers.values()
    assert counts(read(REGISTER.encode(), "again", offer)) == (3, 2, 4)


def test_another_column_of_yes_and_no_that_varies_gets_a_notice():
    text = "Student,Club,Paid\nAna,Chess,Yes\nAna,Art,No\nBo,Art,Yes"
    assert "whatever it has under “Paid”" in " ".join(reading(text).notices)


def test_marks_are_chosen_in_a_grid_whose_rows_can_be_left_out_too():
    text = "Name,Site,Mon,Mon,Tue\nAna,York,T,X,T\nBo,Hull,T,T,E\nCy,York,X,E,T\nDi,York,X,X,X"
    found = reading(text, mark=["t", "E"], without="Site=Hull")
    assert groups(found) == {"Mon": ["Ana"], "Mon (2)": ["Cy"], "Tue": ["Ana", "Cy"]}
    assert found.hypergraph.node_attributes["Di"] == {"Site": "York"}


def test_a_column_with_one_value_for_each_group_is_a_fact_about_it_and_survives_hif():
    text = "Student,Club,Day,Note\nAna,Go,Mon,\nBo,Go,,new\nBo,Art,Tue,\nCy,Art,Tue,\nDi,Art,Tue,"
    graph = reading(text).hypergraph
    assert graph.edge_attributes == ({"Day": "Mon"}, {"Day": "Tue"})
    assert read(write(graph, "hif"), "again").hypergraph.digest == graph.digest


def test_groups_from_unlike_columns_say_their_kind_unless_the_table_has_such_a_column():
    text = "Name,Form,Club 1,Club 2\nAna,Oak,Chess,Art\nBo,Oak,Art,"
    columns = {"node_column": "Name", "edge_column": ["Form", "Club 1", "Club 2"]}
    kinds = [own["Kind"] for own in reading(text, **columns).hypergraph.edge_attributes]
    assert kinds == ["Form", "Club", "Club"]
    own = "Name,Form,Club 1,Club 2,Kind\nAna,Oak,Chess,Art,day\nBo,Oak,Art,,boarder"
    assert reading(own, **columns).hypergraph.edge_attributes == ()


def test_a_row_that_is_a_group_keeps_its_other_columns():
    found = reading("Team,Room,Member 1,Member 2\nA,1,Ana,Bo\nB,,Bo,-")
    assert groups(found) == {"A": ["Ana", "Bo"], "B": ["Bo"]}
    assert found.hypergraph.edge_attributes == ({"Room": "1"}, {})


def test_holders_of_unlike_posts_are_offered_as_a_rows_members():
    rows = ["Society,Chair,Secretary", "Oak,Ana Li,Bo Yu", "Elm,Bo Yu,Cy Ng", "Ash,Di Fox,Ana Li"]
    assert groups(offers("\n".join(rows))[0])["Elm"] == ["Bo Yu", "Cy Ng"]


@pytest.mark.parametrize(
    ("rows", "label", "source"), [(990, "Pupil 0", "name"), (1010, "S0", "ID")]
)
def test_names_give_way_to_ids_at_a_thousand_rows_and_the_notice_says_so(rows, label, source):
    lines = [f"S{at},Pupil {at},Club {at % 9}" for at in range(rows)]
    found = reading("\n".join(["Student ID,Student name,Club", *lines]))
    assert found.hypergraph.labels[0] == label
    assert f"Labels come from “Student {source}”. In a table of" in found.notices[0]


def test_totals_are_skipped_wherever_they_stand_but_a_firm_called_total_stays():
    lines = [f"P{at},Club {at % 9}" for at in range(5200)]
    text = "\n".join(["Student,Club", *lines[:9], "Subtotal,9", *lines[9:], "Total,5200"])
    assert counts(reading(text)) == (5200, 9, 5200)
    assert "Total" in groups(reading("Group,Member\nTotal,1\nTotal,2\nShell,2\nShell,3"))


def test_full_names_are_shown_even_if_many_repeat():
    lines = [f"E{at},{['Ana Li', 'Bo Yu'][at % 2]},Team {at % 3}" for at in range(12)]
    graph = reading("\n".join(["Employee ID,Full name,Team", *lines])).hypergraph
    assert graph.names[:2] == ("Ana Li (E0)", "Bo Yu (E1)")


@pytest.mark.parametrize("who", ["Student=name", "Employee ID=id|First name=first|Surname=last"])
def test_another_persons_column_is_neither_who_it_is_nor_their_name(who):
    graph = reading(as_csv(seats(WORLDS[0], f"Contact=boss|{who}|Club=group"))).hypergraph
    assert sorted(graph.names) == sorted(person["name"] for person in WORLDS[0].people)


def test_someone_with_two_seats_is_not_taken_for_two_people():
    lines = [f"P{at},Board {at % 4},{'AB'[at % 2]},member" for at in range(30)]
    text = "\n".join(["Name,Team,Sector,Position", *lines, "P0,Board 1,B,chair"])
    found = reading(text)
    assert "different people" not in " ".join(found.notices)
    assert (found.hypergraph.columns, found.hypergraph.edge_columns) == ((), ("Sector",))


def test_sorted_links_are_pairs_however_few_sources_their_first_rows_have():
    links = [(source, (source + step) % 900) for source in range(900) for step in range(1, 800, 20)]
    assert reading(as_csv(links)).hypergraph.hyperedge_count == len(links)


def test_a_large_table_is_read_though_no_group_recurs_in_its_first_rows():
    lines = [f"S{at // 3},{at // 3 % 5},Club {at % 6000}" for at in range(7000)]
    assert counts(reading("\n".join(["Student,Year,Club", *lines]))) == (2334, 6000, 7000)


def test_a_placeholder_is_a_label_with_a_notice_and_an_offer():
    text = "Student,Club\nAna,NA\nBo,NA\nBo,Art\nCy,Art"
    (offer,) = reading(text).offers.values()
    assert (len(groups(reading(text))), list(groups(read(text.encode(), "f", offer)))) == (
        2,
        ["Art"],
    )


def test_nan_is_no_membership_in_a_frame_an_array_or_a_sparse_matrix():
    marks = np.array([[1, np.nan], [1, 1], [np.nan, 1]])
    frame = pd.DataFrame(marks, index=["a", "b", "c"], columns=["Chess", "Art"])
    for source, options in ((frame, {}), (marks, {"format": "matrix"}), (csr_array(marks), {})):
        assert load_any(source, options).hypergraph.edge_nodes.tolist() == [0, 1, 1, 2]
    assert "NaN" in load_any(csr_array(marks), {}).notices[0]


def test_mac_roman_is_told_from_windows_1252():
    text = as_csv(grid(WORLDS[1], "Name=name")).replace("Ana", "Hélène").replace("'", "’")
    text += "Zoé O’Neil,1,0,0,0,1"
    for encoding in ("mac_roman", "cp1252"):
        assert "Zoé O’Neil" in read(text.encode(encoding), "f").hypergraph.labels
