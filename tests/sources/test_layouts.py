"""Kinds of files, each with the hyperedges that a person would say it holds."""

import gzip
import json
import pickle
import unicodedata

import pytest

from hdpso_core.errors import InputError
from hdpso_core.sources.reading import LayoutInDoubtError, ReadOptions, read

CLUBS = [["Ana", "Bo", "Cy"], ["Cy", "Di"], ["Ana", "Mary Ann"]]
NUMBERS = [["1", "2", "3"], ["3", "4"], ["1", "5"]]
LIST = "Ana,Bo,Cy\nCy,Di\nAna,Mary Ann\n"
ROWS = "Ana,Chess\nBo,Chess\nCy,Chess\nCy,Choir\nDi,Choir\nAna,Art\nMary Ann,Art\n"
SWAPPED = "".join(",".join(row.split(",")[::-1]) + "\n" for row in ROWS.splitlines())
MARKS = "Ana,1,0,1\nBo,1,0,0\nCy,1,1,0\nDi,0,1,0\nMary Ann,0,0,1\n"
MATRIX = ",Chess,Choir,Art\n" + MARKS
PIVOT = ",n,n,n\nclub,Chess,Choir,Art\nstudent,,,\n"
TURNED = ",Ana,Bo,Cy,Di,Mary Ann\nA,1,1,1,0,0\nB,0,0,1,1,0\nC,1,0,0,0,1"
BARE = "1,0,1\n1,0,0\n1,1,0\n0,1,0\n0,0,1\n"
NAMED = "Chess,Ana,Bo,Cy\nChoir,Cy,Di\nArt,Ana,Mary Ann\n"
COLUMNS = "Chess,Choir,Art\nAna,Cy,Ana\nBo,Di,Mary Ann\nCy,,\n"
GROUPS = "Chess,Ana; Bo; Cy\nChoir,Cy; Di\nArt,Ana; Mary Ann\n"
MAP = dict(zip(["Chess", "Choir", "Art"], CLUBS, strict=True))


def reading(content, name="file.csv", **options):
    data = content if isinstance(content, bytes) else content.encode()
    return read(data, name, ReadOptions(**options))


def edges(content, name="file.csv", **options):
    return sorted(reading(content, name, **options).hypergraph.hyperedges())


def each_line(text, pattern):
    return "".join(pattern.format(line, at) + "\n" for at, line in enumerate(text.splitlines()))


