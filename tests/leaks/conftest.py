"""Plants a unique mark in every field of seeded random finding aids, and notes who may see each.

Who may see a unit is written out here, and does not come from the code under test.
"""

import csv
import json
import os
import random
import re
import tomllib
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import pytest

from faszikel.catalogue.access.deciding import answer_questions, open_questions
from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.views.view import open_view
from faszikel.ontology.gnd_ids import read_gnd_id
from faszikel.ontology.registry import fields
from faszikel.shapes.profiles.loading import built_in_profiles
from faszikel.sparql.run import select_rows

ROOT = Path(__file__).parents[2]
STAFF, ROOM, PUBLIC = range(3)  # the widest audience that may see something
AUDIENCES = {"staff": STAFF, "reading-room": ROOM, "public": PUBLIC}
SEEDS = [int(seed) for seed in os.environ.get("FASZIKEL_LEAK_SEEDS", "1").split()]
MARK = re.compile(
    r"zq[a-p]{7}x|(?<![0-9a-f])(?:19[0-9]{7}|[0-9a-f]{20})(?![0-9a-f])", re.I
)  # or a GND id, or a key

# What a unit states, and who may then see its description. Its dates are 1990 to 2000.
ANYWHERE = [
    ({"publicationStatus": "Entwurf"}, STAFF),
    ({"publicationStatus": "Lesesaal"}, ROOM),
    ({"blockEnd": "31.12.2190"}, STAFF),
    ({"blockEnd": "31.13.2001"}, STAFF),
    ({"accessConditions": "Gesperrt bis 2190."}, STAFF),
    ({"onlineBlockEnd": "31.12.2190"}, ROOM),
]
STATED = [
    ({"protectionEnd": "31.12.2010"}, PUBLIC),
    ({"protectionEnd": "31.12.2190"}, STAFF),
    ({"protectionDuration": "190", "protectionEnd": "31.12.2010"}, STAFF),
    ({"protectionEnd": "zu klären"}, STAFF),
]
GSTA = [
    ({"protectionCategory": "§ 11 Abs. 2 Satz 1 Bundesarchivgesetz", "deathDate": "1.2.2003"}, PUBLIC),
    ({"protectionCategory": "§ 11 Abs. 2 Satz 2 Bundesarchivgesetz", "birthDate": "1.2.1990"}, STAFF),
    ({"protectionCategory": "§ 11 Abs. 2 Satz 1 Bundesarchivgesetz"}, STAFF),
    ({"protectionCategory": "Sperrung wegen Vertrags- oder Depositalbestimmungen"}, STAFF),
]
# Under the GStA's guidelines: what a file states beside an anonymised title, and who then sees its stub.
PROTECTED = {"protectionCategory": "§ 11 Abs. 2 Satz 1 Bundesarchivgesetz", "protectionEnd": "31.12.2189"}
ANONYMISED = [
    ("{} Briefe von N. N.", PROTECTED, PUBLIC),
    ("Briefe von N. N. an Ida {}", PROTECTED, STAFF),
    ("Briefe von N. N. {}", PROTECTED, STAFF),
    ("{} Briefe von N. N.", PROTECTED | {"publicationStatus": "Entwurf"}, STAFF),
    ("{} Briefe von N. N.", PROTECTED | {"blockEnd": "31.12.2189"}, STAFF),
    ("{} Briefe von N. N.", PROTECTED | {"protectionEnd": "zu klären"}, STAFF),
]
ANONYMISED_STUB = {"holder", "extent"}
FREE = {"protectionCategory": "Ohne Einschränkungsfrist"}
DIED = {"blockReason": "Personenbezug, 10 Jahre nach Tod", "deathDate": "01.02.2001"}
RESTRICTIONS = {
    "isadg": STATED,
    "voea": STATED,
    "ead-ddb": STATED,
    "gsta-nachlass": GSTA,
    "gsta-karten": GSTA,
    "zuerich": [
        ({"protectionCategory": "Einschränkungsfrist: Sachakten"}, PUBLIC),
        ({"protectionCategory": "Besondere Personendaten (120)"}, STAFF),
        ({"protectionCategory": "Personendaten"}, STAFF),
        (FREE | {"portalVisibility": "Nie"}, ROOM),
    ],
    "bayern": [
        ({"protectionEnd": "31.12.2190", "blockReason": "Sperrfristfrei"}, PUBLIC),
        ({"blockReason": "Personenbezug, 100 Jahre nach Geburt", "birthDate": "01.02.1990"}, STAFF),
        ({"blockEnd": "31.12.9999"}, STAFF),
        (
            {"blockReason": "Personenbezug, 10 Jahre nach Tod", "deathDate": "01.02.2010"}
            | {"onlineSphere": "Intimsphäre (+ 60 Jahre)"},
            ROOM,
        ),
        ({"onlineSphere": "Keine Veröffentlichung"}, ROOM),
        (DIED | {"victimBirthDate": "01.02.1990"}, STAFF),
        (DIED | {"birthDate": "01.02.1920; 01.02.1990"}, STAFF),
        (DIED | {"fileGroup": "Patientenakten", "onlineSphere": "Öffentlichkeitssphäre"}, ROOM),
    ],
}
# Bavaria's footnote 8
STUB = {
    "holder",
    "referenceType",
    "orderNumber",
    "subNumber",
    "provisionalNumber",
    "reference",
    "fileReference",
}
STUB |= {"fondsTitle", "formerReference", "recordType"}
# These make the tree or the key, are read as days, or are planted in a way of their own.
UNPLANTED = {
    "levelAsStated",
    "statedParent",
    "iri",
    "uuid",
    "sourceId",
    "date",
    "classification",
    "fondsTitle",
}
UNPLANTED |= {
    "fondsReference",
    "birthDate",
    "deathDate",
    "accessConditions",
    "reference",
    "title",
    "digitalCopy",
}
# A person in these counts for a period.
UNPLANTED_IN_BAYERN = {"victim", "victimBirthDate", "fileGroup"}
# Once paired, these move to a public field (Bavaria 10.4).
UNPLANTED |= {f"attributeValues{group}" for group in "1234"}
HELD = "held by the catalogue"
ALWAYS_INTERNAL = {"internalNote", "internalTitle", "location", "internalScopeAndContent"}


