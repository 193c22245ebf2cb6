"""Tables whose columns have roles: who it is, what to call them, their groups, and facts."""

import pytest

from hdpso_core.errors import InputError
from hdpso_core.sources.loading import load_any
from hdpso_core.sources.reading import LayoutInDoubtError, ReadOptions, read
from hdpso_core.sources.template import template_workbook
from hdpso_core.sources.writing import write

SCHOOL = """Student ID,Name,Year,Club,Role
S1,Ana Li,7,Chess,chair
S2,Bo Yu,8,Chess,member
S3,Ana Li,,Chess,member
S1,Ana Li,7,Choir,member
S2,Bo Yu,,Choir,chair
"""
ROSTER = """First name,Last name,Year,Floor,Team,Club 1,Club 2
Ana,Li,7,2,2,Chess,Art
Bo,Yu,7,2,1,Art,
Ana,Li,8,1,1,,Chess
Cy,Ng,8,1,2,,
Di,Fox,8,1,2,None,
Ed,Ott,7,2,1,Art,
"""
TICKED = [
    "Chess, Health, Safety & Care",
    "",
    "Health, Safety & Care, Art",
    "Chess",
    "Art, Chess",
    "Art",
]


def reading(text, **options):
    return read(text.encode(), "people.csv", ReadOptions(**options))


def proposed(text, **options):
    """The reading, or else the first that is offered."""
    try:
        return reading(text, **options)
    except LayoutInDoubtError as doubt:
        return read(text.encode(), "people.csv", doubt.candidates[0].options)


def groups(found):
    graph = found.hypergraph
    return dict(zip(graph.edge_names, map(sorted, graph.hyperedges()), strict=True))


def form(answers):
    rows = [
        f'1 May,p{at}@x.org,Person {chr(65 + at)},HR,"{each}"' for at, each in enumerate(answers)
    ]
    return "\n".join(["Timestamp,Email Address,Your name,Office,Which clubs are you in?", *rows])


def test_names_and_facts_are_kept_in_the_tables_order_and_namesakes_get_their_label():
    found = reading(SCHOOL)
    graph = found.hypergraph
    assert graph.names == ("Ana Li (S1)", "Bo Yu", "Ana Li (S3)")
    assert graph.node_attributes == {
        "S1": {"Name": "Ana Li", "Year": "7"},
        "S2": {"Name": "Bo Yu", "Year": "8"},
        "S3": {"Name": "Ana Li"},
    }
    assert graph.columns == ("Name", "Year")
    assert "“Role”" in " ".join(found.notices)


def test_every_role_can_be_changed():
    graph = reading(SCHOOL, name_column="Year", skip_column="Role").hypergraph
    assert graph.names == ("7", "8", "S3")
    assert reading(SCHOOL, name_column="Student ID").hypergraph.names == ("S1", "S2", "S3")
    assert reading(SCHOOL, skip_column=["Name", "Year"]).hypergraph.node_attributes == {}
    with pytest.raises(InputError, match=r"no column “Age”\. Choose from Student ID, Name"):
        reading(SCHOOL, name_column="Age")


@pytest.mark.parametrize("format", ["hif", "memberships"])
def test_names_survive_an_export(format):
    graph = reading(SCHOOL.replace("Name", "Full name")).hypergraph
    assert read(write(graph, format), "again").hypergraph.names == graph.names


def test_an_id_takes_over_only_where_names_fail_even_past_the_first_rows():
    rows = [f"Pupil {at},A{at},Club {at % 9}" for at in range(5100)]
    text = "\n".join(["Name,Admission no,Club", *rows])
    assert "Pupil 7" in reading(text).hypergraph.labels
    found = reading(text + "\nPupil 7,B1,Club 2")
    assert (found.hypergraph.node_count, found.options.node_column) == (5101, ("Admission no",))


@pytest.mark.parametrize("header", ["ID", "Booking ref", "Club ID"])
def test_a_number_of_the_row_or_of_the_group_is_not_taken_for_the_person(header):
    ids = "1122" if header == "Club ID" else "1234"
    rows = map(",".join, zip(ids, ["Ana", "Bo", "Ana", "Cy"], "AABB", strict=True))
    text = "\n".join([f"{header},Name,Club", *rows])
    assert proposed(text).hypergraph.labels == ("Ana", "Bo", "Cy")


def test_a_measure_of_each_row_is_not_taken_for_the_person():
    rows = [f"Pupil {chr(65 + at // 2)},{min(at, 38)},{'AB'[at % 2]}" for at in range(40)]
    assert reading("\n".join(["Name,Points,Club", *rows])).hypergraph.node_count == 20


def test_a_list_among_single_memberships_is_pointed_out():
    text = "Student,Club\nAna,Chess\nAna,Art\nBo,Art\nBo,Film\nCy,Chess; Art"
    (offer,) = reading(text).offers.values()
    assert groups(read(text.encode(), "again", offer))["Chess"] == ["Ana", "Cy"]