CLUB_FILES = {
    "list": LIST,
    "pivot table from pandas": PIVOT + MARKS,
    "pivot table with blanks for zeros": PIVOT + MARKS.replace("0", ""),
    "list with spaces after commas": LIST.replace(",", " , "),
    "list with tabs after commas": LIST.replace(",", ",\t"),
    "list set apart by spaces": 'Ana Bo  Cy\nCy Di\n Ana "Mary Ann"\n',
    "list with a no-break space": LIST.replace(" ", "\xa0"),
    "list with every cell quoted": '"Ana","Bo","Cy"\n"Cy", "Di" \n"Ana","Mary Ann",""\n',
    "list with a blank line after each": LIST.replace("\n", "\r\r\n"),
    "list with names": "Chess: Ana, Bo, Cy\nChoir, senior: Cy, Di\nArt:\tAna, Mary Ann",
    "list under numbered headers": "Member 1,Member 2,Member 3\n" + LIST,
    "list under one header": "members\n" + LIST,
    "list under a long title": "Clubs of the autumn term\n\n" + LIST,
    "list under a short title": "Autumn clubs\n\n" + LIST,
    "list in a Markdown fence": f"```csv\n{LIST}```\n",
    "named list under a short header": "Club,Members\n" + NAMED,
    "named list under numbered headers": "Team,Member 1,Member 2,Member 3\n" + NAMED,
    "each node's clubs across": (
        "Student,Club 1,Club 2\nAna,Chess,Art\nBo,Chess\nCy,Chess,Choir\nDi,Choir\nMary Ann,Art"
    ),
    "each node's numbered teams across": "Name,Team 1,Team 2\nAna,Team 1,Team 3\nBo,Team 1\n"
    "Cy,Team 1,Team 2\nDi,Team 2\nMary Ann,Team 3",
    "matrix with R's NA": MATRIX.replace("Di,0", "Di,NA"),
    "matrix with NaN and n/a for zeros": MATRIX.replace("0,0", "NaN,n/a"),
    "groups typed with commas and semicolons": (
        'Club,Members\nChess,"Ana, Bo, Cy"\nChoir,Cy; Di\nArt,"Ana, Mary Ann"'
    ),
    "table with subtotals": "Student,Club\n" + ROWS.replace("Cy,Choir", "Chess total,3\nCy,Choir"),
    "columns under known headers": COLUMNS.replace("Chess,Choir,Art", "Team 1,Team 2,Team 3"),
    "table": "node,edge\n" + ROWS,
    "table with the hyperedge first": "HYPEREDGE_ID,Vertices\n" + SWAPPED,
    "table with a bare name for nodes": "Name,Club\n" + ROWS,
    "table with a bare name for hyperedges": "name,Member name\n" + SWAPPED,
    "table with one known header": "Student,Society\n" + ROWS,
    "table set apart by bars": ("Student,Club\n" + ROWS).replace(",", "|"),
    "list with names under a title": "Clubs 2024\n\nA: Ana, Bo, Cy\nB: Cy, Di\nC: Ana, Mary Ann",
    "table in Markdown": each_line("Student,Club\n:--,---\n" + ROWS, "|{0}|").replace(",", "|"),
    "table with R's row numbers": '"Student" "Club"\n'
    + "".join(
        '"{}" "{}" "{}"\n'.format(at, *row.split(","))
        for at, row in enumerate(ROWS.splitlines(), 1)
    ),
    "groups as NumPy prints them": "Club,Student\nA,['Ana' 'Bo' 'Cy']\nB,['Cy' 'Di']\n"
    "C,['Ana' 'Mary Ann']",
    "records whose members are objects": json.dumps(
        [{"team": name, "members": [{"id": each} for each in own]} for name, own in MAP.items()]
    ),
    "matrix of numbered teams with a total": "Name,Art,Team 1,Team 2,Total\n"
    + each_line(MARKS, "{0},9"),
    "table with pandas' index": ",user,group\n" + each_line(ROWS, "{1},{0}"),
    "table with row numbers under #": "#,Student,Club\n" + each_line(ROWS, "{1},{0}"),
    "table under two titles": "Students; clubs\nExported,2024-01-01\nStudent,Club\n" + ROWS,
    "table moved right": each_line("Student,Club\n" + ROWS, ",,{0}"),
    "table with flags": "Student,Club,Paid,Active\n" + each_line(ROWS, "{0},1,0"),
    "table with notes that hold separators": "Student,Club,Note\n" + each_line(ROWS, "{0},a; b"),
    "table with its header repeated": "Student,Club\n" + ROWS.replace("Di", "Student,Club\nDi"),
    "table with a total": "Student,Club\n" + ROWS + "Total,7\n",
    "table with names typed once": (
        "Club,Student\nChess,Ana\n,Bo\n,Cy\nChoir,Cy\n,Di\nArt,Ana\n,Mary Ann"
    ),
    "groups": "Group,Members\n" + GROUPS,
    "groups with commas": 'Group,Members\nChess,"Ana, Bo, Cy"\nChoir,"Cy,Di"\nArt,"Ana, Mary Ann"',
    "groups with line breaks": 'Club,People\nA,"Ana\nBo\nCy"\nB,"Cy\nDi"\nC,"Ana\nMary Ann"',
    "groups with a stray line break": 'Team,Members\nA,"Ana; Bo;\nCy"\nB,Cy;Di\nC,Ana;Mary Ann',
    "groups with bars": "Team,Member\n" + GROUPS.replace("; ", "|"),
    "groups as Python lists": "edge,nodes\n" + "".join(f'{k},"{v}"\n' for k, v in MAP.items()),
    "groups from a bibliography": "Title,Authors,Year\n" + each_line(GROUPS, "{0},2020"),
    "each node's clubs in a cell": (
        "Student,Clubs\nAna,Chess;Art\nBo,Chess\nCy,Chess;Choir\nDi,Choir\nMary Ann,Art"
    ),
    "matrix": MATRIX,
    "matrix with a corner": "Student" + MATRIX,
    "matrix without the corner cell": MATRIX[1:],
    "matrix without a header": MARKS,
    "matrix of x and blanks": MATRIX.replace("1", "x").replace("0", ""),
    "matrix of truth values": MATRIX.replace("1", "TRUE").replace("0", "FALSE"),
    "matrix of floats": MATRIX.replace("0", "0.0").replace("1", "1.0"),
    "matrix of weights": MATRIX.replace("1", "2.5"),
    "matrix with numbered hyperedges": ",0,1,2\n" + MARKS,
    "matrix with a club called Team": "Student,Team,Choir,Art\n" + MARKS,
    "matrix with clubs in rows": "Club" + TURNED,
    "matrix under two rows of headers": "Details,Values,,\n" + MATRIX,
    "matrix with remarks": ",Chess,Choir,Art,Remarks\n" + each_line(MARKS, "{0},checked"),
    "matrix with years": "Name,Chess,Choir,Art,Year\n" + each_line(MARKS, "{0},1{1}"),
    "matrix with totals": ",Chess,Choir,Art,Total\n" + each_line(MARKS, "{0},1") + "Total,3,2,2,7",
    "matrix with its labels last": "Chess,Choir,Art,\n"
    + "".join("{2},{0}\n".format(*row.partition(",")) for row in MARKS.splitlines()),
    "JSON lists": json.dumps(CLUBS),
    "JSON map": json.dumps(MAP, indent=1),
    "JSON in a Markdown fence": f"```json\n{json.dumps(MAP)}\n```",
    "JSON lines": "\n".join(map(json.dumps, CLUBS)),
    "JSON under a key": json.dumps({"title": "Clubs", "hyperedges": CLUBS}),
    "JSON map of objects": json.dumps({k: {"members": v, "room": 1} for k, v in MAP.items()}),
    "JSON groups": json.dumps([{"name": k, "members": v} for k, v in MAP.items()]),
    "JSON memberships": json.dumps([{"club": k, "user": n} for k in MAP for n in MAP[k]]),
    "XGI's older JSON": json.dumps({"hypergraph-data": {}, "node-data": {}, "edge-dict": MAP}),
}

