"""Writes invented EAD(DDB) finding aids of any size. The same seed gives the same bytes.

The one departure from the schema is that some units are marked audience="internal".

python -m benchmarks.generate FOLDER [--units N] [--files N] [--flat] [--seed N]
"""

import argparse
import random
import uuid
from collections.abc import Iterator
from pathlib import Path

_ARCHIVE = (
    '<repository><corpname role="Kommunale Archive" id="DE-0000">Stadtarchiv Erfundenhausen</corpname>'
    "</repository>"
)
_OFFICES = ("Bauamt", "Sozialamt", "Schulamt", "Kämmerei", "Ausgleichsamt", "Ordnungsamt", "Forstamt")
_MATTERS = (
    "Neubau", "Unterhaltung", "Verpachtung", "Prüfung", "Erweiterung", "Förderung", "Auflösung",
    "Finanzierung", "Beschlagnahme", "Wiederaufbau", "Verkauf", "Besichtigung",
)  # fmt: skip
_OBJECTS = (
    "der Volksschule", "des Schlachthofs", "der Mühlbachbrücke", "des Krankenhauses", "der Straßenbahn",
    "des Flüchtlingslagers", "der Wasserleitung", "des Rathauses", "der Feuerwehr", "des Friedhofs",
)  # fmt: skip
_SUBJECTS = ("Lastenausgleich", "Wohnungsbau", "Hochwasser", "Gewerbe", "Armenpflege", "Wahlen", "Verkehr")
_CONTENTS = ("Lageplan", "Kostenvoranschlag", "Fotografien", "Zeitungsausschnitte", "Gutachten", "Satzung")
_STEMS = ("Alten", "Birken", "Eschen", "Falken", "Grün", "Hasel", "Kirch", "Linden", "Mühl", "Rosen", "Weiß")
_PLACE_ENDS = ("au", "bach", "berg", "dorf", "feld", "hausen", "heim", "ried", "stetten", "weiler")
_NAME_ENDS = ("auer", "bauer", "egger", "huber", "inger", "maier", "müller", "schmid")
_FORENAMES = ("Anna", "Berta", "Emil", "Frieda", "Georg", "Hedwig", "Jakob", "Käthe", "Ludwig", "Xaver")
_MONTHS = ("Jan.", "März", "Mai", "Juli", "Sept.", "Nov.")
_FILES_IN_SERIES, _SERIES_IN_CLASS = 40, 12


def _id(dice: random.Random) -> str:
    return f"u{uuid.UUID(int=dice.getrandbits(128), version=4)}"


def _fonds_id(number: int, seed: int) -> str:
    return f"fonds-{seed}-{number}"


def _fonds_did(number: int, units: int) -> str:
    office = _OFFICES[number % len(_OFFICES)]
    return (
        f"<did><unitid>A {number}</unitid><unittitle>{office} Erfundenhausen, Abgabe {number}</unittitle>"
        f'<unitdate normal="1850-01-01/2020-12-31">1850-2020</unitdate>'
        f"<physdesc><extent>{units} Einheiten</extent></physdesc>"
        f"<origination>{office} Erfundenhausen</origination></did>"
    )


def _opening(identifier: str, title: str, kind: str) -> str:
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<ead xmlns="urn:isbn:1-931666-22-9" xmlns:xlink="http://www.w3.org/1999/xlink" audience="external">
<eadheader countryencoding="iso3166-1" dateencoding="iso8601" langencoding="iso639-2b"
    repositoryencoding="iso15511" scriptencoding="iso15924">
  <eadid mainagencycode="DE-0000" url="https://archiv.example/{identifier}">{identifier}</eadid>
  <filedesc><titlestmt><titleproper>{title}</titleproper></titlestmt></filedesc>
  <profiledesc><creation><date normal="2024-01-02">02.01.2024</date></creation></profiledesc>
