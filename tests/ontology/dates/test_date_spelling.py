"""A guideline's spelling means what the text meant; no text makes the reader fail."""

import pytest
from hypothesis import HealthCheck, given, seed, settings
from hypothesis import strategies as st

from faszikel.ontology.dates import read_dates, spell
from faszikel.ontology.dates.words import TOKENS_BY_WORD


@pytest.mark.parametrize(
    ("profile", "text"),
    [
        ("bayern", "(1943) 1950–1969 (1975–1977)"),
        ("bayern", "01.10.1853-30.09.1854"),
        ("bayern", "[nach 1870–vor 1891]"),
        ("bayern", "[2. Drittel 19. Jh.]"),
        ("bayern", "[1950]-1960"),
        ("gsta", "ohne Datum [um 1860]"),
        ("gsta", "1938, 1941 (1944)"),
        ("gsta", "Mai 1745 - Januar 1750"),
        ("voea", "1363–1869.02.09"),
        ("zuerich", "1831.12.07-1839.05.02"),
        ("zuerich", "1755 - 1800 (ca.)"),
        ("zuerich", "zwischen 1960 und 1980"),
    ],
)
def test_allowed_texts_are_unchanged(conventions, profile, text):
    assert spell(read_dates(text, conventions[profile]), conventions[profile]) == text


@pytest.mark.parametrize(
    ("profile", "text", "expected"),
    [
        ("bayern", "1950 bis 55", "1950-1955"),
        ("bayern", "3.-5. Mai 1950", "03.05.1950-05.05.1950"),
        ("bayern", "o. D. (um 1860)", "[um 1860]"),
        ("gsta", "05.1745-1.1750", "Mai 1745 - Januar 1750"),
        ("gsta", "[ca. 1860]", "ohne Datum [um 1860]"),
        ("zuerich", "[um 1860]", "1860 (ca.)"),
        ("zuerich", "2. Hälfte 15. Jh.", "1451-1500"),
        ("zuerich", "1945ff.", "ab 1945"),
        ("bayern", "1945ff.", None),
        ("bayern", "Herbst 1892", None),
        ("bayern", "1912 (?)", None),
        ("bayern", "1952, o. Dat.", None),
        ("gsta", "[1950]-1960", None),
        ("zuerich", "1950, 1960", None),
        ("zuerich", "(1940) 1950", None),
    ],
)
def test_suggestions_lose_nothing(conventions, profile, text, expected):
    assert spell(read_dates(text, conventions[profile]), conventions[profile]) == expected


def test_normal_is_spelled_without_its_padding(conventions):
    dates = read_dates("", normal="1947-01-01/1950-12-31,1960-03-01/1960-03-31")
    assert spell(dates, conventions["any"]) == "1947-1950, 03.1960"


FORMS = ["{0.year}", "{0.month}.{0.year}", "{0.day}.{0.month}.{0.year}", "{0}", "{0.day}. Jh."]
point = st.builds(
    lambda word, form, day: word + form.format(day),
    st.sampled_from(["", "", "", "um ", "ca. ", "vor ", "nach ", "ab ", "Ende "]),
    st.sampled_from(FORMS),
    st.dates().map(lambda day: day.replace(year=day.year % 1800 + 400, day=min(day.day, 28))),
)
LAYOUTS = ["{}", "{}-{}", "[{} bis {}]", "({}) {}", "{}, {} ({})", "zwischen {} und {}", "{} (-{})", "{}/{}"]
likely = st.builds(str.format, st.sampled_from(LAYOUTS), point, point, point)
PIECES = [
    *sorted(TOKENS_BY_WORD),
    *["1950", "2199", "500", "9999", "0", "3.", "12", "99", "-", "[", "]"] * 30,
]
jumbled = st.lists(st.sampled_from(PIECES), max_size=8).map(" ".join)


@seed(1)
@settings(max_examples=600, deadline=None, database=None, suppress_health_check=list(HealthCheck))
@given(text=likely | jumbled | st.text(), normal=st.just("") | likely | jumbled)
def test_no_text_raises_and_a_new_spelling_gives_the_same_dates(conventions, text, normal):
    for convention in conventions.values():
        dates = read_dates(text, convention, normal)
        assert (dates.status == "read") == bool(dates.begin or dates.end)
        assert dates.reversed == bool(dates.begin and dates.end and dates.begin > dates.end)
        if spelled := spell(dates, convention):
            again = read_dates(spelled, convention, normal if spelled == dates.text else "")
            assert (again.begin, again.end, again.gaps) == (dates.begin, dates.end, dates.gaps)