class Plant(NamedTuple):
    widest: int
    where: str
    certain: bool  # whether that audience must find it, rather than only may


@dataclass
class Planted:
    profile: str
    dice: random.Random
    marks: dict[str, Plant] = field(default_factory=dict)
    paths: dict[str, int] = field(default_factory=dict)  # of each node, to its widest audience
    catalogue: Catalogue | None = None

    def mark(self, widest, where, certain=True):
        text = f"zq{''.join(self.dice.choices('abcdefghijklmnop', k=7))}x"
        self.marks[text] = Plant(widest, where, certain)
        return text.capitalize()

    def gnd_id(self, widest, where):
        candidates = (f"19{self.dice.randrange(10**7):07}" for _ in range(1000))
        valid = next(filter(read_gnd_id, candidates))
        self.marks[valid] = Plant(widest, where, False)
        return valid

    def add_keys(self):
        """A node's key is a mark too, for those who do not see the node."""
        for audience, widest in sorted(AUDIENCES.items(), key=lambda pair: pair[1]):
            with open_view(self.catalogue, audience) as view:
                for row in select_rows(view, "SELECT DISTINCT ?node { ?node a [] }"):
                    if re.fullmatch(r"[a-z]+/[0-9a-f]{20}", path := row["node"].removeprefix(view.base)):
                        self.marks[path[-20:]] = Plant(widest, path, False)
                        self.paths[path] = widest

    def found(self, text):
        return {mark.lower() for mark in MARK.findall(text)} & self.marks.keys()

    def leaks(self, text, audience):
        plants = (self.marks[mark] for mark in self.found(text))
        return sorted(plant.where for plant in plants if plant.widest < AUDIENCES[audience])

    def missing(self, text, audience, only=""):
        found = self.found(text)
        return sorted(
            plant.where
            for mark, plant in self.marks.items()
            if plant.certain
            and plant.widest >= AUDIENCES[audience]
            and only in plant.where
            and mark not in found
        )


def field_audiences(profile):
    widest = {name: AUDIENCES[known.audience] for name, known in fields().items()}
    for folder in {profile, profile.partition("-")[0]}:
        if (path := ROOT / "shapes" / "guidelines" / folder / "visibility.toml").exists():
            for name, audience in tomllib.loads(path.read_text("utf-8"))["fields"].items():
                widest[name] = min(widest[name], AUDIENCES[audience])
    return widest | dict.fromkeys(ALWAYS_INTERNAL, STAFF)