NUMBER_FILES = {
    "list": "1 2 3\n3 4\n1 5",
    "list with tabs and spaces": "1 2\t3\n3\t4\n1 5",
    "list of tuples": "(1, 2, 3)\n(3, 4),\n(1, 5)",
    "list of named sets": "e1: {1, 2, 3}\ne2: {3, 4}\ne3: {1, 5}",
    "list with stray tabs": "1 2 3\t\n3 4\n1 5\t",
    "list under a title with a comma": "My data, second try\n1 2 3\n3 4\n1 5",
    "numbered list": "7 1 2 3 -1\n8 3 4 -1\n9 1 5 -1",
    "table": "edge node\n1 1\n1 2\n1 3\n2 3\n2 4\n3 1\n3 5",
    "groups": "id,members\n1,1 2 3\n2,3 4\n3,1 5",
    "bare matrix": BARE,
    "bare matrix from NumPy": BARE.replace(",", " ").replace("1", "1.000e+00"),
    "bare matrix of x and blanks": BARE.replace("1", "x").replace("0", ""),
    "matrix with only a header": "Chess,Choir,Art\n" + BARE,
    "matrix with pandas' header": "0,1,2\n" + BARE,
    "hMETIS with a comment": "% by hand\n3 5 11\n9 1 2 3\n9 3 4\n9 1 5\n1\n1\n1\n1\n1",
    "Matrix Market": "%%MatrixMarket matrix coordinate integer general\n% note\n5 3 8\n"
    "1 1 1\n2 1 1\n3 1 1\n3 2 1\n4 2 1\n1 3 1\n5 3 1\n5 1 0",
    "Matrix Market array": "%%MatrixMarket matrix array real general\n5 3\n"
    + "\n".join("111000011010001"),
    "JSON": "[[1, 2.0, 3], [3, 4, null], [1, 5]]",
}


