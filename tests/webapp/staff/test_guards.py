"""Who can reach the staff pages. The routes are taken from the site, so that a new one is tested too."""

import re

import pytest

from faszikel.core.errors import FaszikelError
from faszikel.webapp import staff as pages


def routes(app):
    rules = [rule for rule in app.url_map.iter_rules() if rule.endpoint.startswith("staff.")]
    found = [
        (method, re.sub(r"<.*?>", "x", re.sub(r"<any\((\w+).*?>", r"\1", rule.rule)))
        for rule in rules
        for method in sorted(rule.methods)
    ]
    assert {("POST", "/staff/gnd/accept"), ("GET", "/staff/findings.html"), ("GET", "/staff/static/x")} < set(
        found
    )
    return found


def decisions(folder):
    return {path.name: path.read_bytes() for path in (folder / "decisions").glob("*.*")}


def test_every_route_needs_the_token_and_a_known_host(user):
    stranger, token = user.app.test_client(), user.app.config["TOKEN"]
    for method, path in routes(user.app):
        assert stranger.open(path, method=method).status_code == 403, path
        assert stranger.open(f"{path}?token=wrong", method=method).status_code == 403, path
        headers = {"Host": "elsewhere.example", "Authorization": f"Bearer {token}"}
        refused = stranger.open(path, method=method, headers=headers)
        assert (refused.status_code, refused.mimetype) == (400, "text/plain"), path


@pytest.mark.parametrize("audience", ["public", "reading-room"])
def test_other_audiences_have_no_staff_routes_and_no_links_to_them(user, make_app, demo, audience):
    other = make_app(demo, audience)
    assert not [
        rule for rule in other.url_map.iter_rules() if "staff" in rule.rule or "staff" in rule.endpoint
    ]
    client = other.test_client()
    for method, path in routes(user.app):
        assert client.open(path, method=method).status_code == 404, path
    key = (
        user.open_unit("Rathauses")
        .xpath("//section[@class='card unit-findings']//a/@href")[0]
        .rpartition("/")[2]
    )
    page = client.get(f"/unit/{key}").text
    assert "Rathauses" in page and "/staff" not in page
    with pytest.raises(FaszikelError, match="only a site for staff"):
        pages.register(other)


def test_every_change_needs_the_forms_own_token(user, staff_user_of, demo):
    filled = {"reason": "x", "name": "x"}
    for address in ("/staff/gnd", "/staff/findings"):
        filled |= dict(user.open(address).xpath("//main//form[@method='post']")[0].form_values())
    own = filled.pop("csrf")
    foreign = staff_user_of(demo).open("/staff/check").xpath("//input[@name='csrf']/@value")[0]
    before = decisions(demo)
    for method, path in routes(user.app):
        if method not in ("GET", "HEAD", "OPTIONS"):
            for csrf, site in (
                (None, None),
                ("ä", None),
                (foreign, None),
                (own, "cross-site"),
                (own, "same-site"),
            ):
                data, headers = (
                    filled | ({"csrf": csrf} if csrf else {}),
                    {"Sec-Fetch-Site": site} if site else {},
                )
                response = user.client.open(path, method=method, data=data, headers=headers)
                assert response.status_code == 403 and "nothing was changed" in response.text, path
        else:
            assert (
                user.client.open(path, method=method, query_string=filled | {"csrf": own}).status_code < 500
            )
    assert decisions(demo) == before
    for path in ("/staff/waivers", "/staff/gnd/accept"):
        assert user.client.post(path, data=filled | {"csrf": own}).status_code == 303
        assert decisions(demo) != before
        before = decisions(demo)


def test_a_form_leads_back_only_to_this_site(user):
    form = user.open("/staff/gnd").xpath("//form[button='Keep']")[0]
    for back in (
        "//elsewhere.example",
        "/\\elsewhere.example",
        "https://elsewhere.example",
        "/\t/x",
        "/a\r\nX: y",
    ):
        response = user.client.post(form.action, data=dict(form.form_values()) | {"back": back})
        assert response.location == "/staff/gnd"


def test_every_address_starts_with_the_sites_prefix(staff_user_of, demo):
    user = staff_user_of(demo, prefix="/archiv")
    user.client.get("/archiv/", query_string={"token": user.app.config["TOKEN"]})
    waived = user.press(user.open("/archiv/staff/findings"), "Waive", reason="So it is.")
    assert waived.find_class("done")
    for page in (
        waived,
        *(user.open(f"/archiv/staff/{n}") for n in ("check", "waivers", "gnd", "gnd/history")),
    ):
        addresses = page.xpath("//@href | //@action | //@src | //input[@name='back']/@value")
        assert all(address.startswith(("/archiv/", "#", "https://d-nb.info/")) for address in addresses)
