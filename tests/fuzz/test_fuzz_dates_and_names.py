"""Dates, names and reference codes: any text is answered, and what is written plainly is read rightly."""

from datetime import date

from hypothesis import given, settings
from hypothesis import strategies as st

from faszikel.loaders.conventions.composition import add_composed_values
from faszikel.loaders.model import ParsedUnit, ReadOptions
from faszikel.ontology.dates import read_dates
from faszikel.ontology.dates.words import TOKENS_BY_WORD
from faszikel.ontology.names.bodies import body_words, seems_personal
from faszikel.ontology.names.persons import read_person
from faszikel.ontology.names.places import place_words, read_place
from faszikel.ontology.names.plausible_match import could_be_called
from faszikel.ontology.names.years import read_year
from faszikel.webapp.search.spelling import code_parts, natural_sort_key

fuzz = settings.get_profile("fuzz")

MONTHS = "Januar Februar März April Mai Juni Juli August September Oktober November Dezember"
ODD = ["²", "٣", "Ⅳ", "½", "İ", "ß", "\u00a0", "\u0301", "\n", "0", "00", "0000", "9999", "9" * 5000]
days = st.dates(date(1000, 1, 1), date(2099, 12, 31))
day_forms = st.sampled_from(
    [
        lambda day: f"{day.day}.{day.month}.{day.year}",
        lambda day: f"{day.day:02}. {day.month:02}. {day.year}",
        lambda day: f"{day.year}.{day.month:02}.{day.day:02}",
        lambda day: f"{day.day}. {MONTHS.split()[day.month - 1]} {day.year}",
        lambda day: f"{day.year} {MONTHS.split()[day.month - 1]} {day.day}",
        date.isoformat,
    ]
)


def jumble(words):
    piece = (
        st.sampled_from([*words, *ODD]) | st.sampled_from(".,;-–/()[]<>?*†") | st.integers(0, 2200).map(str)
    )
    return st.lists(st.tuples(piece, st.sampled_from(["", " "])).map("".join), max_size=9).map("".join)


@fuzz
@given(
    text=jumble(sorted(TOKENS_BY_WORD)), normal=st.just("") | jumble(["1950", "-01", "-13", "T00:00", ".."])
)
def test_any_date_is_answered(profiles, text, normal):
    for conventions in {profile.options(None).dates for profile in profiles}:
        dates = read_dates(text, conventions, normal)
        assert (dates.status == "read") == bool(dates.begin or dates.end)
        assert dates.reversed == bool(dates.begin and dates.end and dates.begin > dates.end)


@fuzz
@given(
    st.lists(days, min_size=2, max_size=2).map(sorted), day_forms, st.sampled_from(["-", " - ", "–", " bis "])
)
def test_a_span_of_days_is_read_rightly_or_not_at_all(span, form, dash):
    dates = read_dates(dash.join(map(form, span)))
    assert [dates.begin, dates.end] == span or (dates.status, dash) == ("unreadable", "-")


@fuzz
@given(
    st.text(max_size=30)
    | jumble(
        ["Meier", "Anna", "von", "Dr.", "Graf", "geb.", "gest.", "d. Ä.", "II.", "Lkr.", "Gde.", "Amt", "St."]
    )
)
def test_any_name_is_answered(text):
    person = read_person(text)
    for stated in (person.birth, person.death):
        assert not stated or read_year(stated) is None or abs(read_year(stated).number) < 10_000
    assert len(read_place(text).name) <= 3 * len(text)
    assert all(body_words(text)) and all(place_words(text))
    assert could_be_called(text, seems_personal(text), [text]) in (True, False)


@fuzz
@given(
    surname=st.sampled_from(["Meier", "Müller-Lüdenscheidt", "O'Neill", "Mai", "Bis"]),
    forename=st.sampled_from(["Anna", "Jan", "August", "Karl H."]),
    life=st.lists(days, min_size=2, max_size=2).map(sorted),
    form=st.sampled_from(
        [lambda day: str(day.year), lambda day: f"{day.day}.{day.month}.{day.year}", date.isoformat]
    ),
    frame=st.sampled_from([" ({}-{})", ", {} – {}", " (*{}, †{})", " <{}-{}>", ", geb. {}, gest. {}"]),
)
def test_life_dates_leave_the_name_as_it_is(surname, forename, life, form, frame):
    bare = read_person(f"{surname}, {forename}")
    dated = read_person(f"{surname}, {forename}{frame.format(*map(form, life))}")
    assert dated._replace(birth="", death="") == bare
    assert [read_year(dated.birth).number, read_year(dated.death).number] == [day.year for day in life]


@fuzz
@given(st.lists(st.lists(st.integers(0, 10**12), min_size=1, max_size=3), min_size=2, max_size=2), st.data())
def test_codes_sort_by_their_numbers_however_they_are_padded(numbers, data):
    def key(parts):
        padded = (str(part).zfill(data.draw(st.integers(1, 5))) for part in parts)
        return natural_sort_key(code_parts("B " + data.draw(st.sampled_from("/-. ")).join(padded)))

    first, second = numbers
    assert (key(first) < key(second)) == (first < second)


PARTS = ["holder", "fondsReference", "orderNumber", "provisionalNumber", "subNumber", "representationNumber"]
PARTS += ["referenceType", "reference", "title", "subjectName", "attributeNames1", "attributeValues1"]


@fuzz
@given(
    st.dictionaries(st.sampled_from(PARTS), jumble(["StAM", "LRA", "R", "Meier"]).map(str.strip).filter(bool))
)
def test_a_composed_code_holds_its_number_and_replaces_nothing(stated):
    unit = ParsedUnit(values={name: [text] for name, text in stated.items()})
    add_composed_values(unit, ReadOptions())
    for name in {"reference", "title"} & stated.keys():
        assert unit.values[name] == [stated[name]]
    if "reference" not in stated:
        number = stated.get("orderNumber") or stated.get("provisionalNumber", "")
        assert number in unit.first("reference")
        assert bool(number) == bool(unit.first("reference"))
