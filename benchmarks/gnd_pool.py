"""Labelled names and pools of GND records for benchmarks/linking.py, from the files in corpus/gnd."""

import csv
import json
import random
import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple
from zlib import crc32

from faszikel.authority.gnd.dumps import find_dumps, read_dump
from faszikel.authority.gnd.search_name import NameUsage, SearchName
from faszikel.ontology.gnd_records import GndRecord
from faszikel.ontology.names.persons import read_person
from faszikel.ontology.names.years import read_year

_KINDS = {"bf:Person": "Person", "bf:Organisation": "CorporateBody", "bf:Place": "Territory"}
_LATIN = re.compile(r"[ -ɏḀ-ỿ]+")


class Labelled(NamedTuple):
    group: str
    heading: SearchName
    true_id: str  # which may not be in the pool


def is_held_out(gnd_id: str) -> bool:
    """Half of the labels. They are for measuring, and not to be looked at while changing the scorer."""
    return crc32(gnd_id.encode()) % 2 == 1


def made_up_id(number: int) -> str:
    digits = str(90_000_000 + number)
    return f"{digits}-{'0123456789X'[sum(int(d) * w for w, d in enumerate(reversed(digits), 2)) % 11]}"


def _from_rero(entry: dict) -> GndRecord:
    kind = "Event" if entry.get("conference") else _KINDS[entry["type"]]
    ids = (
        mark["value"].rpartition("/")[2] for mark in entry.get("identifiedBy", ()) if mark["type"] == "uri"
    )
    place = kind == "Territory"
    return GndRecord(
        next(ids, entry["pid"]),
        kind,
        entry.get("preferred_name", "") if kind == "Person" else entry["authorized_access_point"],
        tuple(entry.get("variant_access_point" if place else "variant_name", ())),
        entry.get("date_of_birth") or entry.get("date_of_establishment", ""),
        entry.get("date_of_death") or entry.get("date_of_termination", ""),
    )


def real_records(folder: Path) -> list[GndRecord]:
    found = {}
    for name in ("aggnd.json", "plgnd.json"):
        entries = json.loads((folder / "bulk-derived" / name).read_text(encoding="utf-8"))
        found |= {record.id: record for record in map(_from_rero, entries) if record.name}
    dumps = find_dumps(folder / name for name in ("entityfacts", "dnb-rdfxml", "dnb-turtle", "lobid-json"))
    found |= {record.id: record for path in dumps for record in read_dump(path)}
    merged = {former for record in found.values() for former in record.former_ids}
    return [record for record in found.values() if record.id not in merged]


def _year(text: str) -> int:
    return year.number if (year := read_year(text)) else 0


def _as_catalogued(name: str, birth: int, death: int, chance: random.Random) -> str:
    """In one of the forms of the guidelines."""
    surname, _, forenames = name.partition(", ")
    natural = f"{forenames} {surname}" if forenames and ", " not in forenames else name
    if birth and death:
        forms = ["{0} ({2}-{3})", "{0}, {2} - {3}", "{1} ({2}–{3})", "{0} (* {2}, † {3})", "Dr. {1}, {2}-{3}"]
    else:
        forms = ["{0} (geb. {2})", "{0}, {2}-", "{1} (*{2})"] if birth else ["{0} (gest. {3})", "{1} († {3})"]
    return chance.choice(forms).format(name, natural, birth, death)


def _namesakes(record: GndRecord, chance: random.Random) -> Iterator[GndRecord]:
    """Made up: of the same name, born within 100 years either way (so at times in the same year), or undated."""
    birth, death = _year(record.begin), _year(record.end)
    for _ in range(chance.choice([0, 1, 1, 2, 2, 3, 6])):
        born = (birth or death - 60) + chance.randint(-100, 100)
        died = born + chance.randint(25, 95)
        dates = chance.choice([(born, died), (born, died), (born, ""), ("", "")])
        yield GndRecord("", "Person", record.name, (), *(str(y) if y and y < 2025 else "" for y in dates))


def _persons(record: GndRecord, chance: random.Random) -> Iterator[tuple[str, str]]:
    birth, death = _year(record.begin), _year(record.end)
    others = [name for name in record.variants if _LATIN.fullmatch(name)]
    if birth > 0 or death > 0:
        name = chance.choice(others) if others and chance.random() < 0.3 else record.name
        yield (
            "persons, both years" if birth and death else "persons, one year",
            _as_catalogued(name, birth, death, chance),
        )
    yield "persons, no dates", record.name


def labelled_names(records: list[GndRecord]) -> tuple[list[Labelled], list[GndRecord]]:
    """Names written from the real records, and made-up namesakes to put in the pool beside them."""
    names, namesakes = [], []
    for record in records:
        chance = random.Random(record.id)
        if record.kind == "Person":
            written = list(_persons(record, chance))
            namesakes += _namesakes(record, chance) if len(written) > 1 else ()
        elif record.kind in ("CorporateBody", "Territory", "Place"):
            others = [name for name in record.variants if _LATIN.fullmatch(name)]
            name = chance.choice(others) if others and chance.random() < 0.3 else record.name
            written = [("bodies" if record.kind == "CorporateBody" else "places", name)]
            if chance.random() < 0.3:
                namesakes.append(GndRecord("", record.kind, f"{record.name.partition(' (')[0]} (Musterland)"))
        else:
            continue
        kind = "Place" if record.kind == "Territory" else record.kind
        names += [Labelled(group, SearchName("", kind, text), record.id) for group, text in written]
    return names, [record._replace(id=made_up_id(number)) for number, record in enumerate(namesakes)]


def unseen_variants(records: list[GndRecord]) -> tuple[list[Labelled], list[GndRecord]]:
    """Each person under one of the GND's variant names, and the pool with all variant names taken out."""
    names = []
    for record in records:
        others = [name for name in record.variants if _LATIN.fullmatch(name)]
        if record.kind == "Person" and others:
            heading = SearchName("", "Person", random.Random(record.id).choice(others))
            names.append(Labelled("variant names that the pool lacks", heading, record.id))
    return names, [record._replace(variants=()) for record in records]


def letter_writers(folder: Path) -> tuple[list[Labelled], list[GndRecord]]:
    """The editors' ids. The corpus lacks these records, so each person's commonest full name stands in for one."""
    spellings: dict[str, dict[str, list[int]]] = defaultdict(dict)
    with (folder / "labelled" / "cmif-moritz-letters.csv").open(encoding="utf-8", newline="") as stream:
        for row in csv.DictReader(stream):
            for side in ("sender", "addressee"):
                names, ids = row[side].split("|"), row[f"{side}ID"].split("|")
                for name, address in zip(names, ids, strict=True) if len(names) == len(ids) else ():
                    if "d-nb.info/gnd/" in address:
                        spellings[address.rpartition("/")[2]].setdefault(name, []).append(
                            _year(row["senderDate"])
                        )
    names, pool = [], []
    for gnd_id, written in spellings.items():
        plain = {name: re.sub(r"\(.*?\)|>>.*?<<|[][?]", "", name).strip() for name in written}
        fullest = plain[max(written, key=lambda name: (bool(read_person(name).surname), len(written[name])))]
        pool.append(GndRecord(gnd_id, "Person", fullest))
        names += [
            Labelled(
                "letters of Moritz of Saxony",
                SearchName("", "Person", name, usage=NameUsage(1, *[year] * 4)),
                gnd_id,
            )
            for name, (year, *_) in written.items()
            if plain[name] != fullest
        ]
    return names, pool
