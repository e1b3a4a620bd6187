"""A researcher's main paths through the demo, in Chromium."""

import pytest
from playwright.sync_api import expect


@pytest.fixture(scope="module")
def demo(tmp_path_factory, run):
    folder = tmp_path_factory.mktemp("browser") / "demo"
    run("demo", folder)
    return folder


@pytest.fixture
def address(demo, make_app, live):
    return live(make_app(demo, prefix="/katalog"))


def test_search_narrow_read_and_cite(address, new_page, assert_accessible):
    page, asked = new_page(permissions=["clipboard-read", "clipboard-write"]), []
    page.on("request", lambda request: asked.append(request.url))
    page.goto(address)
    assert_accessible(page)
    page.get_by_label("Search words").fill("bruecken")
    page.keyboard.press("Enter")
    page.locator(".facets").get_by_role("link", name="Stadtbauamt").first.click()
    page.locator(".histogram a").first.click()
    expect(page.locator(".chosen li")).to_have_count(2)
    expect(page.locator(".hits mark").first).to_contain_text("rücke")
    assert_accessible(page)
    page.locator(".hits h3 a").last.click()
    page.get_by_role("button", name="Copy the citation").click()
    expect(page.get_by_role("button", name="Copied")).to_be_visible()
    assert page.locator("h1").inner_text() in page.evaluate("navigator.clipboard.readText()")
    assert_accessible(page)
    assert all(url.startswith(address) for url in asked)


@pytest.mark.parametrize("locale", ["de-DE", "en-GB"])
def test_the_staff_header_fits_on_one_row(demo, make_app, live, new_page, locale):
    page = new_page(locale=locale, viewport={"width": 1200, "height": 800})
    page.goto(live(make_app(demo, "staff")))
    page.locator(".masthead a[href$='/staff/check']").click()
    page.wait_for_url("**/staff/check")
    menu, switch = (page.locator(f".masthead {part}").bounding_box() for part in ("nav", ".language"))
    assert switch["y"] < menu["y"] + menu["height"]


def test_the_tree_unfolds_by_keyboard(archive, ead, make_app, live, new_page, assert_accessible):
    archive("load", ead("".join(f"<c><did><unittitle>Akte {n}</unittitle></did></c>" for n in range(60))))
    page = new_page()
    page.goto(f"{live(make_app(archive.folder))}holdings")
    for key in ("Tab", "Enter", "Tab", "Enter"):  # past the menu, to the first fonds
        page.keyboard.press(key)
    expect(page.locator(".tree ul a")).to_have_count(50)
    page.get_by_role("button", name="Show more (10 left)").press("Enter")
    expect(page.get_by_role("link", name="Akte 50")).to_be_focused()
    assert_accessible(page)
    page.locator("button.unfold").press("Space")
    expect(page.get_by_role("link", name="Akte 50")).to_be_hidden()


def test_on_a_phone_in_german_without_scripts(address, new_page):
    page = new_page(java_script_enabled=False, viewport={"width": 360, "height": 700})
    page.goto(address)
    for name in ("Deutsch", "Bestände", "Stadtbauamt", "Tiefbau", "Namen und Orte", "Lindner", "Durchsuchen"):
        page.get_by_role("link", name=name).first.click()
        assert page.evaluate("document.documentElement.scrollWidth") == 360, name
    expect(page.get_by_role("heading", name="Treffer")).to_be_visible()


def test_from_the_register_along_a_timeline(address, new_page, assert_accessible):
    page = new_page()
    page.goto(f"{address}names")
    assert_accessible(page)
    page.get_by_role("link", name="Stadtbaumeister Musterau").click()
    expect(page.locator(".timeline li")).to_contain_text(
        ["Stadtbaumeister", "Stadtbauamt", "Stadtentwicklung"]
    )
    page.locator(".timeline a").first.click()
    expect(page.locator(".timeline small")).to_contain_text(["Predecessor", "1890", "Successor"])
    assert_accessible(page)
    page.goto(f"{address}unit/0")
    assert_accessible(page)
