"""Several tables are one hypergraph: a workbook's sheets, or files that come together."""

import shlex

import pytest

import hdpso_core as hd
from hdpso_core.errors import InputError
from hdpso_core.results.repeating import command_lines
from hdpso_core.sources.loading import load
from hdpso_core.sources.reading import LayoutInDoubtError, ReadOptions, joining, read
from hdpso_core.studies.kinds.race import Race
from tests.sources.made_tables import World, as_csv, filled, grid, right_shape, seats, shape, teams
from tests.sources.test_people import groups
from tests.sources.test_public_files import with_flags
from tests.sources.test_workbook import workbook


def rows(text):
    return [line.split(",") for line in text.split("/")]


STAFF = rows(
    "Employee ID,Name,Email,Status/E1,Ana Li,a@x,Active/E2,Bo Yu,b@x,Left/E3,Cy Ng,c@x,Active/"
    "E4,Di Fox,d@x,Active/E5,Ed Ott,e@x,Active"
)
TEAMS = rows("Employee ID,Team/E1,Red/E2,Red/E3,Red/E3,Blue/E4,Blue/E9,Blue")
PROJECTS = rows("Project,Email,Status/Red,a@x,Open/Red,d@x,Open/Moon,a@x,Shut/Moon,b@x,Shut")
ABOUT = rows("Group,Type/Red,Line/Blue,Staff/Green,Line")
BOOK = workbook(Staff=STAFF, Teams=TEAMS, Projects=PROJECTS, About=ABOUT, Notes=[["As of May"]])


def joined(data=BOOK, **options):
    return read(data, "staff.xlsx", ReadOptions(**options))


def people(world, columns):
    return filled(columns, world.people)


def test_people_and_groups_get_their_facts_and_every_table_of_memberships_adds_its_own():
    found = joined()
    graph = found.hypergraph
    assert groups(found) == {
        "Red": ["E1", "E2", "E3"],
        "Blue": ["E3", "E4", "E9"],
        "Red (Projects)": ["E1", "E4"],
        "Moon": ["E1", "E2"],
    }
    assert graph.names == ("Ana Li", "Bo Yu", "Cy Ng", "Di Fox", "Ed Ott", "E9")
    assert graph.edge_attributes[1] == {"Type": "Staff", "Kind": "Teams"}
    assert graph.edge_attributes[3] == {"Status": "Shut", "Kind": "Projects"}
    assert found.gave["Staff"] == "facts about 5 people (Name, Email, Status)"
    for mentioned in ("Not used: “Notes”", "such as “E9”", "such as “Green”", "such as “Moon”"):
        assert mentioned in " ".join(found.notices)


def test_a_rule_goes_to_the_tables_that_have_its_value_and_takes_a_person_from_every_group():
    found = joined(without="Status=Left", where="Type=Line")
    assert groups(found) == {"Red": ["E1", "E3"], "Red (Projects)": ["E1", "E4"], "Moon": ["E1"]}
    assert "E2" not in found.hypergraph.labels
    with pytest.raises(InputError, match="has a row with “Status=Gone”"):
        joined(where="Status=Gone")


def test_sheets_can_be_picked_and_flags_that_name_a_reading_keep_it():
    assert list(groups(joined(sheet=["staff", "Projects"]))) == ["Red", "Moon"]
    data = workbook(Teams=TEAMS, Staff=STAFF)
    for options in ({"sheet": "Teams"}, {"format": "memberships"}, {"edge_column": "Team"}):
        assert joined(data, **options).hypergraph.columns == ()
    with pytest.raises(InputError, match="says who is in which group"):
        joined(sheet=["Staff", "Notes"])


def test_sheets_with_the_same_headers_are_joined_only_when_asked():
    data = workbook(**{"2030": TEAMS, "2031": rows("Employee ID,Team/E1,Blue/E1,Gold/E7,Gold")})
    first = joined(data)
    assert list(groups(first)) == ["Red", "Blue"]
    both = read(data, "staff.xlsx", first.offers["Add “2031”"])
    assert groups(both)["Blue"] == ["E1", "E3", "E4", "E9"]