def test_a_survey_that_repeats_each_ticked_header_is_no_list():
    rows = ["Name,Email,Chess,Art", "Ana,a@x,Chess,", "Bo,b@x,Chess,Art", "Cy,c@x,,Art"]
    assert groups(proposed("\n".join(rows))) == {"Chess": ["a@x", "b@x"], "Art": ["b@x", "c@x"]}


def test_a_surname_is_joined_where_first_names_alone_would_merge_people():
    found = reading("Name,Surname,Club\nAna,Li,Chess\nAna,Yu,Chess\nAna,Li,Art")
    assert groups(found) == {"Chess": ["Ana Li", "Ana Yu"], "Art": ["Ana Li"]}


def test_a_fact_that_nearly_has_one_value_points_to_namesakes_and_the_offer_parts_them():
    rows = [f"P{at},7,{club}" for at in range(20) for club in ("Chess", "Art")]
    text = "\n".join(["Name,Year,Club", *rows, "P3,9,Art"])
    found = reading(text)
    assert "gives 21 people, not 20" in " ".join(found.notices)
    (offer,) = found.offers.values()
    parted = read(text.encode(), "again", offer).hypergraph
    assert {"P3 7", "P3 9", "P4"} < set(parted.names)


def test_numbered_columns_share_their_groups_and_unlike_ones_do_not():
    found = reading(
        ROSTER, node_column=["1", "2", "Year"], edge_column=["Floor", "Team", "Club 1", "Club 2"]
    )
    assert groups(found) == {
        "Floor 1": ["Ana Li 8", "Cy Ng 8", "Di Fox 8"],
        "Floor 2": ["Ana Li 7", "Bo Yu 7", "Ed Ott 7"],
        "Team 1": ["Ana Li 8", "Bo Yu 7", "Ed Ott 7"],
        "Team 2": ["Ana Li 7", "Cy Ng 8", "Di Fox 8"],
        "Chess": ["Ana Li 7", "Ana Li 8"],
        "Art": ["Ana Li 7", "Bo Yu 7", "Ed Ott 7"],
    }


def test_a_roster_is_proposed_with_its_groups_and_with_namesakes_apart():
    options = proposed(ROSTER).options
    assert options.node_column == ("First name", "Last name", "Year")
    assert options.edge_column == ("Team", "Club 1", "Club 2")


def test_columns_of_ticks_and_of_names_can_be_mixed():
    text = "Name,Form,Chess,Art\nAna,Oak,x,\nBo,Oak,x,x\nCy,Elm,,x"
    assert groups(reading(text, node_column="Name", edge_column=["Form", "Chess", "Art"])) == {
        "Oak": ["Ana", "Bo"],
        "Elm": ["Cy"],
        "Chess": ["Ana", "Bo"],
        "Art": ["Bo", "Cy"],
    }


def test_a_matrix_has_roles_too():
    text = "First name,Surname,Year,Chess,Art,Choir,Opted out\n"
    text += "Ana,Li,7,1,0,1,No\nAna,Yu,8,1,1,0,Yes\nBo,Ng,9,0,1,1,No"
    found = proposed(text)
    assert set(groups(found)) == {"Chess", "Art", "Choir"}
    assert found.hypergraph.node_attributes["Ana Yu"]["Opted out"] == "Yes"


def test_members_in_numbered_columns_are_not_joined_into_one():
    text = "Team,Room,Member 1,Member 2,Member 3\nA,1,Ana,Bo,Cy\nB,1,Cy,Di,\nC,2,Ana,Di,Ed"
    assert groups(proposed(text)) == {
        "A": ["Ana", "Bo", "Cy"],
        "B": ["Cy", "Di"],
        "C": ["Ana", "Di", "Ed"],
    }


def test_a_forms_export_is_read_unasked_with_those_who_ticked_nothing():
    found = reading(form(TICKED * 2))
    assert {name: len(members) for name, members in groups(found).items()} == {
        "Chess": 6,
        "Health, Safety & Care": 4,
        "Art": 6,
    }
    assert (found.hypergraph.node_count, found.hypergraph.names[0]) == (12, "Person A")
    assert "Health" in groups(reading(form(TICKED * 2), join_commas=False))


def test_a_form_may_be_sent_twice_and_may_end_each_answer_with_a_semicolon():
    text = form(["Chess;Art;", "Art;", "Chess;", "", "Art;Choir;", "Choir;"] * 2)
    found = proposed(text + '\n2 May,p1@x.org,Person B,HR,"Chess;"')
    assert (found.hypergraph.node_count, set(groups(found))) == (12, {"Chess", "Art", "Choir"})


def test_other_columns_of_groups_are_pointed_out():
    text = "Name,Form,Club\nAna,Oak,Chess\nBo,Oak,Art\nAna,Oak,Art"
    (offer,) = reading(text).offers.values()
    assert groups(read(text.encode(), "again", offer))["Oak"] == ["Ana", "Bo"]


def test_a_row_that_names_nobody_is_told_of():
    assert "1 row with nothing under “Student ID”" in reading(SCHOOL + ",Zed,7,Art").notices[0]