def table_rows(planted):
    dice, widest_of = planted.dice, field_audiences(planted.profile)
    names = [
        name
        for name, known in fields().items()
        if known.describes == "RecordResource" and not known.restricts and name not in UNPLANTED
    ]
    usual = FREE if planted.profile == "zuerich" else {}
    restrictions = [*RESTRICTIONS[planted.profile], *((usual | said, who) for said, who in ANYWHERE)]
    rows, closed_codes = [], []

    def add(level, above, said, own, filled, protected=False, anonymised=None):
        """`above` and `own` are the widest audiences of the unit above, and by its own statements.

        `anonymised` is the pattern of a title with "N. N.", and the widest audience of its stub.
        """
        unit = min(above, own)
        stub = above if planted.profile == "bayern" and said.get("publicationStatus") != "Entwurf" else unit

        def mark(name):
            widest = min(widest_of[name], stub if name in STUB else unit)
            if anonymised and name in ANONYMISED_STUB:
                widest = min(widest_of[name], anonymised[1])
            return planted.mark(widest, f"{name} of a {level} with {said}", certain=widest <= unit)

        row = {"levelAsStated": level, "date": "1990-2000", **said}
        row |= {name: mark(name) for name in ("reference", "title", *filled)}
        if anonymised:
            del planted.marks[row["title"].lower()]
            title, widest = anonymised
            word = planted.mark(widest, f"the anonymised title {title} with {said}", certain=False)
            # At the start of a title, a second capitalised word would be taken for a surname.
            row["title"] = title.format(f"{word}:" if title[0] == "{" else word)
        row["Farbe des Deckels"] = planted.mark(unit, f"an unknown column of a {level} with {said}")
        row["Hinweis (nur intern)"] = planted.mark(STAFF, "an unknown internal column")
        copy = planted.mark(unit, f"the copy of a {level} with {said}", certain=said == usual)
        row["digitalCopy"] = f"https://bilder.example/{copy}.jpg"
        if protected:
            planted.marks[copy.lower()] = Plant(STAFF, "the copy of a protected unit", True)
        closed_codes.extend([row["reference"]] if stub < PUBLIC else [])
        rows.append(row)
        return unit

    add("fonds", PUBLIC, usual, PUBLIC, [])
    for said, own in [(usual, PUBLIC), *dice.sample(restrictions[-len(ANYWHERE) :], 2)]:
        series = add("series", PUBLIC, said, own, dice.sample(names, 3))
        shuffled = dice.sample(names, len(names))
        files = [*restrictions, *[(usual, PUBLIC)] * 8] if own == PUBLIC else [(usual, PUBLIC)]
        for number, (said, own) in enumerate(files):
            # The open files have every field between them, and so have the restricted ones.
            share = shuffled[number % 8 :: 8] if len(files) > 1 else shuffled[:10]
            if planted.profile == "bayern" and "deathDate" in said:
                share = [name for name in share if name not in UNPLANTED_IN_BAYERN]
            protected = said.get("protectionEnd") == "31.12.2190"
            file = add("file", series, said, own, share, protected)
            add("item", file, usual, PUBLIC, dice.sample(names, 3), protected)
    if planted.profile.startswith("gsta"):
        add("series", PUBLIC, usual, PUBLIC, [])
        for title, said, stub in ANONYMISED:
            add("file", PUBLIC, said, STAFF, names if stub == PUBLIC else [], anonymised=(title, stub))
            add("item", STAFF, usual, PUBLIC, dice.sample(names, 3))
    for code in closed_codes:
        rows.append(
            {"levelAsStated": "file", "title": "Verweis", "relatedMaterial": f"Siehe auch {code}.", **usual}
        )
    return rows


def write_table(planted, folder):
    rows = table_rows(planted)
    headings = list({heading: None for row in rows for heading in row})
    path = folder / f"{planted.mark(STAFF, 'a file name', False)}.csv"
    with path.open("w", encoding="utf-8", newline="") as stream:
        writer = csv.DictWriter(stream, headings, delimiter=";")
        writer.writeheader()
        writer.writerows(rows)
    mapping = "".join(f"{name} = {json.dumps(name)}\n" for name in headings if name in fields())
    (folder / "mapping.toml").write_text(f"[columns]\n{mapping}", encoding="utf-8")
    return path


