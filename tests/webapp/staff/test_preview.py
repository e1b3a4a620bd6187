from datetime import date

import pytest


@pytest.fixture
def preview(text):
    def of(steward, word):
        page = steward.follow(steward.unit(word), "What the public sees")
        parts = (page.get_element_by_id("public"), page.get_element_by_id("reading-room"))
        return *map(text, parts), text(page.find_class("standing")[0])

    return of


def test_a_closed_unit_with_why_and_until_when(steward, preview):
    public, room, standing = preview(steward, "Vormundschaft")
    assert "sees nothing" in public and "sees nothing" in room and "Beispielhuber" not in public + room
    assert "closed up to and including 2059-12-31" in standing
    assert '"80": protection period until 2059-12-31 (ISAD(G) 3.4.1)' in standing


def test_on_a_later_day_it_is_open_but_for_its_internal_note(steward_of, demo, preview):
    public, _, standing = preview(steward_of(demo, date(2060, 1, 1)), "Vormundschaft")
    assert "Beispielhuber, Egon" in public and "open (was closed until 2059-12-31)" in standing
    assert "Angehörige" not in public and "Withheld, wholly or in part: Internal note" in public


def test_each_audience_is_read_from_its_own_view(steward_of, archive, faulty, preview):
    archive.set("unstated_access", "reading-room")
    archive("load", faulty)
    public, room, standing = preview(steward_of(archive.folder), "Schule")
    assert "sees nothing" in public and "<em>Schule</em>" in room and "silent on access" in standing


def test_a_fonds_tells_how_much_below_it_is_seen(steward, preview):
    assert "Units directly below: 2 of 5" in preview(steward, '"A 3"')[0]


def test_an_unknown_unit(steward):
    for key in ("0" * 20, "a b>"):
        steward.open(f"/staff/preview/{key}", 404)
