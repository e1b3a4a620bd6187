from datetime import date

import pytest


@pytest.fixture
def preview(text):
    def of(user, word):
        page = user.follow(user.open_unit(word), "What the public sees")
        parts = (page.get_element_by_id("public"), page.get_element_by_id("reading-room"))
        return *map(text, parts), text(page.find_class("access-status")[0])

    return of


def test_the_preview_says_why_and_until_when_a_unit_is_closed(user, preview):
    public, room, access_status = preview(user, "Vormundschaft")
    assert "Not visible" in public and "Not visible" in room and "Beispielhuber" not in public + room
    assert "closed up to and including 2059-12-31" in access_status
    assert '"80": protection period until 2059-12-31 (ISAD(G) 3.4.1)' in access_status


def test_after_its_protection_period_only_the_internal_note_is_withheld(staff_user_of, demo, preview):
    public, _, access_status = preview(staff_user_of(demo, date(2060, 1, 1)), "Vormundschaft")
    assert "Beispielhuber, Egon" in public and "open (was closed until 2059-12-31)" in access_status
    assert "Angehörige" not in public and "Withheld, wholly or in part: Internal note" in public


def test_each_audience_is_read_from_its_own_view(staff_user_of, archive, faulty, preview):
    archive.set("unstated_access", "reading-room")
    archive("load", faulty)
    public, room, access_status = preview(staff_user_of(archive.folder), "Schule")
    assert "Not visible" in public and "<em>Schule</em>" in room and "silent on access" in access_status


def test_the_preview_of_a_fonds_counts_its_visible_children(user, preview):
    assert "Units directly below: 2 of 5" in preview(user, '"A 3"')[0]


def test_an_unknown_unit_returns_404(user):
    for key in ("0" * 20, "a b>"):
        user.open(f"/staff/preview/{key}", 404)
