"""The order of the lines in a printed finding aid, and of the terms in its indexes."""

import pytest

from faszikel.core.errors import InputError
from faszikel.shapes.profiles.loading import built_in_profiles, load_profile
from faszikel.sparql.exports.model import ExportEntity, ExportName, ExportUnit
from faszikel.sparql.exports.printing.arrangement import arrange
from faszikel.sparql.exports.printing.conventions import read_conventions
from faszikel.sparql.exports.printing.indexes import build_indexes
from faszikel.sparql.exports.printing.sorting import sort_key


def unit(level, title, *children, places=()):
    names = [ExportName("indexPlace", place, "", ExportEntity(place, place, "Place")) for place in places]
    return ExportUnit(title, level, children=list(children), values={"title": [title]}, names=names)


def shown(*units):
    top = unit("fonds", "Amt", *units)
    top.values["reference"] = ["BArch B 1"]
    lines = arrange(top, "Bd.")
    return [
        f"{line.kind} {line.depth} {line.heading_number} {line.title}".replace("  ", " ") for line in lines
    ]


@pytest.mark.parametrize(
    "ordered",
    [
        ["Abend", "Ägypten", "Ahorn", "Zug"],
        ["Masse", "Maße", "Mast"],
        ["Muller", "Müller", "Munk"],
        ["Bad Tölz", "Baden"],
        ["Berg, Zita", "Berg am Laim", "Berger"],
        ["Linz", "Łódź", "London", "Øresund", "Ostsee"],
        ["'s-Hertogenbosch", "„Sonne“", "sonnig"],
        ["A 2", "A 9", "A 9a", "A 10", "A 10/2", "A 10/11"],
    ],
)
def test_german_order(ordered):
    keys = list(map(sort_key, ordered))
    assert keys == sorted(set(keys))


def test_headings_are_numbered_only_where_the_archive_has_numbered_none():
    assert shown(unit("class", "Bau", unit("class", "1848")), unit("class", "1900 bis 1950")) == [
        *("heading 1 1 Bau", "heading 2 1.1 1848", "heading 1 2 1900 bis 1950")
    ]
    assert shown(unit("class", "03.1 Bau"), unit("class", "Anhang")) == [
        "heading 1 03.1 Bau",
        "heading 1 Anhang",
    ]


def test_a_series_with_a_number_in_its_title_gets_no_second_number():
    assert shown(unit("series", "Series II: Letters")) == ["heading 1 Series II: Letters"]


def test_a_heading_is_repeated_before_an_entry_that_follows_a_subheading():
    assert shown(unit("class", "Bau", unit("class", "Wege", unit("file", "Steg")), unit("file", "Etat")))[
        2:
    ] == [*("entry 0 Steg", "resumed 1 Bau", "entry 0 Etat")]


def test_a_series_between_files_is_a_set_and_otherwise_a_heading():
    series = unit("series", "Kasse", unit("file", "Belege"))
    assert shown(unit("class", "Bau", series, unit("file", "Etat")))[1:3] == ["set 0 Kasse", "entry 1 Belege"]
    assert shown(unit("class", "Bau", series))[1:] == ["heading 2 1.1 Kasse", "entry 0 Belege"]


def test_volumes_are_recognised_by_their_titles():
    titles = ["Kasse, Bd. 2", "Kasse (Bd. 1)", "Wege, Band 1", "Kasse, Bd. 1"]
    assert shown(*(unit("file", title) for title in titles)) == [
        *("set 0 Kasse", "entry 1 Bd. 1", "entry 1 Bd. 2", "entry 0 Wege, Band 1", "entry 0 Kasse, Bd. 1")
    ]


def test_a_heading_that_only_repeats_the_fonds_is_left_out():
    assert shown(unit("class", "B 1 Amt", unit("class", "Bau"))) == ["heading 1 1 Bau"]
    assert shown(unit("class", "Neues Amt", unit("class", "Bau")))[0] == "heading 1 1 Neues Amt"


def test_a_tree_may_be_deep():
    below = unit("item", "Blatt")
    for _ in range(3000):
        below = unit("file", "Akte", below)
    assert len(shown(below)) == 3001


def test_a_term_of_a_heading_refers_to_all_below_it():
    files = [unit("file", "Akte", places=places) for places in ([], ["Zell"], [], ["Au"], ["Au", "Zell"])]
    top = unit("fonds", "Amt", unit("class", "Bau", *files[:2], places=["Au"]), *files[2:])
    found = build_indexes(arrange(top, "Bd."), read_conventions(load_profile("isadg")), "de")
    assert found == [("Ortsregister", [("A", 0, "Au", "1–2, 4–5"), ("Z", 0, "Zell", "2, 5")])]


@pytest.mark.parametrize("name", built_in_profiles())
def test_each_profile_has_a_label_for_any_container(name):
    assert read_conventions(load_profile(name)).label_type("Truhe").sections == (1, 2, 3, 4)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ('umlaut = "ae"', "the nearest is 'umlauts'"),
        ('[fields]\nextend = "text"', "the nearest is 'extent'"),
        ('[fields]\nextent = "hidden"', "'extent' cannot have the value .hidden."),
        ('preface = "note"', "must be a list"),
        ("fields = 3", "must be a table"),
        ('[indexes.ships]\nkinds = ["Concept"]', "'title' is missing"),
        ("[labels.standard]\nwidth = 400", "'width' must be a number from 40 to 190"),
    ],
)
def test_a_wrong_setting_is_named_with_its_file(tmp_path, settings, message):
    (tmp_path / "profile.toml").write_text('name = "haus"', encoding="utf-8")
    (tmp_path / "print.toml").write_text(settings, encoding="utf-8")
    with pytest.raises(InputError, match=message) as raised:
        read_conventions(load_profile(str(tmp_path)))
    assert str(tmp_path / "print.toml") in str(raised.value)