@pytest.mark.parametrize("kind", CLUB_FILES)
def test_each_kind_of_file_gives_the_clubs(kind):
    assert edges(CLUB_FILES[kind]) == sorted(CLUBS)


@pytest.mark.parametrize("kind", NUMBER_FILES)
def test_each_kind_of_file_of_numbers_gives_the_same(kind):
    assert edges(NUMBER_FILES[kind]) == sorted(NUMBERS)


@pytest.mark.parametrize(
    "content", [*CLUB_FILES.values(), *NUMBER_FILES.values()], ids=[*CLUB_FILES, *NUMBER_FILES]
)
def test_the_options_settled_on_repeat_the_reading(content):
    first = reading(content)
    assert (
        read(content.encode(), "other", first.options).hypergraph.digest == first.hypergraph.digest
    )


SAVED_AS = {
    "UTF-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "decomposed accents": lambda text: unicodedata.normalize("NFD", text),
    "gzip": lambda text: gzip.compress(text.encode()),
    "old Mac line ends": lambda text: text.replace("\n", "\r"),
    "tabs": lambda text: text.replace(",", "\t"),
    "a sep line": lambda text: "sep=|\n" + text.replace(",", "|"),
    "padding": lambda text: each_line(text, "{0},,") + ",,,\n",
    "blank rows": lambda text: "\n \n" + text.replace("\n", "\n\n", 1),
    "comments": lambda text: '# a "note; one\n' + text + "  % the end\n",
}


@pytest.mark.parametrize("how", SAVED_AS)
@pytest.mark.parametrize("kind", ["list", "table", "matrix", "groups"])
def test_the_way_a_file_was_saved_makes_no_difference(kind, how):
    text = CLUB_FILES[kind].replace("Cy", "Cé")
    assert reading(SAVED_AS[how](text)).hypergraph.digest == reading(text).hypergraph.digest


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("Smith, J.; Doe, A.", [["Doe, A.", "Smith, J."]]),
        ("Li, J.; Doe, A.\nLi, J.\nDoe, A.", [["Doe, A."], ["Doe, A.", "Li, J."], ["Li, J."]]),
        ('Author,Paper\n"Li, J.",P1\n"Doe, J.",P2', [["Doe, J."], ["Li, J."]]),
        ("Author,Paper\nLi,Cats; dogs\nDoe,Cats; dogs", [["Doe", "Li"]]),
        ("a,b\nR;D,a\nb,c", [["R;D", "a"], ["a", "b"], ["b", "c"]]),
        ("GO:0008150 GO:1\nGO:1", [["GO:1", "GO:0008150"], ["GO:1"]]),
        ("007 7 NA null nan", [["007", "7", "NA", "nan", "null"]]),
        ('"say ""hi""",5" disk', [['5" disk', 'say "hi"']]),
        ("[x] a,b\nb", [["[x] a", "b"], ["b"]]),
        ("node,A,B,C\n0,1,0,1\n1,1,1,0", [["0", "1"], ["1"], ["0"]]),
        ("node,edge\na,a\nb,a", [["a", "b"]]),
        ("node,edge,weight\n0,0,1\n1,0,1\n1,1,1", [["0", "1"], ["1"]]),
        ("node1 node2\nnode2 node3", [["node1", "node2"], ["node2", "node3"]]),
        ("user,group\nroot,user,adm", [["adm", "root", "user"], ["group", "user"]]),
        ("source,target,weight\na,b,2\nb,c,1", [["a", "b"], ["b", "c"]]),
        ("From\tTo\na\tb\nc\td", [["a", "b"], ["c", "d"]]),
        ("a b\nb c\nc a", [["a", "b"], ["a", "c"], ["b", "c"]]),
        ("a b c\nd e f", [["a", "b", "c"], ["d", "e", "f"]]),
        ("0 1\n1 2", [["0", "1"], ["1", "2"]]),
        ("0 1", [["0", "1"]]),
        ("1 5 6\n2 5 7\n3 6 7", [["1", "5", "6"], ["2", "5", "7"], ["3", "6", "7"]]),
        ("2 3\n1 2\n1 3", [["1", "2"], ["1", "3"], ["2", "3"]]),
        ("x y\ny z\nx y z", [["x", "y"], ["x", "y", "z"], ["y", "z"]]),
        ("a\nb c d\ne f", [["a"], ["b", "c", "d"], ["e", "f"]]),
        ("a\nb c\nb", [["a"], ["b"], ["b", "c"]]),
        ("Student,Club\n", []),
        ("[]", []),
    ],
)
def test_look_alikes_are_told_apart(content, expected):
    assert edges(content) == sorted(expected)


