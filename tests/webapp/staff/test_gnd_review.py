from faszikel.authority import review
from faszikel.catalogue.folder import Catalogue

BUILDER, BREWER = "99000008-4", "99000009-6"


def candidates(page):
    return page.xpath("//section[@class='card candidate']")


def made_by_people(folder):
    decisions = (d for d in review.history(Catalogue(folder)) if d.by != "faszikel gnd link")
    return sorted((decision.action, decision.target) for decision in decisions)


def test_a_name_is_shown_with_its_units_and_candidates(user, text):
    page = user.open("/staff/gnd")
    assert text(page.find(".//h1")) == "Kagerer, Xaver (1821-1894)"
    assert "Briefe von Xaver Kagerer" in text(page.find_class("in-catalogue")[0])
    builder, brewer = map(text, candidates(page))
    assert "Against: The death differs: 1894 here, 1895 in the GND." in builder and "Brauer" in brewer


def test_accepting_and_undoing(user, demo, text):
    named = user.press(user.open("/staff/gnd"), "Keep", name='Jörg "<em>"; B')
    page = user.press(candidates(named)[0], "Link")
    assert f"is linked to GND {BUILDER}" in text(page) and "No name is waiting." in text(page)
    assert made_by_people(demo) == [("link", BUILDER)]
    assert "Kagerer" in text(user.open(f"/gnd/{BUILDER}").find(".//h1"))
    history = user.open("/staff/gnd/history")
    assert 'Jörg "<em>"; B' in text(history) and "Kagerer" in text(
        user.follow(history, "Kagerer").find(".//h1")
    )
    assert "is linked to GND" in text(user.press(candidates(named)[1], "Link", 409))
    assert len(candidates(user.press(page, "Undo"))) == 2
    assert made_by_people(demo) == []
    user.press(page, "Undo", 409)


def test_rejecting_one_or_all(user, demo, text):
    page = user.press(candidates(user.open("/staff/gnd"))[1], "Reject")
    assert len(candidates(page)) == 1 and made_by_people(demo) == [("reject", BREWER)]
    assert "is taken back" in text(user.press(user.open("/staff/gnd/history"), "Undo"))
    page = user.press(user.open("/staff/gnd"), "None of these")
    assert made_by_people(demo) == [("reject", BUILDER), ("reject", BREWER)]
    assert len(candidates(user.press(page, "Undo"))) == 2


def test_an_id_can_be_typed(user, demo, text):
    page = user.open("/staff/gnd")
    assert "“<em>1” is no GND id" in text(user.press(page, "Link this id", 400, gnd="<em>1"))
    assert "cannot be Musterau" in text(user.press(page, "Link this id", 409, gnd="99000002-3"))
    assert made_by_people(demo) == []
    user.press(page, "Link this id", gnd=f" https://d-nb.info/gnd/{BUILDER} ")
    assert made_by_people(demo) == [("link", BUILDER)]


def test_a_name_can_be_left_for_later(user, demo, run, table, text):
    run("-C", demo, "load", table({"Signatur": "X 1", "Titel": "Brief", "Personen": "Lindner, O."}))
    run("-C", demo, "gnd", "link", "--offline")
    later = user.follow(user.open("/staff/gnd"), "Later")
    assert text(later.find(".//h1")) == "Lindner, O." and "Name 2 of 2" in text(later)
    assert "Name 1 of 1" in text(user.press(later, "None of these"))


def test_the_history_describes_a_split_and_a_merge_in_whole_sentences(staff_user_of, archive, table, text):
    people = ("Huber, Anna", "Huber, Anna", "Maier, <em>Max", "Mayer, Max")
    rows = [{"Signatur": f"X {n}", "Titel": "Brief", "Personen": name} for n, name in enumerate(people)]
    archive("load", table(*rows))
    archive("entity", "split", "Huber, Anna", "X 1")
    archive("entity", "merge", "Maier, <em>Max", "Mayer, Max")
    user = staff_user_of(archive.folder)
    history = user.open("/staff/gnd/history")
    assert "1 unit is split off from Huber, Anna." in text(history)
    assert "Maier, <em>Max is merged with another name." in text(history)
    assert "Mayer" in text(user.follow(history, "Show the other name").find(".//h1"))
    assert "Von Huber, Anna ist 1 Einheit abgetrennt." in text(user.open("/staff/gnd/history?lang=de"))
