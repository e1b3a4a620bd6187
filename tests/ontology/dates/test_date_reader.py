"""Texts and normal attributes give the right days, or none."""

import csv
from datetime import date

import pytest
from lxml import etree

from faszikel.ontology.dates import DateConventions, DateSpan, read_dates


def span(dates):
    """Whole years are shortened, and an open end is empty."""
    return f"{dates.begin or ''}".removesuffix("-01-01") + "/" + f"{dates.end or ''}".removesuffix("-12-31")


def years(first, last):
    return DateSpan(date(first, 1, 1), date(last, 12, 31))


def test_cases(cases, conventions):
    with (cases / "dates.tsv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    assert len(rows) > 20
    for row in rows:
        dates = read_dates(row["text"], conventions[row["profile"]])
        assert (str(dates.begin or "-"), str(dates.end or "-")) == (row["begin"], row["end"]), row


SPELLINGS = {
    "1950/1950": ["1950.", "19509999", "00.00.1950", "xx.xx.1950", "[19]50", "Ende 1950", "o. J. (ca. 1950)"],
    "1950/1955": ["1950-55", "1950\u00a0— 1955", "von 1950 bis 1955", "1950..1955", "1950; 1952 u. 1955"],
    "1950/1959": ["1950er Jahre", "1950s", "[195-]", "195?", "années 1950"],
    "1950/1984": ["1950-1984 (bulk 1950-1968)", ", 1950-1984, o. Dat.", "1950, o. D. (1984)"],
    "1842/1924": ["{1817} 1842–1924", "1842-1924 {1930}"],
    "1950/1951": ["1950f.", "1950 oder 1951", "1950/1951"],
    "1998/2002": ["1998/02", "1998–02"],
    "1943/1951": ["1943/44-1950/51"],
    "1950-05-01/1950-05-31": ["05.1950", "5/1950", "1950-05", "1950.05", "Mai 1950", "19500599", "1950 May"],
    "1950-05-01/1951-06-30": ["05/1950-06/1951", "1950-05/1951-06", "Mai 1950 - Juni 51"],
    "1950-05-23/1950-05-23": [
        *("23. 5. 1950", "23.V.1950", "May 23rd, 1950", "23/05/1950", "5/23/1950", "23-May-1950"),
        *("1950, Mai 23", "1950-05-23 00:00:00", "1950. 05. 23.", "le 23 mai 1950"),
    ],
    "1950-05-03/1950-05-07": [
        "3.-7. Mai 1950",
        "3./7.5.1950",
        "May 3-7, 1950",
        "1950 May 3-7",
        "3.5.-7.5.1950",
    ],
    "1950-02-01/1950-03-31": ["Feber/Ma\u0308rz 1950", "février - mars 1950", "1950 February, March"],
    "1953-07-01/1953": ["1.7.1953-31.12.53", "1.7.53-31.12.1953", "2. Halbjahr 1953"],
    "1943-12-01/1944-02-29": ["Winter 1943/44"],
    "1950-10-01/1951-03-31": ["WS 1950/51"],
    "1801/1900": ["19. Jh.", "19.Jhdt.", "XIXe siècle", "19th century", "19th c."],
    "1501/1900": ["16.–19. Jahrhundert"],
    "1876/1925": ["Ende 19. - Anfang 20. Jh."],
    "1923-01-09/2100": ["9. 1. 1923–9. 2. 1934, 14. 2. 1946–21. Jh."],
    "1950/": [
        "1950-",
        "seit 1950",
        "nach 1949",
        "1950-offen",
        "1950-?",
        "1950-31.12.9999",
        "1950, 31.12.9999",
    ],
    "/1950": ["bis 1950", "vor 1951", "-1950", "bis 1949/50", "../1950"],
}


@pytest.mark.parametrize(
    ("text", "expected"), [(t, days) for days, texts in SPELLINGS.items() for t in texts]
)
def test_spellings(text, expected):
    dates = read_dates(text)
    assert (dates.status, span(dates)) == ("read", expected)
    assert (dates.open_begin, dates.open_end) == (expected[0] == "/", expected[-1] == "/")


@pytest.mark.parametrize(
    "text",
    [
        *("03/05/1950", "1905-06", "1950/05", "31.12.53", "Mai 50", "50er Jahre", "1900s", "1.950", "18264"),
        *("Nov.-Feb. 1950", "1950-(1955)", "1950 1960", "1950-1960-1970", "1950, 1940-1930", "1950-195"),
        *("1950 (Kopie)", "nach dem Krieg", "15. Wintermonat 1520", "300 v. Chr.", "[1950", "1950)", "١٩٥٠"),
        pytest.param("1950, " * 5000, id="too long"),
    ],
)
def test_an_ambiguous_text_is_unreadable(text):
    dates = read_dates(text)
    assert (dates.status, span(dates), dates.impossible) == ("unreadable", "/", False)


@pytest.mark.parametrize("text", ["", "o. J.", "[o.D.]", "s.d. (sine dato)", "sans date", "-", "31.12.0000"])
def test_undated(text):
    assert read_dates(text).status == "undated"


@pytest.mark.parametrize(
    ("flag", "text", "plain"),
    [
        ("impossible", "29.02.1900", "29.02.1904"),
        ("impossible", "13.1950", "12.1950"),
        ("reversed", "3.5.1950-2.5.1950", "3.5.1950-3.5.1950"),
        ("reversed", "1947-1943", "1943-1947"),
        ("estimated", "1912 (?)", "1912"),
        ("inferred", "ohne Datum [um 1860]", "um 1860"),
        ("partly_undated", "1952, o. Dat.", "o. Dat. [1952]"),
        ("misplaced_brackets", "(1980) 1950-1960", "1950-1960 (1980)"),
        ("open_end", "31.12.9999", "99999999"),
    ],
)
def test_flags(flag, text, plain):
    assert getattr(read_dates(text), flag)
    assert not getattr(read_dates(plain), flag)


def test_brackets_and_gaps_stand_beside_the_main_span():
    dates = read_dates("(1656-) 1715-1720, 1730-1806 (-1810)")
    assert span(dates) == "1715/1806"
    assert dates.earlier == (years(1656, 1714),)
    assert dates.gaps == (years(1721, 1729),)
    assert dates.later == (years(1807, 1810),)


@pytest.mark.parametrize(
    ("profile", "text", "expected"),
    [
        ("any", "um 1800", "1800/1800"),
        ("bayern", "[1. Viertel 15. Jh.]", "1400/1425"),
        ("bayern", "1589 (ca. 1590–1720)", "1589/1589"),
        ("bayern", "um Mai 1800", "1800-05-01/1800-05-31"),
        ("zuerich", "zweites Drittel des 15. Jh.", "1434/1466"),
        ("zuerich", "Mitte 15. Jh.", "1450/1450"),
        ("zuerich", "spätes 15. Jh.", "1476/1500"),
        ("voea", "zwischen 1960 und 1980", "1960/1980"),
    ],
)
def test_conventions(conventions, profile, text, expected):
    assert span(read_dates(text, conventions[profile])) == expected


@pytest.mark.parametrize(
    "data", [{"about": 1}, {"about_years": -1}, {"about_form": "um"}, {"month_names": 1}]
)
def test_wrong_conventions_are_named(data):
    with pytest.raises(ValueError, match=next(iter(data))):
        DateConventions.from_mapping(data)


@pytest.mark.parametrize(
    ("text", "normal", "expected", "flags"),
    [
        ("", "1905-06", "1905-06-01/1905-06-30", set()),
        ("", "1984-01-01 / 1986-12-31,1990-01-01/1990-12-31", "1984/1990", set()),
        ("", "1950/2999", "1950/", set()),
        ("undated", "1925/1965", "1925/1965", {"inferred"}),
        ("Kriegszeit", "1939/1945", "1939/1945", {"text_unreadable"}),
        ("1950", "Text", "1950/1950", set()),
        ("(1955) 1958-1968", "1955-01-01/1968-12-31", "1958/1968", set()),
        ("März 1952", "1952-01-01/1952-12-31", "1952-03-01/1952-03-31", set()),
        ("1952", "19520304", "1952/1952", set()),
        ("1950-", "1950", "1950/", set()),
        ("ca. 1945", "1935/1955", "1945/1945", set()),
        ("ca. 1945", "1845", "1945/1945", {"contradicts_normal"}),
        ("1946-1971", "1964/1971", "1946/1971", {"contradicts_normal"}),
        ("3.5.1950", "1950-05-04", "1950-05-03/1950-05-03", {"contradicts_normal"}),
    ],
)
def test_normal(text, normal, expected, flags):
    dates = read_dates(text, normal=normal)
    assert span(dates) == expected
    assert {f for f in ("inferred", "text_unreadable", "contradicts_normal") if getattr(dates, f)} == flags


def test_every_date_of_the_bundesarchiv_is_read(corpus):
    parser = etree.XMLParser(resolve_entities=False, no_network=True)
    pairs = {
        ("".join(element.itertext()), element.get("normal", ""))
        for file in (corpus / "ead" / "de-bundesarchiv").glob("*.xml")
        for element in etree.parse(file, parser).iter("{*}unitdate")
    }
    assert len(pairs) > 500
    for text, normal in pairs:
        dates = read_dates(text, normal=normal)
        assert dates.status != "unreadable", text
        assert not (dates.text_unreadable or dates.contradicts_normal), text