def test_the_extension_breaks_a_tie_but_does_not_overrule_the_content():
    assert edges("2 3\n1 2\n1 3", "tie.hgr") == [["1", "2"], ["1", "3"]]
    assert edges(LIST, "list.hgr") == edges(LIST, "list.json") == sorted(CLUBS)


IN_DOUBT = {
    "unknown headers": "Wer,Wo\n" + ROWS,
    "unknown headers and a year": "Name,Year,Society\n" + ROWS.replace(",", ",9,"),
    "unknown headers under a title": "Vereine, Herbst\n\nWo,Wer\n" + SWAPPED,
    "no header": ROWS,
    "names first": NAMED,
    "names first, under a header": "Verein,Mitglieder\n" + NAMED,
    "row numbers first": each_line(LIST, "{1},{0}"),
    "names on top": COLUMNS,
    "columns without names": "Ana,Cy,Ana\nMary Ann,Di,Bo\n,,Cy\n",
    "lists under unknown headers": "Verein,Mitglieder\n" + GROUPS,
    "a list from pandas": ",0,1,2\n" + each_line(LIST, "{1},{0}"),
    "two kinds of hyperedge": "Student,Club,Event\n"
    + each_line(ROWS, "{0},Fair {1}").replace("r 4", "r 1"),
    "JSON records": json.dumps([{"wo": k, "wer": n} for k in MAP for n in MAP[k]]),
}


@pytest.mark.parametrize("kind", IN_DOUBT)
def test_a_layout_in_doubt_is_asked_about_and_the_right_one_is_offered(kind):
    with pytest.raises(
        LayoutInDoubtError, match=r"--node-column.*--edge-column.*--format"
    ) as doubt:
        reading(IN_DOUBT[kind])
    offered = [
        sorted(read(IN_DOUBT[kind].encode(), "f", candidate.options).hypergraph.hyperedges())
        for candidate in doubt.value.candidates
    ]
    assert sorted(CLUBS) in offered


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("Wer,Wo\n" + ROWS, {"node_column": "wer", "edge_column": "WO"}),
        ("Wer,Wo\n" + ROWS, {"node_column": "Wer"}),
        ("Wer,Wo\n" + ROWS, {"edge_column": "2"}),
        (ROWS, {"node_column": "1", "edge_column": "2"}),
        ("node,edge\n" + SWAPPED, {"transpose": True}),
        (NAMED, {"format": "named-list"}),
        (COLUMNS, {"format": "named-columns"}),
        (TURNED, {"transpose": True}),
        ("Clubs\n" + LIST, {"skip_rows": 1}),
        (LIST.replace(",", "|"), {"separator": "bar"}),
        (LIST.encode("cp500"), {"encoding": "cp500"}),
    ],
)
def test_options_settle_the_reading(content, options):
    assert edges(content, **options) == sorted(CLUBS)


@pytest.mark.parametrize("kind", ["list with names", "table", "groups", "matrix", "JSON map"])
def test_transposing_makes_nodes_of_the_hyperedges(kind):
    usual = reading(CLUB_FILES[kind]).hypergraph
    turned = reading(CLUB_FILES[kind], transpose=True).hypergraph
    assert (set(turned.labels), set(turned.edge_names)) == (
        set(usual.edge_names),
        set(usual.labels),
    )
    assert turned.membership_count == 7


def test_comments_can_be_kept():
    assert edges("#ai #ml\n#ml", keep_comments=True) == [["#ai", "#ml"], ["#ml"]]