def write_ead(planted, folder):
    widest_of = field_audiences(planted.profile)

    def component(unit, where, attribute="", restriction="", below="", stub=STAFF):
        def mark(name, widest=PUBLIC):
            own = min(unit, widest, widest_of.get(name, PUBLIC))
            if name == "reference" and stub > own:
                return planted.mark(stub, f"EAD: the code of a stub, {where}", False)
            return planted.mark(own, f"EAD: {name} of {where}", name in ("title", "scopeAndContent"))

        inner = 'audience="internal"'
        gnd = planted.gnd_id(min(unit, widest_of["indexBody"]), f"EAD: a GND id in {where}")
        return (
            f'<c level="file" id="{mark("id")}" {attribute}><did><unitid>{mark("reference")}</unitid>'
            f"<unittitle>{mark('title')}</unittitle><unitdate>1990-2000</unitdate>"
            f"<unitid {inner}>{mark('an internal code', STAFF)}</unitid><physloc>{mark('location')}</physloc>"
            f"<origination><corpname>{mark('provenance')}</corpname></origination></did>{restriction}"
            f"<scopecontent><p>{mark('scopeAndContent')}</p><p {inner}>{mark('a paragraph', STAFF)}</p></scopecontent>"
            f"<odd {inner}><head>{mark('a heading', STAFF)}</head><p>{mark('a note', STAFF)}</p></odd>"
            f'<dao href="https://bilder.example/{mark("a copy")}"/>'
            f"<controlaccess><persname>{mark('indexPerson')}</persname><geogname>{mark('indexPlace')}</geogname>"
            f'<corpname source="GND" authfilenumber="{gnd}">{mark("indexBody")}</corpname>'
            f"<subject {inner}>{mark('an internal subject', STAFF)}</subject></controlaccess>{below}</c>"
        )

    blocked = "<accessrestrict><p>Gesperrt bis 31.12.2190</p></accessrestrict>"
    stub = PUBLIC if planted.profile == "bayern" else STAFF
    components = [
        component(PUBLIC, "an open unit"),
        component(
            STAFF, "an internal unit", 'audience="internal"', below=component(STAFF, "a unit below that")
        ),
        component(STAFF, "a blocked unit", "", blocked, component(STAFF, "a unit below that"), stub),
    ]
    planted.dice.shuffle(components)
    path = folder / f"{planted.mark(STAFF, 'a file name', False)}.xml"
    path.write_text(
        '<ead><eadheader><eadid>aid</eadid></eadheader><archdesc level="fonds"><did><unitid>E 1</unitid>'
        f"<unittitle>Amt</unittitle></did><dsc>{''.join(components)}</dsc></archdesc></ead>",
        encoding="utf-8",
    )
    return path


def review(planted, run, folder):
    """Answers and releases what is loaded, and then adds one of each thing that only the catalogue withholds."""

    def command(*words):
        return run("-C", planted.catalogue.folder, *words)

    def held(where):
        return planted.mark(STAFF, f"{HELD}: {where}")

    def load(name, *rows):
        lines = [
            "Bestand;Signatur;Titel;Laufzeit;Zugangsbestimmungen;Sperrfrist bis;Personen;Papiersorte",
            *rows,
        ]
        (folder / name).write_text("\n".join(lines), encoding="utf-8")
        command("load", folder / name)

    # These questions are about the planted marks themselves, or about restrictions that cannot be read.
    by_kind = {"heading": "public", "personal": "open"}
    questions = open_questions(planted.catalogue)
    answers = {question.id: by_kind.get(question.kind, question.suggestion) for question in questions}
    answer_questions(planted.catalogue, answers, "Erdacht")
    code = held("the code of a unit that is closed by hand")
    rows = [
        f"Registratur;{code};{held('a unit that is closed by hand')};1990;;;{held('its person')};",
        f"Registratur;{held('a code')};{held('a unit with a question')};1990;Siehe Blatt Blau;;;",
        f"Registratur;R 3;{planted.mark(PUBLIC, 'a unit with an unknown column', False)};1890;;;;{held('that')}",
    ]
    waiting = f"Registratur;R 4;{held('a unit that waits')};1990;;{{}};{held('its person')};"
    load("registratur.csv", *rows, waiting.format("31.12.2190"))
    command("release", "--yes")
    load("registratur.csv", *rows, waiting.format(""))
    command("access", "close", code, "--reason", planted.mark(STAFF, "a reason", certain=False))
    load(
        "neu.csv",
        f"{held('an unreleased fonds')};{held('a code')};{held('a unit')};1890;;;{held('a person')};",
    )


CATALOGUES = [(profile, "automatic") for profile in built_in_profiles()]
CATALOGUES += [(profile, "reviewed") for profile in ("isadg", "bayern")]


@pytest.fixture(
    scope="package",
    params=[(*catalogue, seed) for catalogue in CATALOGUES for seed in SEEDS],
    ids=lambda param: "-".join(map(str, param)),
)
def planted(request, tmp_path_factory, run):
    profile, mode, seed = request.param
    folder = tmp_path_factory.mktemp("planted")
    made = Planted(profile, random.Random(f"{profile} {seed}"))
    settings = ("--name", "Archiv Musterau", "--isil", "DE-0000", "--state", "Bayern", "--profile", profile)
    run("init", folder / "catalogue", *settings, *(["--reviewed"] if mode == "reviewed" else []))
    run("-C", folder / "catalogue", "load", write_table(made, folder), "--mapping", folder / "mapping.toml")
    run(
        "-C",
        folder / "catalogue",
        "load",
        write_ead(made, folder),
        ROOT / "examples" / "demo" / "archive.csv",
    )
    made.catalogue = Catalogue(folder / "catalogue")
    if mode == "reviewed":
        review(made, run, folder)
    made.add_keys()
    return made
