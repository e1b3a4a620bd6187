"""The HTML report in a browser. It stands here for the browser's fixtures."""

import pytest

MARKUP = "</script><img src=x onerror=alert(1)><b>"


@pytest.fixture
def page(run, table, new_page, tmp_path):
    def fonds(code, *dates):
        top = {"Stufe": "Bestand", "Signatur": code, "Titel": f"Amt {code}", "Laufzeit": "1900-1950"}
        files = (
            {"Stufe": "Akte", "Signatur": f"{code}/{n}", "Titel": MARKUP, "Laufzeit": date}
            for n, date in enumerate(dates)
        )
        return table(top | {"Umfang": "1 m", "Provenienz": "Amt"}, *files, name=f"{code}.csv")

    target = tmp_path / "report.html"
    paths = fonds("A", MARKUP, "1960"), fonds("B", *["1912-1908"] * 120)
    run("check", *paths, "--lang", "en", "-o", target, status=1)
    page = new_page(viewport={"width": 360, "height": 800})
    page.requests = []
    page.on("request", lambda request: page.requests.append(request.url))
    page.goto(target.as_uri())
    return page


def counts(page):
    return page.locator(".rule:visible .count").all_inner_texts()


def test_the_filters_narrow_the_findings(page):
    assert counts(page) == ["120", "1", "1"]
    page.select_option("#fonds", label="A Amt A")
    assert counts(page) == ["1", "1"]
    page.select_option("#severity", "warning")
    assert page.locator(".rule:visible td").first.inner_text().startswith("A/1")
    page.select_option("#rule", label="common/date-reversed")
    assert page.locator("#no-match").is_visible()
    for name in ("#fonds", "#severity"):
        page.select_option(name, "")
    assert page.locator(".rule:visible tbody tr").count() == 100
    page.get_by_role("button", name="Show more").click()
    assert page.locator(".rule:visible tbody tr").count() == 120
    page.fill("#search", "b/119")
    assert counts(page) == ["1"]


def test_data_stay_text_in_a_page_that_needs_nothing_else(page, assert_accessible):
    page.select_option("#fonds", label="A Amt A")
    assert page.locator(".rule:visible td").nth(2).inner_text() == MARKUP
    assert page.locator("img, td b").count() == 0
    assert len(page.requests) == 1
    assert page.locator(".chart tr", has_text="Reference code").inner_text().split()[2] == "100"
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    assert_accessible(page)
