from faszikel.authority import review
from faszikel.catalogue.folder import Catalogue

BUILDER, BREWER = "99000008-4", "99000009-6"


def candidates(page):
    return page.xpath("//section[@class='card candidate']")


def made_by_people(folder):
    decisions = (d for d in review.history(Catalogue(folder)) if d.by != "faszikel gnd link")
    return sorted((decision.action, decision.target) for decision in decisions)


def test_a_name_stands_beside_its_candidates(steward, text):
    page = steward.open("/staff/gnd")
    assert text(page.find(".//h1")) == "Kagerer, Xaver (1821-1894)"
    assert "Briefe von Xaver Kagerer" in text(page.find_class("own")[0])
    builder, brewer = map(text, candidates(page))
    assert "Against: The death differs: 1894 here, 1895 in the GND." in builder and "Brauer" in brewer


def test_accepting_and_undoing(steward, demo, text):
    named = steward.press(steward.open("/staff/gnd"), "Keep", name='Jörg "<em>"; B')
    page = steward.press(candidates(named)[0], "Link")
    assert f"is linked to GND {BUILDER}" in text(page) and "No name is waiting." in text(page)
    assert made_by_people(demo) == [("link", BUILDER)]
    assert "Kagerer" in text(steward.open(f"/gnd/{BUILDER}").find(".//h1"))
    history = steward.open("/staff/gnd/history")
    assert 'Jörg "<em>"; B' in text(history) and "Kagerer" in text(
        steward.follow(history, "Kagerer").find(".//h1")
    )
    assert "is linked to GND" in text(steward.press(candidates(named)[1], "Link", 409))
    assert len(candidates(steward.press(page, "Undo"))) == 2
    assert made_by_people(demo) == []
    steward.press(page, "Undo", 409)


def test_rejecting_one_or_all(steward, demo, text):
    page = steward.press(candidates(steward.open("/staff/gnd"))[1], "Reject")
    assert len(candidates(page)) == 1 and made_by_people(demo) == [("reject", BREWER)]
    assert "is taken back" in text(steward.press(steward.open("/staff/gnd/history"), "Undo"))
    page = steward.press(steward.open("/staff/gnd"), "None of these")
    assert made_by_people(demo) == [("reject", BUILDER), ("reject", BREWER)]
    assert len(candidates(steward.press(page, "Undo"))) == 2


def test_an_id_can_be_typed(steward, demo, text):
    page = steward.open("/staff/gnd")
    assert "“<em>1” is no GND id" in text(steward.press(page, "Link this id", 400, gnd="<em>1"))
    assert "cannot be Musterau" in text(steward.press(page, "Link this id", 409, gnd="99000002-3"))
    assert made_by_people(demo) == []
    steward.press(page, "Link this id", gnd=f" https://d-nb.info/gnd/{BUILDER} ")
    assert made_by_people(demo) == [("link", BUILDER)]


def test_a_name_can_be_left_for_later(steward, demo, run, table, text):
    run("-C", demo, "load", table({"Signatur": "X 1", "Titel": "Brief", "Personen": "Lindner, O."}))
    run("-C", demo, "gnd", "link", "--offline")
    later = steward.follow(steward.open("/staff/gnd"), "Later")
    assert text(later.find(".//h1")) == "Lindner, O." and "Name 2 of 2" in text(later)
    assert "Name 1 of 1" in text(steward.press(later, "None of these"))