def test_a_sheet_that_says_who_came_is_asked_about():
    came = rows(
        "Employee ID,Event,Status/E1,Fair,Present/E2,Fair,Absent/E1,Talk,Absent/E3,Fair,Present"
    )
    data = workbook(Staff=STAFF, Register=came)
    with pytest.raises(LayoutInDoubtError, match=r"“Register”.*who came") as doubt:
        joined(data)
    found = [read(data, "f", each.options).hypergraph for each in doubt.value.candidates[:2]]
    assert [(each.node_count, each.membership_count) for each in found] == [(5, 2), (5, 4)]


JOINS = {
    "a database's ids": lambda w: {
        "students": people(w, "id=number|name=name|year=year"),
        "clubs": filled("id=gnumber|name=group|room=room", w.groups),
        "memberships": seats(w, "id=row|student_id=number|club_id=gnumber"),
    },
    "names in two columns": lambda w: {
        "Seats": seats(w, "Director=name|Board=title|Since=start"),
        "People": people(w, "First name=first|Surname=last|Gender=gender"),
    },
    "a grid and its people": lambda w: {
        "Who": people(w, "Staff no=id|Full name=name|Department=dept|Site=site"),
        "Grid": grid(w, "Staff no=id"),
    },
    "lists of addresses": lambda w: {
        "Lists": teams(w, "Group=group|Members=semis", field="email"),
        "Directory": people(w, "Name=name|Email=email|Manager=boss"),
    },
    "unknown headers": lambda w: {
        "Leute": people(w, "Kennung=id|Name=name|Ort=site"),
        "Gremien": filled("Kürzel=code|Art=kind", w.groups),
        "Sitze": seats(w, "Kennung=id|Kürzel=code|Seit=start"),
    },
}


@pytest.mark.parametrize("kind", JOINS)
def test_random_tables_join_into_the_hypergraph_that_they_came_from(kind):
    for random_seed in range(4):
        world = World(random_seed, people=12 + 15 * random_seed, groups=5 + random_seed)
        files = {
            f"{name}.csv": as_csv(table).encode() for name, table in JOINS[kind](world).items()
        }
        first, *rest = joining(files)
        assert len(rest) + 1 == len(files)
        try:
            found = read(files[first], first, ReadOptions(join=rest), files.get)
        except LayoutInDoubtError as doubt:
            found = read(files[first], first, doubt.candidates[0].options, files.get)
        assert shape(found.hypergraph) == right_shape(world)
        assert sorted(found.hypergraph.names) == sorted(each["name"] for each in world.people)
        assert found.hypergraph.columns
        assert not any(map(str.isdigit, found.hypergraph.edge_names))


def test_files_about_other_people_or_with_the_same_headers_stay_apart():
    other = rows("Member,Club/Zed,Art/Yan,Art/Yan,Film")
    for second in (other, TEAMS, rows("1,2,3/3,4"), rows("id,price/1,2.5/2,3.5")):
        assert joining({"a.csv": as_csv(TEAMS).encode(), "b.csv": as_csv(second).encode()}) == []


def test_the_command_that_repeats_a_study_joins_and_leaves_out_the_same(scratch):
    (scratch / "teams.csv").write_text(as_csv(TEAMS[:-1]))
    (scratch / "all staff.csv").write_text(as_csv(STAFF))
    with pytest.warns(UserWarning, match="left out"):
        graph = hd.load("teams.csv", join="all staff.csv", without=["Status=Left", "Name=Ed Ott"])
    words = shlex.split(command_lines(Race.checked(graph, 1, 0.5, {"hhd": {}})))
    flags = words[min(words.index("--join"), words.index("--without")) :]
    assert with_flags("teams.csv", flags).digest == graph.digest
    assert graph.names == ("Ana Li", "Cy Ng", "Di Fox")


def test_the_shared_workbook_keeps_its_names_and_facts(shared):
    graph = load(shared / "inputs/tables/staff.xlsx").hypergraph
    assert (graph.columns, graph.edge_columns) == (
        ("Name", "Site", "Status"),
        ("Type", "Size", "Kind"),
    )
    assert graph.names[1].startswith("Lior Brisk")