def test_a_name_is_used_only_while_it_tells_the_ids_apart():
    header = "Student ID,Student name,Club\n"
    assert edges(header + "1,Ana,A\n2,Bo,A") == [["Ana", "Bo"]]
    assert edges(header + "1,Ana,A\n2,Ana,A") == [["1", "2"]]


def test_names_of_hyperedges_and_of_the_file_are_kept():
    hypergraph = reading(MATRIX, "some/folder/clubs.csv").hypergraph
    assert (hypergraph.name, hypergraph.edge_names) == ("clubs.csv", ("Chess", "Choir", "Art"))


def test_a_row_of_zeros_is_an_isolated_node():
    assert "Zed" in reading(MATRIX + "Zed,0,0,0").hypergraph.labels


@pytest.mark.parametrize(
    ("content", "notice"),
    [
        ("Ana,ana,Bo", "letter case"),
        ("node,edge\na,Choir\nb,Choir.", "“Choir” and “Choir.”"),
        ("node,edge\na,Choir\nb,Ｃｈｏｉｒ", "how they are typed"),
        ("#ai #ml\na b", "--keep-comments"),
        ("Cé,Bo".encode("cp1252"), "Windows-1252"),
        ("Report\n" + LIST, "If it is a title"),
        ("Roster\nnode,edge\na,b", "skipped as a title"),
        ("a: 1 2\nb: 2 3\n3 4", "no names were split off"),
        ("node,edge,weight\na,b,2", "Weights"),
        ("source,target\na,b", "Directions"),
        ("2 3\n1 2\n1 3", "--format hmetis"),
        ("a|b c\nc a|b", "separator"),
        ('{"incidences": [{"edge": 1, "node": 1}, {"edge": 1, "node": "1"}]}', "merged"),
    ],
)
def test_a_guess_or_a_loss_gets_a_notice(content, notice):
    assert notice in " ".join(reading(content).notices)


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (",,\n,,", {}, "empty"),
        ("Timestamp,Email,Your name,Which clubs?", {}, "no rows below"),
        ("#ai #ml", {}, "--keep-comments"),
        (pickle.dumps(CLUBS), {}, "pickle.*run any code"),
        (pickle.dumps(CLUBS, protocol=0), {}, "pickle"),
        (b"%PDF-1.7\n", {}, "PDF"),
        (b"\xd0\xcf\x11\xe0\xa1", {}, r"\.xlsx"),
        (b"PK\x03\x04 and no more", {}, "damaged"),
        ("version https://git-lfs.github.com/spec/v1", {}, "Git LFS"),
        ("404: Not Found", {}, "error message"),
        ('<?xml version="1.0"?><notes/>', {}, "XML"),
        (gzip.compress(LIST.encode(), mtime=0)[:-9], {}, "cut short"),
        ("a,b\n\x1b[31mc", {}, "line 2.*control character"),
        ("Cé,Bo\n".encode() + b"D\xff", {}, "Line 2.*--encoding"),
        ("a,b\n张三,李四".encode("gbk"), {}, "Line 2.*--encoding"),
        (LIST, {"encoding": "klingon"}, "No text encoding"),
        ('a,b\n"c,d\ne,f', {}, "Line 2.*quote"),
        ("Author,Paper\nLi,P1\nDoe, J.,P1", {}, "Line 3 has 3 cells"),
        ("0 1 2 -1\n1 2 3 -1\n2 3", {}, "Line 3.*cut short"),
        (MATRIX.replace("Di,0", "Di,?"), {"format": "matrix"}, "Line 5.*--mark"),
        (",Chess,Choir,Art", {}, "no rows below"),
        ("Name,Chess,Choir,Art", {}, "no rows below"),
        ("Chess:\n  - Ana\n  - Bo", {}, "YAML"),
        ("- [Ana, Bo]\n- [Bo, Cy]", {}, "YAML"),
        ("title: Clubs\nclubs:\n  chess: [Ana, Bo]", {}, "YAML"),
        (MATRIX + "Ed,0", {}, "Line 7"),
        ("2 3\n1 4\n1 2", {"format": "hmetis"}, "Line 2.*1 to 3"),
        ("3 3\n1 2", {"format": "hmetis"}, "promises 3"),
        ("%%MatrixMarket matrix coordinate pattern general\n2 2 2\n1 1", {}, "promises 2"),
        ('[["a"],\n]', {}, "line 2.*comma"),
        ('// note\n[["a"]]', {}, "line 1.*comments"),
        ('{"a": [1], "a": [2]}', {}, "twice"),
        ('{"a": [1], "b": 2}', {}, '"b" is not a list'),
        ('[["\\ud800"]]', {}, "half of a character"),
        ("Wer,Wo\n" + ROWS, {"node_column": "Was"}, "Was.*Wer, Wo"),
        ("Wer,Wo\n" + ROWS, {"node_column": "Wo", "edge_column": "2"}, "different columns"),
        (LIST, {"skip_rows": 3}, "At most 2"),
        (LIST, {"format": "yaml"}, "No format"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(content, options, cause):
    with pytest.raises(InputError, match=cause):
        reading(content, **options)


def test_the_likeliest_reading_follows_the_one_header_that_is_known():
    rows = [f"P{n},{'North' if n % 3 else 'South'},T{n % 4}" for n in range(12)]
    with pytest.raises(LayoutInDoubtError) as doubt:
        read("\n".join(["Colleague,Office,Team", *rows]).encode(), "staff.csv")
    first = doubt.value.candidates[0].hypergraph
    assert (first.node_count, first.edge_names) == (12, ("T0", "T1", "T2", "T3"))


def test_the_attributes_in_networkxs_list_of_links_are_no_nodes():
    assert edges("0 1 {'weight': 4}\n1 2 {}\n0 2 {'a': 1, 'b': 2}\n") == [
        *(["0", "1"], ["0", "2"], ["1", "2"])
    ]


def test_numbered_teams_of_one_size_are_no_table_from_r():
    assert edges("Team,Members\n1,Ana,Bo\n2,Bo,Cy") == [["Ana", "Bo"], ["Bo", "Cy"]]


STAFF = "".join(
    f"{at},{row.split(',')[0]},{row[0]}@x,{row.split(',')[1]},2020-01-0{at % 3 + 1}\n"
    for at, row in enumerate(ROWS.splitlines(), 1)
)


@pytest.mark.parametrize(
    "content",
    [
        "No.,Full name,Mail,Committee,Joined\n" + STAFF,
        "0,1,2\n" + LIST,
        ",0,1,2\n" + NAMED,
    ],
)
def test_the_reading_that_a_person_would_choose_is_offered_first(content):
    with pytest.raises(LayoutInDoubtError) as doubt:
        reading(content)
    first = doubt.value.candidates[0].hypergraph
    shown = (sorted(first.names_of(first.members(e))) for e in range(first.hyperedge_count))
    assert sorted(shown) == sorted(CLUBS)


def test_groups_in_columns_that_share_nobody_are_offered_by_name():
    with pytest.raises(LayoutInDoubtError) as doubt:
        reading("Red,Blue,Green\nAna,Di,Gus\nBo,,Hal\nCy,,Ida")
    assert doubt.value.candidates[0].preview(2) == ["Red: {Ana, Bo, Cy}", "Blue: {Di}"]


def test_a_matrix_with_blanks_is_not_taken_for_a_pivot_table():
    assert edges(",1,1\n1,,1\n1\n1,1,1", format="matrix") == [
        ["1", "2", "4"],
        ["1", "4"],
        ["2", "3", "4"],
    ]


def test_a_number_that_pandas_made_a_float_gets_a_notice():
    assert "“3” and “3.0”" in " ".join(reading("1,2,3.0\n2,3,\n4,1,").notices)


def test_a_forms_answers_are_offered_as_each_persons_groups():
    rows = ['1 May,a@x,Ana,"Chess, Art"', "2 May,b@x,Bo,Chess", '3 May,c@x,Cy,"Chess, Art, Choir"']
    with pytest.raises(LayoutInDoubtError) as doubt:
        reading("\n".join(["When,Mail,Your name,Which clubs are you in?", *rows]))
    assert "Chess: {Ana, Bo, Cy}" in [each.preview()[0] for each in doubt.value.candidates]
