"""The main paths through the staff pages, in a real browser."""

import pytest
from playwright.sync_api import expect

PHONE = {"width": 360, "height": 740}
expect.set_options(timeout=60_000)


@pytest.fixture
def open_staff_pages(staff_app, demo, live, new_page):
    def open_staff_pages(**options):
        app = staff_app(demo)
        app.config["UPLOAD_LIMIT"] = 2**20
        page = new_page(**options)
        page.set_default_timeout(60_000)
        page.goto(live(app))
        page.locator(".masthead a[href$='/staff/check']").click()
        return page

    return open_staff_pages


@pytest.fixture
def assert_page_shows(assert_accessible):
    def check(page, text):
        expect(page.locator("main")).to_contain_text(text)
        page.wait_for_load_state()
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
        assert_accessible(page)

    return check


def drop_file(page, name, content):
    transfer = page.evaluate_handle(
        "([name, content]) => { const t = new DataTransfer(); t.items.add(new File([content], name)); return t }",
        [name, content],
    )
    page.dispatch_event("h1", "drop", {"dataTransfer": transfer})


def test_dropping_a_file(open_staff_pages, assert_page_shows, faulty):
    page = open_staff_pages()
    drop_file(page, "large.xml", "x" * (2**20 + 1))
    expect(page.get_by_role("alert")).to_contain_text("This upload is too large.")
    drop_file(page, "leer.xml", "")
    assert_page_shows(page, "leer.xml, line 1: The file is empty.")
    page.get_by_label("Bavarian state archives").check()
    page.get_by_role("combobox", name="Depth of description").select_option("standard")
    drop_file(page, "Bauamt.csv", faulty.read_text("utf-8"))
    assert_page_shows(page, "checked against bayern: Standard description")


def test_without_javascript_and_in_german(open_staff_pages, faulty, new_page, tmp_path):
    page = open_staff_pages(java_script_enabled=False, locale="de-DE")
    page.get_by_label("Wählen Sie eine Datei").set_input_files(faulty)
    page.get_by_role("button", name="Prüfen").click()
    expect(page.locator("main")).to_contain_text("Bauamt.csv, Zeile 3")
    with page.expect_download() as download:
        page.get_by_role("link", name="Prüfbericht (HTML)").click()
    assert download.value.suggested_filename == "Bauamt Prüfbericht.html"
    download.value.save_as(tmp_path / "report.html")
    assert "isadg/title-missing" in (tmp_path / "report.html").read_text("utf-8")
    page.get_by_role("link", name="Befunde", exact=True).click()
    page.locator(".waive summary").first.click()
    page.get_by_role("textbox", name="Warum").fill("So überliefert.")
    page.get_by_role("button", name="Als Ausnahme zulassen").click()
    expect(page.get_by_role("status")).to_contain_text("Der Befund ist als Ausnahme zugelassen.")


def test_findings_by_keyboard_on_a_phone(open_staff_pages, assert_page_shows):
    page = open_staff_pages(viewport=PHONE)
    page.get_by_role("link", name="Findings").press("Enter")
    assert_page_shows(page, "The catalogue's findings")
    page.get_by_label("Reference code, title or value").fill("Vormundschaft")
    with page.expect_navigation():
        page.keyboard.press("Enter")
    page.locator(".entries a").press("Enter")
    page.get_by_role("link", name="What the public sees").focus()
    for key in ("Tab", "Enter", "Tab"):
        page.keyboard.press(key)
    page.keyboard.type("Agreed with the office.")
    page.keyboard.press("Enter")
    assert_page_shows(page, "The finding is waived.")
    page.get_by_role("link", name="What the public sees").press("Enter")
    assert_page_shows(page, "Not visible")
    page.get_by_role("link", name="Waivers").press("Enter")
    assert_page_shows(page, "Agreed with the office.")
    page.get_by_role("button", name="Withdraw").press("Enter")
    expect(page.locator("main")).to_contain_text("There is no waiver.")


def test_reviewing_a_name(open_staff_pages, assert_page_shows):
    page = open_staff_pages()
    page.get_by_role("link", name="GND review").click()
    assert_page_shows(page, "Kagerer, Franz Xaver")
    first, second = (candidate.bounding_box() for candidate in page.locator(".candidate").all())
    assert first["y"] == second["y"] and first["x"] + first["width"] < second["x"]
    page.get_by_role("button", name="Reject").last.click()
    assert_page_shows(page, "is not GND 99000009-6")
    page.get_by_role("button", name="Link").first.click()
    expect(page.locator("main")).to_contain_text("No name is waiting.")
    page.get_by_role("link", name="Decisions so far").click()
    assert_page_shows(page, "is linked to GND 99000008-4")
    page.get_by_role("button", name="Undo").first.click()
    page.get_by_role("link", name="To the queue").click()
    expect(page.locator(".candidate")).to_have_count(1)