def test_alike_labels_are_counted_and_merged_into_the_commonest_spelling():
    text = "Name,Club\nana li,Chess\nAna Li,Art\nAna Li,Choir\nAna  Li,chess \nBo,CHESS\nBo,Chess"
    assert "2 labels differ" in " ".join(reading(text).notices)
    assert groups(reading(text, merge_alike=True)) == {
        "Chess": ["Ana Li", "Bo"],
        "Art": ["Ana Li"],
        "Choir": ["Ana Li"],
    }
    assert reading("a 1 2,a 12,A12", merge_alike=True).hypergraph.node_count == 2


def test_the_template_is_read_unasked_and_without_a_notice():
    found = read(template_workbook(), "template.xlsx")
    assert (found.notices, found.hypergraph.columns) == ((), ("Email", "Year"))
    assert groups(found)["Choir"] == ["Ana Silva", "Di Novak"]


def test_the_origin_repeats_the_reading_and_is_no_part_of_the_digest(tmp_path):
    path = tmp_path / "roster.csv"
    path.write_text(ROSTER)
    options = {"node_column": ["First name", "Last name"], "edge_column": "Club 1", "header": True}
    graph = load_any(path, options | {"largest_component": True}).hypergraph
    assert (graph.origin.file, graph.node_count) == (str(path), 2)
    assert graph.origin.options == options | {"largest_component": True}
    assert load_any(graph.origin.file, graph.origin.options).hypergraph.digest == graph.digest
    assert load_any(path, options).hypergraph.digest == reading(ROSTER, **options).hypergraph.digest


CROWD = [
    (f"E{at:03}", f"{['Ana', 'Bo', 'Cy', 'Di', 'Ed'][at % 5]} {'LMNOPQRS'[at // 5]}")
    for at in range(40)
]
CROWD[1] = ("E001", CROWD[0][1])
KINDS = ("Chess", "Choir", "Drama", "Film", "Judo")


def table_of(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)])


def counts(found):
    graph = found.hypergraph
    return graph.node_count, graph.hyperedge_count, len(graph.edge_nodes)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Name,Employee ID,Committee", "{name},{id},{club}"),
        ("Member,Email,Project,Role", "{name},{id}@x.org,{club},Member"),
    ],
)
def test_a_name_or_a_role_beside_the_groups_is_no_group(header, row):
    rows = [
        row.format(id=own, name=name, club=KINDS[(at + step) % 5])
        for at, (own, name) in enumerate(CROWD)
        for step in (0, 2)
    ]
    assert counts(proposed("\n".join([header, *rows]))) == (40, 5, 80)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Year,Staff no,Name,{clubs}", "{year},{id},{name},{ticks}"),
        ("{clubs},Wer,Site", "{ticks},{name} {id},York"),
        ("Staff no,{clubs},Hours", "{id},{ticks},{hours}"),
        ("Staff no,{clubs},Opted out", "{id},{ticks},{tick}"),
    ],
)
def test_a_grid_of_ticks_finds_its_people_and_keeps_facts_out_of_its_groups(header, row):
    rows = [
        row.format(
            **{"id": own, "name": name, "year": 7 + at % 3, "hours": 1 + at % 4},
            tick="x" * (at % 7 == 0),
            ticks=",".join("x" * ((club - at) % 5 in (0, 2)) for club in range(5)),
        )
        for at, (own, name) in enumerate(CROWD)
    ]
    assert counts(reading("\n".join([header.format(clubs=",".join(KINDS)), *rows]))) == (40, 5, 80)


def test_namesakes_stay_apart_under_a_group_that_is_typed_once():
    rows = [(KINDS[at // 8] * (at % 8 == 0), *person) for at, person in enumerate(CROWD)]
    assert counts(proposed(table_of("Team,Staff no,Name", rows))) == (40, 5, 40)


def test_a_row_for_each_group_with_its_participants_is_proposed():
    rows = [
        (club, "R1", "; ".join(own for own, _ in CROWD[8 * at : 8 * at + 10]))
        for at, club in enumerate(KINDS)
    ]
    assert counts(proposed(table_of("Name,Room,Participants", rows))) == (40, 5, 48)


def test_a_register_of_present_and_absent_is_a_grid_without_its_count():
    text = "Name,May,June,July,Count\nAna,Present,Absent,Absent,1\nBo,Present,Present,Present,3"
    assert counts(reading(text + "\nCy,Absent,Present,Absent,1")) == (3, 3, 5)


def test_ragged_columns_of_ids_are_not_taken_for_a_grid_of_weights():
    text = "Chess,Choir,Film,Judo\n4,8,3,11\n7,22,4,15\n9,,8,\n12,,,\n15,,,"
    with pytest.raises(LayoutInDoubtError, match="named-columns"):
        reading(text)


def test_marks_that_we_do_not_know_under_numbered_teams_are_asked_about():
    with pytest.raises(LayoutInDoubtError):
        reading("Name,Team 1,Team 2,Team 3\nAna,P,A,A\nBo,P,P,A\nCy,A,A,P\nDi,A,P,P")
