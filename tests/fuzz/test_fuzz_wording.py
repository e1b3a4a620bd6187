"""Restrictions in words: no text makes the reader fail, and none that names an end opens earlier."""

from datetime import date

from hypothesis import given, settings
from hypothesis import strategies as st

from faszikel.shapes.access.days import last_day
from faszikel.shapes.access.wording.restriction_text import list_restrictions, read_entry, read_text
from faszikel.shapes.access.wording.stated_periods import explicit_ends

fuzz = settings.get_profile("fuzz")

WORDS = "gesperrt Schutzfrist Sperrfrist bis ab nach Tod Geburt Jahre nicht keine frei abgelaufen Ende closed until"
NUMBERS = "0 30 999 0000 0001 0500 9999 2040 31.12. 29.02. 1.1. 12/ -12-31 Mai ² ٢٠٤٠ . , ; :"
pieces = st.tuples(
    st.sampled_from(WORDS.split()) | st.sampled_from(NUMBERS.split()), st.sampled_from(["", " ", " "])
)
MONTHS = "Januar Februar März April Mai Juni Juli August September Oktober November Dezember"

days = st.dates(date(2027, 1, 1), date(2150, 12, 31))
day_forms = st.sampled_from(
    [
        lambda day: f"{day.day}.{day.month}.{day.year}",
        lambda day: f"{day.day:02}. {day.month:02}. {day.year}",
        lambda day: f"{day.day:02}/{day.month:02}/{day.year}",
        lambda day: f"{day.day}-{day.month}-{day.year}",
        lambda day: f"{day.day}.{day.month}.{day.year % 100:02}",
        lambda day: f"{day.year}/{day.month:02}/{day.day:02}",
        lambda day: f"{day.year}-{day.month}-{day.day}",
        lambda day: f"{day.year}{day.month:02}{day.day:02}",
        lambda day: f"{day.day}. {MONTHS.split()[day.month - 1]} {day.year}",
        lambda day: f"{day.day}.{MONTHS.split()[day.month - 1]} {day.year}",
        lambda day: f"{day.month}/{day.year}",
        lambda day: f"{day.year - 1}/{day.year % 100:02}",
        lambda day: f"{day.year - 1}/{day.year}",
        lambda day: f"{day.year - 5}-{day.year}",
        lambda day: f"{day.year - 5} bzw. {day.year}",
        lambda day: f"ca. {day.year}",
        lambda day: str(day.year),
        date.isoformat,
    ]
)
CLOSING = [
    "gesperrt bis {}",
    "Gesperrt bis einschl. {}",
    "Schutzfrist bis {}",
    "Sperrfrist: {}",
    "closed until {}",
]
CLOSING += ["Schutzfrist endet am {}", "bis {} gesperrt", "GESPERRT BIS {}", "Schutzfrist 1990 bis {}"]
ASIDES = [
    "Findbuch frei zugänglich",
    "Original restauriert",
    "Schutzfrist bis 2001",
    "30 Jahre",
    "vgl. Nr. 12",
]
ASIDES += ["Sperre von 1980 aufgehoben", "nur Mikrofilm", "30 Jahre ab 1980", "keine Kopien"]


def keeps_closed(wordings, day):
    return any(found.unclear or (found.end and found.end >= day) for found in wordings)


@fuzz
@given(st.lists(pieces.map("".join), max_size=8).map("".join) | st.text(max_size=30))
def test_any_text_is_answered(text):
    assert last_day(text) is None or isinstance(last_day(text), date)
    for found in (*list_restrictions(read_text(text)), *read_entry(text), *explicit_ends(text)):
        assert found.end or found.years or found.unclear


@fuzz
@given(days, day_forms, st.sampled_from(CLOSING), st.data())
def test_nothing_opens_before_the_day_that_is_named(day, form, closing, data):
    clauses = [closing.format(form(day)), *data.draw(st.lists(st.sampled_from(ASIDES), max_size=1))]
    text = data.draw(st.sampled_from(["; ", ". ", ", ", "\n"])).join(data.draw(st.permutations(clauses)))
    text = text.replace(" ", data.draw(st.sampled_from([" ", "  ", "\u00a0"])))
    assert keeps_closed(list_restrictions(read_text(text)), day), text
    assert keeps_closed(read_entry(text), day), text


def test_damage_in_another_line_does_not_explain_a_period():
    assert keeps_closed(read_entry("gesperrt bis 1.1.2027\nOriginal restauriert"), date(2027, 1, 1))


def test_a_denial_does_not_reach_a_period_in_the_next_line():
    assert keeps_closed(read_entry("keine Kopien\ngesperrt bis 2026/27"), date(2027, 12, 31))
    assert read_entry("keine gesetzliche\nSchutzfrist") == ()


@fuzz
@given(days, day_forms)
def test_a_day_on_its_own_or_in_a_remark_closes_until_then(day, form):
    assert keeps_closed(read_entry(form(day)), day), form(day)
    assert keeps_closed(explicit_ends(f"Enthält Fotos (gesperrt bis {form(day)})"), day), form(day)
