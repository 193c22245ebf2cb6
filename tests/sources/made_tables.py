"""Made-up tables of many kinds, each with the groups that a person would say it holds."""

import csv
import io
import random
from itertools import zip_longest

FIRST = [
    "Ana",
    "Bo",
    "Cy",
    "Di",
    "Ed",
    "Fay",
    "Gus",
    "Hal",
    "Ida",
    "Jo",
    "Kit",
    "Lea",
    "Max",
    "Nia",
    "Oz",
    "Pia",
    "Quin",
    "Ray",
    "Sia",
    "Tom",
    "Zoë",
]
LAST = [
    "Li",
    "Yu",
    "Ng",
    "Fox",
    "Ott",
    "Roy",
    "Diaz",
    "Khan",
    "Berg",
    "Okoye",
    "Silva",
    "O'Neil",
    "Novak",
    "Sato",
    "Weiss",
    "Moreau",
]
WORDS = [
    "Amber",
    "Birch",
    "Cobalt",
    "Dune",
    "Ember",
    "Fjord",
    "Garnet",
    "Heath",
    "Indigo",
    "Juniper",
    "Kelp",
    "Larch",
]
ENDS = [
    "Falls",
    "Rising",
    "Harbour",
    "Lights",
    "Road",
    "Works",
    "Crossing",
    "Bay",
    "Echo",
    "Point",
    "Trail",
    "Gate",
    "Mill",
]


class World:
    """People and groups with facts. Groups overlap and differ in size, and nobody is in none."""

    def __init__(self, random_seed, people=40, groups=8):
        self.rng = rng = random.Random(random_seed)
        names = rng.sample([(first, last) for first in FIRST for last in LAST], people)
        self.people = [self._person(at, *name) for at, name in enumerate(names)]
        for person in self.people:
            person["colleague"] = rng.choice(self.people[:5])["name"]
        self.groups = [self._group(at) for at in range(groups)]
        self.own = [rng.sample(range(groups), rng.choice([1, 1, 2, 2, 3])) for _ in self.people]
        self.own[:groups] = [[at, (at + 1) % groups] for at in range(groups)]
        self.own[-1] = [0, 2, 3]
        self.members = [[p for p in range(people) if g in self.own[p]] for g in range(groups)]

    def _person(self, at, first, last):
        pick = self.rng.choice
        return {
            "name": f"{first} {last}",
            "first": first,
            "last": last,
            "listed": f"{last}, {first}",
            "handle": f"{first}{last}{at % 7}".lower(),
            "id": f"E{1040 + 3 * at}",
            "number": at + 1,
            "email": f"{first}.{last}@firm.example".lower(),
            "gender": pick("FM"),
            "site": pick(["York", "Leeds", "Hull"]),
            "town": pick(["Hull, UK", "Cork, IE", "Lyon, FR", "Bath, UK"]),
            "dept": pick(["Sales", "Finance", "Legal", "Research", "Support"]),
            "year": pick([7, 8, 9]),
            "born": self.rng.randint(1960, 2000),
            "pay": self.rng.randint(200, 900) * 100,
            "hired": f"20{self.rng.randint(10, 24)}-0{self.rng.randint(1, 9)}-1{at % 10}",
            "flag": pick(["Yes", "No"]),
            "boss": pick(["Una Vale", "Wes Thorn", "Yan Marsh", "Vic Stone"]),
        }

    def _group(self, at):
        return {
            "group": WORDS[at],
            "title": f"{WORDS[at]} {ENDS[at]}",
            "code": f"G{200 + at}",
            "gnumber": at + 1,
            "list": f"{WORDS[at].lower()}@lists.example",
            "day": f"2031-03-{10 + at}",
            "kind": ["Sport", "Arts", "Service"][at % 3],
            "room": f"R{at % 4 + 1}",
            "gyear": 2010 + at // 2,
        }

    def chance(self, row):
        """Values that belong to a row, and to neither its person nor its group."""
        rng, start = self.rng, self.rng.randint(2005, 2020)
        return {
            "row": row + 1,
            "role": rng.choice(["Member", "Member", "Member", "Chair", "Secretary"]),
            "part": f"{rng.choice(['Old', 'Tall', 'Second', 'Lost'])} {rng.choice(ENDS)}",
            "start": start,
            "end": start + rng.randint(1, 4),
            "date": f"{rng.randint(1, 28):02}/0{rng.randint(1, 9)}/2030",
            "stamp": f"2030-05-{row % 28 + 1:02} 09:{row % 60:02}:{rng.randint(10, 59)}",
            "share": rng.choice([0.1, 0.25, 0.5, 1]),
            "count": rng.choice([0, 0, 0, 1, 2, 5]),
            "score": rng.randint(35, 99),
            "grade": rng.choice("ABCD"),
            "tick": rng.choice(["TRUE", "FALSE"]),
            "bit": rng.randint(0, 1),
            "note": rng.choice(["", "", "", "", "left early, back in May", "new"]),
        }


