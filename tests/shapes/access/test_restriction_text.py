"""Restrictions in words."""

from datetime import date

import pytest

from faszikel.shapes.access.days import FOREVER, plus_years
from faszikel.shapes.access.headings.unknown_headings import is_internal
from faszikel.shapes.access.wording.restriction_text import list_restrictions, read_entry, read_text


def meaning(wordings):
    found = [
        w.end.isoformat() if w.end else w.years or ("general" if w.general else "unclear") for w in wordings
    ]
    return found[0] if len(found) == 1 else found


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("frei zugänglich", []),
        ("Keine Benutzungsbeschränkungen", []),
        ("Es bestehen keine Schutz- oder Sperrfristen.", []),
        ("Open for research without restrictions.", []),
        ("Schutzfristen abgelaufen [§ 9 ArchG]", []),
        ("Benutzung nach dem Archivgesetz vom 12.02.2007", []),
        ("aus konservatorischen Gründen gesperrt", []),
        ("Vorlage nur als Mikrofilm", []),
        ("Schutzfrist bis: 31.12.2035", "2035-12-31"),
        ("Schutzfristende: 14. 09. 2041", "2041-09-14"),
        ("gesperrt bis 2040", "2040-12-31"),
        ("Gesperrt bis einschließlich März 2040.", "2040-03-31"),
        ("gesperrt bis zum 3. Jänner 2040", "2040-01-03"),
        ("Closed until 2045-06-30", "2045-06-30"),
        ("frei zugänglich ab 2041", "2040-12-31"),
        ("benutzbar ab 01.07.2041", "2041-06-30"),
        ("Einsicht erst 2050", "2050-12-31"),
        ("2028", "2028-12-31"),
        ("31.12.2029", "2029-12-31"),
        ("Communicable au terme d'un délai de 50 ans à compter du 31 décembre 1986.", "2036-12-31"),
        ("Gleitende 50-Jahr-Sperrfrist", (("end", 50),)),
        ("eingeschränkt zugänglich (40 Jahre Schutzfrist)", (("end", 40),)),
        ("Schutzfrist 30 Jahre, noch nicht abgelaufen", (("end", 30),)),
        ("10 Jahre nach Tod bzw. 100 Jahre nach Geburt", (("death", 10), ("birth", 100))),
        ("unbefristet gesperrt", FOREVER.isoformat()),
        ("gesperrt", "unclear"),
        ("nicht frei zugänglich", "unclear"),
        ("gesperrt bis 31.02.2040", "unclear"),
        ("gesperrt bis zum Tod der Stifterin", "unclear"),
        ("gesperrt ab 2001", "unclear"),
        ("Einzelne Akten sind noch gesperrt.", "general"),
        ("Es gelten die gesetzlichen Schutzfristen.", "general"),
    ],
)
def test_prose(text, expected):
    assert meaning(list_restrictions(read_text(text))) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("keine", []),
        ("-", []),
        ("Sperrfristfrei", []),
        ("2040", "2040-12-31"),
        ("31.03.2988", "2988-03-31"),
        ("31.12.9999", FOREVER.isoformat()),
        ("31.12.0000", date.min.isoformat()),
        ("30", (("end", 30),)),
        ("31.12.35", "unclear"),
        ("51135", "unclear"),
        ("siehe Vertrag", "unclear"),
        ("?", "unclear"),
    ],
)
def test_entries(text, expected):
    assert meaning(read_entry(text)) == expected


def test_a_period_from_a_leap_day():
    assert plus_years(date(2000, 2, 29), 30) == date(2030, 2, 28)


@pytest.mark.parametrize(
    "label",
    [
        "Interner Vermerk",
        "Notiz (intern)",
        "Bemerkung_intern",
        "nicht öffentlich",
        "staffOnly",
        "Regal",
        "Klarname",
    ],
)
def test_internal_labels(label):
    assert is_internal(label)


@pytest.mark.parametrize("label", ["Internationale Bezüge", "Internetadresse", "Fotograf", "Internat"])
def test_open_labels(label):
    assert not is_internal(label)