</eadheader>
<archdesc level="collection" type="{kind}">
<did>{_ARCHIVE}</did>
<dsc>
"""


_CLOSING = "</c>\n</dsc>\n</archdesc>\n</ead>\n"


def _date(dice: random.Random) -> str:
    begin = dice.randint(1860, 1995)
    end, kind = begin + min(int(dice.expovariate(0.2)), 25), dice.random()
    normal, text = f"{begin}-01-01/{end}-12-31", f"{begin}-{end}" if end > begin else str(begin)
    if kind < 0.1:
        day, month = dice.randint(1, 28), dice.randint(1, 12)
        normal, text = f"{begin}-{month:02}-{day:02}", f"{day:02}.{month:02}.{begin}"
    elif kind < 0.2:
        month = dice.randrange(len(_MONTHS))
        normal = f"{begin}-{2 * month + 1:02}-01/{end}-12-31"
        text = f"{_MONTHS[month]} {begin} - Dez. {end}"
    elif kind < 0.25:
        text = f"({begin - dice.randint(1, 9)}) {text}"
    return f'<unitdate normal="{normal}">{text}</unitdate>'


def _file(dice: random.Random, fonds: int, number: int) -> str:
    pick, chance = dice.choice, dice.random
    identifier, place = _id(dice), pick(_STEMS) + pick(_PLACE_ENDS)
    audience = ' audience="internal"' if chance() < 0.01 else ""
    did = [f"<unitid>A {fonds}/{number}</unitid>"]
    if chance() < 0.4:
        did.append(f'<unitid type="Aktenzeichen">{dice.randint(100, 999)}-{dice.randint(1, 99)}</unitid>')
    did += [
        f"<unittitle>{pick(_MATTERS)} {pick(_OBJECTS)} in {place}, Bd. {dice.randint(1, 30)}</unittitle>",
        _date(dice),
        f"<physdesc><genreform>Akten</genreform><extent>{dice.randint(1, 400)} Bl.</extent></physdesc>",
    ]
    if chance() < 0.6:
        did.append(f"<origination>{pick(_OFFICES)} {pick(_STEMS)}stadt</origination>")
    if chance() < 0.35:
        contents = "; ".join(dice.sample(_CONTENTS, 3))
        did.append(f'<abstract type="Enthält">{contents} (Nr. {dice.randint(1, 9999)})</abstract>')
    rest = []
    if chance() < 0.5:
        link = f'xlink:role="url_archivalunit" xlink:href="https://archiv.example/{identifier}"'
        rest.append(f"<otherfindaid><extref {link}>Im Angebot des Archivs</extref></otherfindaid>")
    if chance() < 0.04:
        head = pick(("Schutzfrist bis", "Sperrfrist bis"))
        rest.append(
            f"<accessrestrict><head>{head}</head><p>31.12.{dice.randint(2000, 2080)}</p></accessrestrict>"
        )
    if chance() < 0.12:
        head = pick(("Bemerkung", "Erhaltungszustand", "Umbettung"))
        rest.append(
            f"<odd><head>{head}</head><p>Bei der Revision {dice.randint(1970, 2020)} geprüft.</p></odd>"
        )
    if chance() < 0.3:
        terms = [f"<geogname>{place}</geogname>", f"<subject>{pick(_SUBJECTS)}</subject>"]
        if chance() < 0.5:
            terms.append(f"<persname>{pick(_STEMS)}{pick(_NAME_ENDS)}, {pick(_FORENAMES)}</persname>")
        rest += ["<index>", *(f"  <indexentry>{term}</indexentry>" for term in terms), "</index>"]
    lines = ["<did>", *(f"  {element}" for element in did), "</did>", *rest]
    return f'<c level="file" id="{identifier}"{audience}>\n  ' + "\n  ".join(lines) + "\n</c>\n"


def _components(dice: random.Random, fonds: int, count: int, flat: bool) -> Iterator[str]:
    series_size = _FILES_IN_SERIES + 1
    class_size, depth = _SERIES_IN_CLASS * series_size + 1, 0
    for number in range(count):
        place = number % class_size
        if flat or (place and (place - 1) % series_size):
            yield _file(dice, fonds, number + 1)
            continue
        level, above = ("series", 1) if place else ("class", 0)
        title = f"{dice.choice(_SUBJECTS)} {number // series_size + 1}"
        yield "</c>\n" * (depth - above)
        yield f'<c level="{level}" id="{_id(dice)}"><did><unittitle>{title}</unittitle></did>\n'
        depth = above + 1
    yield "</c>\n" * depth


def write_finding_aid(path: Path, units: int, *, seed: int = 1, flat: bool = False, number: int = 1) -> Path:
    """One fonds of exactly `units` units, itself included. With `flat`, all others are its children."""
    identifier = _fonds_id(number, seed)
    with path.open("w", encoding="utf-8", newline="\n") as out:
        out.write(_opening(identifier, f"Findbuch A {number} (erfunden)", "Findbuch"))
        out.write(f'<c level="collection" id="{identifier}">\n{_fonds_did(number, units)}\n')
        out.writelines(_components(random.Random(f"{seed}/{number}"), number, units - 1, flat))
        out.write(_CLOSING)
    return path


def write_archive(folder: Path, units: int, files: int, *, seed: int = 1, flat: bool = False) -> list[Path]:
    """`files` finding aids with `units` units between them, and last the Tektonik that lists them."""
    folder.mkdir(parents=True, exist_ok=True)
    sizes = {number: units // files + (number <= units % files) for number in range(1, files + 1)}
    paths = [
        write_finding_aid(folder / f"findbuch-{number:05}.xml", size, seed=seed, flat=flat, number=number)
        for number, size in sizes.items()
    ]
    with (folder / "tektonik.xml").open("w", encoding="utf-8", newline="\n") as out:
        title = "Stadtarchiv Erfundenhausen (Archivtektonik)"
        out.write(_opening("tektonik", title, "Tektonik"))
        out.write(f'<c level="collection" id="archiv"><did>{_ARCHIVE}<unittitle>{title}</unittitle></did>\n')
        for group, office in enumerate(_OFFICES):
            if members := [number for number in sizes if number % len(_OFFICES) == group]:
                out.write(
                    f'<c level="class" id="gruppe-{group}"><did><unittitle>{office}</unittitle></did>\n'
                )
                for number in members:
                    did = _fonds_did(number, sizes[number])
                    out.write(f'<c level="file" id="{_fonds_id(number, seed)}">{did}</c>\n')
                out.write("</c>\n")
        out.write(_CLOSING)
    return [*paths, folder / "tektonik.xml"]


def main() -> None:
    parser = argparse.ArgumentParser(description="Write invented EAD(DDB) finding aids and their Tektonik.")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--units", type=int, default=50_000, help="in all finding aids together")
    parser.add_argument("--files", type=int, default=1)
    parser.add_argument("--flat", action="store_true", help="put all units directly under their fonds")
    parser.add_argument("--seed", type=int, default=1)
    given = parser.parse_args()
    if not 0 < given.files <= given.units:
        parser.error("there must be at least one file, and a unit for each")
    write_archive(given.folder, given.units, given.files, seed=given.seed, flat=given.flat)


if __name__ == "__main__":
    main()