def as_csv(rows):
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


def filled(columns, records):
    """`columns` is like "Student=name|Club=group": each header, with the field that fills it."""
    titles, fields = zip(*(each.split("=") for each in columns.split("|")), strict=True)
    rows = [[record[field] for field in fields] for record in records]
    return [titles, *rows] if any(titles) else rows


def seats(world, columns):
    """A row for each membership, sorted by person or by group."""
    pairs = [(p, g) for p, own in enumerate(world.own) for g in own]
    pairs.sort(key=world.rng.choice([lambda pair: pair, lambda pair: pair[::-1]]))
    records = (world.people[p] | world.groups[g] for p, g in pairs)
    return filled(columns, (each | world.chance(row) for row, each in enumerate(records)))


def register(world, columns, came, absent):
    """A row for each person and occasion, whether or not they came."""
    pairs = [(p, g) for g in range(len(world.groups)) for p in range(len(world.people))]
    records = [
        world.people[p]
        | world.groups[g]
        | world.chance(row)
        | {"came": world.rng.choice(came if g in world.own[p] else absent)}
        for row, (p, g) in enumerate(pairs)
    ]
    return filled(columns, records)


def roster(world, columns, field="group", blank=""):
    """A row for each person, with their groups in `g1` to `g3` or in one cell."""
    records = []
    for row, (person, own) in enumerate(zip(world.people, world.own, strict=True)):
        names = [str(world.groups[g][field]) for g in own]
        apart = dict(zip_longest(("g1", "g2", "g3"), names, fillvalue=blank))
        lists = {"commas": ", ".join(names), "semis": ";".join(names), "python": str(names)}
        records.append(person | world.chance(row) | apart | lists | {"bars": "|".join(names)})
    return filled(columns, records)


def teams(world, columns, numbered="", field="name", blank=""):
    """A row for each group, with its members in one cell or under `numbered` headers."""
    width = max(map(len, world.members)) if numbered else 0
    records = []
    for row, (group, members) in enumerate(zip(world.groups, world.members, strict=True)):
        names = [str(world.people[p][field]) for p in members]
        apart = {f"m{at}": name for at, name in zip_longest(range(width), names, fillvalue=blank)}
        lists = {"commas": ", ".join(names), "semis": "; ".join(names), "python": str(names)}
        records.append(group | world.chance(row) | apart | lists | {"ands": " and ".join(names)})
    more = "".join(f"|{numbered}{at + 1}=m{at}" for at in range(width))
    return filled(columns + more, records)


def grid(world, columns, came=("1",), absent=("0",), field="group"):
    """A row for each person, and a column of marks for each group."""
    records = []
    for row, (person, own) in enumerate(zip(world.people, world.own, strict=True)):
        marks = {
            g: world.rng.choice(came if g in own else absent) for g in range(len(world.groups))
        }
        records.append(person | world.chance(row) | {f"m{g}": mark for g, mark in marks.items()})
    more = "".join(f"|{group[field]}=m{at}" for at, group in enumerate(world.groups))
    return filled(columns + more, records)


def turned(rows):
    return list(zip(*rows, strict=True))


def staggered(world):
    """Each group's name in a row of its own, above its members."""
    rows = [["Team", "Member"]]
    for group, members in zip(world.groups, world.members, strict=True):
        rows += [[group["group"], ""], *(["", world.people[p]["name"]] for p in members)]
    return rows


def described(world, rows):
    """With rows of facts about the groups below the header."""
    facts = [
        [title, *(g[key] for g in world.groups)] for title, key in (("", "day"), ("Room", "room"))
    ]
    return [rows[0], *facts, *rows[1:]]


SEATS = [
    "Student=name|Club=group",
    "Name=name|Team=group|From=start|To=end",
    "Name=name|Committee=group|From=date|To=date",
    "Name=name|Society=group|From=start|To=end|Role=role",
    "Name=name|Club=group|Member=flag",
    "Name=name|Club=group|Member=start",
    "Name=name|Member=role|Team=group",
    "Employee ID=id|Full name=name|Department=dept|Site=site|Project=title|Allocation=share",
    "EmpNo=id|Surname=last|Forename=first|Hire Date=hired|Salary=pay|Working Group=group",
    "Worker=name|Supervisor=boss|Cost Center=dept|Initiative=title|FTE=share",
    "Employee=name|Manager=boss|Team=group|Location=site|Remote=flag|Active=tick",
    "Employee ID=id|Name=name|Gender=gender|Committee=group|Role=role|Joined=date",
    "Name=name|Email=email|Channel=group|Joined=stamp",
    "Group Email=list|Member Email=email|Member Name=name|Member Role=role",
    "list=list|address=email|subscribed=date",
    "DisplayName=name|UserPrincipalName=email|GroupName=group|GroupType=kind",
    "Film=title|Actor=name|Character=part|Billing=count|Gender=gender",
    "tconst=code|ordering=score|nconst=id|category=role",
    "Production=title|Season=gyear|Performer=name|Role=part",
    "id=row|company=title|director=name|position=role|since=start|nationality=site",
    "ORG_ID=gnumber|NAME=name|ORG_NAME=title|POSITION=role|PERSON_ID=number|GENDER=gender",
    "Ticker=code|Company Name=title|Board Member=listed|Age=born|Independent=flag",
    "id=row|panel_id=gnumber|juror_id=number|lead=tick",
    "id=row|user_id=number|group_id=gnumber|created_at=stamp",
    "=row|name=name|born=born|voyage=title|season=gyear|hours=share|dives=count|walks=count",
    "Unnamed: 0=row|author=listed|paper=code|year=gyear|citations=score",
    "userId=number|movieId=gnumber|rating=share|timestamp=stamp",
    "repo=group|login=handle|commits=score|first_commit=date",
    "Student ID=id|Course Code=code|Course Name=title|Term=gyear|Grade=grade|Score=score",
    "Roll No=number|Student Name=name|Subject=group|Marks=score",
    "Pupil=name|Year=year|Activity=group|Day=day|Room=room|Paid=flag",
    "Player=name|Match=code|Goals=count|Assists=count|Cards=count|Own goals=count",
    "Volunteer=name|Shift=code|Hours=share|Notes=note",
    "Mitarbeiter=name|Abteilung=dept|Gremium=group|Funktion=role",
    "Nom=last|Prénom=first|Association=group|Ville=site",
    "Nombre=name|Comisión=group|Cargo=role|Desde=start",
    "Bill=code|Sponsor=listed|Party=dept|State=site|Date=day",
    "Patent=code|Inventor=name|Country=site|Filed=day",
    "Ward=group|Nurse=name|Band=year",
    "Name=name|Home town=town|Expedition=title",
    "Date=day|Name=name",
    "Meeting date=day|Attendee=name|Organisation=dept",
    "Timestamp=stamp|Your name=name|Which session did you attend?=group|Rate it=year",
    "Source=name|Target=group|Type=flag|Weight=share",
    "=name|=group",
    "=group|=email|=role",
    "=id|=name|=group|=date",
    "Wer=name|Wo=group|Wann=date|Bezahlt=flag",
    "Driver=name|Name=group|Team=site|Points=score",
    "ID=number|Name=name|Sex=gender|Age=year|Team=site|Games=gyear|Sport=kind|Event=title|Medal=note",
    "playerID=handle|yearID=gyear|teamID=group|salary=pay",
    "name=group|user=handle|admin=tick",
    "Student=name|Teacher=boss|Class=code|Period=year",
    "Id=row|Name=name|Board=title|Start=date|End=note",
    "First Name=first|Last Name=last|Email=email|Ticket Type=kind|Event Name=title|Order #=row",
    "Contact ID=id|Contact Name=name|Campaign Name=title|Member Status=role|Responded=bit",
    "congress=gyear|committee_code=code|committee_name=title|icpsr=number|name=listed|rank=year",
    "case=code|judge=listed|vote=grade|term=gyear",
    "Artist=name|Album=title|Instrument=dept|Year=gyear",
    "Species=handle|Site=group|Count=score|Observer=boss",
    "OrderID=code|Product=handle|Quantity=count|Price=share",
    "Country=handle|Treaty=title|Signed=date|Ratified=flag",
    "Project=title|Project Manager=boss|Resource=name|Start Date=date|Hours=score",
    "Team=group|Team Lead=boss|Member=name|Member Email=email",
    "Group ID=code|Group Name=title|User ID=id|User Name=handle|Added=date",
    "Osoba=name|Miasto=site|Urodzenie=site|Klub=group|Uwagi=note",
    "=name|=group|=note",
    "=number|=code|=site|=site",
    "V1=name|V2=group",
    "Employee=name|Manager=colleague|Team=group",
    "Worker=name|Reports to=colleague|Initiative=group|Mentor=colleague",
    "Student=name|Club=group|Presenter=boss|Standing=flag",
    "X=row|Var1=name|Var2=group|Freq=year",
]
REGISTERS = [
    ("Student=name|Event=group|Status=came", ["Present"], ["Absent"]),
    ("Date=day|Pupil=name|Mark=came", ["Present", "Present", "Late"], ["Absent", "Excused"]),
    ("student_id=number|date=day|present=came", ["1"], ["0"]),
    ("Name=name|Club=group|Attended?=came", ["Yes"], ["No"]),
    ("Name=name|Club=group|Attended=came", ["x"], [""]),
    ("Email=email|Event=title|RSVP=came|Sent=date", ["Accepted"], ["Declined", "No response"]),
    ("Member=name|Meeting=code|Attendance=came", ["P"], ["A"]),
    ("Employee=name|Event=title|Absent=came", ["FALSE"], ["TRUE"]),
    ("Var1=name|Var2=group|Freq=came", ["1"], ["0"]),
    ("=row|student=name|club=group|value=came", ["1"], ["0"]),
    ("Name=name|Team=group|Member=came", ["Yes"], ["No"]),
    ("Name=name|Termin=day|Anwesend=came", ["ja"], ["nein"]),
    ("Legislator=name|Bill=code|Vote=came", ["Yea"], ["Nay"]),
    ("Employee ID=id|Name=name|Course=title|Outcome=came", ["Completed"], ["No show", "Cancelled"]),
]
ROSTERS = [
    ("Name=name|Club 1=g1|Club 2=g2|Club 3=g3",),
    ("Student=name|Club 1=g1|Club 2=g2|Club 3=g3", "group", "None"),
    ("=row|Name=name|club1=g1|club2=g2|club3=g3", "group", "NA"),
    ("Name=name|Aff1=g1|Aff2=g2|Aff3=g3", "gnumber"),
    ("ID=number|Name=name|Gender=gender|First choice=g1|Second choice=g2|Third choice=g3",),
    ("Nom=name|Classe=year|Atelier 1=g1|Atelier 2=g2|Atelier 3=g3",),
    ("Staff no=id|First name=first|Last name=last|Site=site|Projects=semis|Salary=pay",),
    ("Name=name|Group=year|Home Town=town|Sailings=commas", "title"),
    ("Timestamp=stamp|Email Address=email|Which clubs are you in?=commas|Would you help?=flag",),
    ("ID=row|Start time=stamp|Email=email|Name=name|What do you take part in?=semis",),
    ("username=handle|memberOf=bars|enabled=tick",),
    ("=row|user=handle|tags=python|karma=score",),
    ("Name=listed|Born=born|Boards=semis|Home=town", "title"),
    ("Name=name|Club=g1|Club=g2|Club=g3",),
    ("Name=name|Email=email|Phone 1=pay|Phone 2=pay|Teams=semis",),
    ("Employee=name|Primary team=g1|Secondary team=g2|Other team=g3",),
    ("Name=name|Manager=colleague|Teams=semis",),
    ("Student=name|Club1=g1|Club2=g2|Club3=g3", "gnumber", "0"),
    ("=name|=g1|=g2|=g3",),
]
TEAMS = [
    ("Team=group|Room=room", "Member "),
    ("Title=title|Year=gyear|Rating=share", "Star"),
    ("Spiel=code|Datum=day", "Spieler"),
    ("=row|project=group", "person_", "handle", "NA"),
    ("Club=group|Members=semis|Day=day",),
    ("show_id=code|type=kind|title=title|cast=commas|release_year=gyear",),
    ("Date=day|Topic=title|Attendees=commas",),
    ("Subject=title|Sent=stamp|Recipients=semis", "", "email"),
    ("=row|name=group|people=python",),
    ("key=code|author=ands|year=gyear", "", "listed"),
    ("Team=group|Coach=kind", "Player "),
    ("match_id=gnumber|date=day", "home_player_", "number"),
    ("Committee=group|Size=score|Membership=semis",),
]
GRIDS = [
    ("=name",),
    ("Name=name", ["1"], ["0", "0", "NA"]),
    ("Name=name", ["1.0"], ["NaN"]),
    ("Name=name|Year=year", ["x"], ["", "n/a"]),
    ("ID=id|Name=name|Site=site", ["Yes"], ["No"]),
    ("Surname=last|Forename=first|Attendance %=score", ["P"], ["A"], "day"),
    ("Name=name|Gender=gender", ["P", "P", "L"], ["A", "E"], "day"),
    ("Name=name", ["Present", "Present", "Present", "Late"], ["Absent"], "day"),
    ("Member=name", ["●"], [""]),
    ("Name=name", ["y"], ["n"]),
    ("Timestamp=stamp|Email=email", ["Checked"], ["Unchecked"]),
    ("Name=name|Team=site", ["x"], [""]),
    ("Name=name", ["1"], ["2"]),
    ("Name=name|Goals=count|Weight kg=score|Share=share",),
    ("Name=name|Visits=count", ["x"], [""]),
    ("Senator=listed|Party=dept|State=site", ["Yea"], ["Nay", "Nay", "Not Voting"], "code"),
    ("=row|id=id|age=year", ["TRUE"], ["FALSE"]),
    ("Name=name", ["Chair", "Member", "Member"], [""]),
    ("Name=name|Notes=note", ["✓"], ["✗"]),
]
KINDS = {
    **{f"seats {each}": (seats, each) for each in SEATS},
    **{f"register {each[0]}": (register, *each) for each in REGISTERS},
    **{f"roster {each[0]}": (roster, *each) for each in ROSTERS},
    **{f"teams {each[0]}": (teams, *each) for each in TEAMS},
    **{f"grid {each}": (grid, *each) for each in GRIDS},
    "grid of scenes": (lambda w: turned(grid(w, "Scene=name", ["TRUE"], [""], "title")),),
    "grid of days": (lambda w: turned(grid(w, "Date=name", ["x"], [""], "day")),),
    "grid with people on top": (lambda w: turned(grid(w, "=name")),),
    "grid with three headers": (lambda w: described(w, grid(w, "=name")),),
    "table with groups typed once": (staggered,),
    "table below a report's heading": (
        lambda w: [["Report", "Seats"], ["Run on", "2031-01-01"], *seats(w, SEATS[7])],
    ),
    "table with a total": (lambda w: [*seats(w, SEATS[0]), ["Grand Total", 99]],),
}


def made(kind, world):
    """The rows of a table of this kind."""
    make, *arguments = KINDS[kind]
    return make(world, *arguments)


def shape(hypergraph):
    """What does not depend on which column gives the labels."""
    return sorted(hypergraph.sizes.tolist()), sorted(hypergraph.hyperdegrees.tolist())


def right_shape(world):
    return sorted(map(len, world.members)), sorted(map(len, world.own))
