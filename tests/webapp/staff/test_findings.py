import json
import threading

import pytest

from faszikel.webapp.staff import catalogue_findings


def entries(page):
    return page.xpath("//section[starts-with(@class, 'rule')]//ul[@class='entries']/li")


def unit_findings(page):
    return page.find_class("unit-findings")[0]


@pytest.fixture
def command_line_findings(run):
    """The rule and reference code of each finding, as the command line has them."""

    def findings(folder):
        report = json.loads(run("-C", folder, "check", "--format", "json", status=None).stdout)
        return sorted((finding["rule"], finding["reference"] or "") for finding in report["findings"])

    return findings


@pytest.fixture
def many(archive, table, staff_user_of):
    """In one file 60 units with unreadable dates, and in another 60 with no title."""
    for code, fault in (("A", {"Laufzeit": "bald"}), ("B", {"Titel": ""})):
        top = {"Stufe": "Bestand", "Signatur": code, "Titel": "Amt", "Laufzeit": "1900", "Umfang": "1 m"}
        rows = [
            top | {"Stufe": "Akte", "Signatur": f"{code}/{n}", "Titel": f"Nr{n}x"} | fault for n in range(60)
        ]
        archive("load", table(top | {"Provenienz": "Amt"}, *rows, name=f"{code}.csv"))
    return staff_user_of(archive.folder)


def test_the_list_has_what_the_command_line_finds(user, demo, command_line_findings, text):
    page = user.open("/staff/findings")
    codes = sorted(text(entry.find(".//b")) for entry in entries(page))
    assert codes == sorted(code for _, code in command_line_findings(demo)) != []
    assert "Suggestion: 31.12.2059" in text(unit_findings(user.follow(page, "A 3/4")))
    in_file = user.follow(user.open_unit("Schulspeisung"), "All findings in a3-fuersorgeamt.csv")
    assert sorted(text(entry.find(".//b")) for entry in entries(in_file)) == ["A 3/4", "A 3/5"]
    assert "Die Laufzeit endet, bevor sie beginnt." in text(user.open("/staff/findings?lang=de"))
    assert "date-reversed" in user.client.get("/staff/findings.html").text
    assert user.client.get("/staff/findings.xlsx").data.startswith(b"PK")


def test_filters_and_pages(many, text):
    overview = many.open("/staff/findings")
    assert len(entries(overview)) == 4
    first = many.follow(overview, "Show 57 more")
    codes = [text(e.find(".//b")) for page in (first, many.follow(first, "Next")) for e in entries(page)]
    assert len(entries(first)) == 50 and codes == [f"A/{n}" for n in range(60)]
    unfolded = many.follow(many.follow(overview, "List the units"), "Next")
    assert [text(entry.find(".//b")) for entry in entries(unfolded)] == [f"B/{n}" for n in range(50, 60)]
    for query, found in (
        ("q=NR7X+bald", ["A/7"]),
        ("q=b/59", ["B/59"]),
        ("severity=warning", []),
        ("rule=x", []),
    ):
        assert [text(entry.find(".//b")) for entry in entries(many.open(f"/staff/findings?{query}"))] == found


def test_waiving_on_a_units_page_and_withdrawing(user, demo, command_line_findings, text):
    before = command_line_findings(demo)
    page = user.press(unit_findings(user.open_unit("Vormundschaft")), "Waive", reason="<em>As agreed</em>")
    assert "The finding is waived." in text(page) and "<em>As agreed</em>" in text(unit_findings(page))
    assert set(before) - set(command_line_findings(demo)) == {("common/protection-end-differs", "A 3/4")}
    listed = text(user.open("/staff/findings"))
    assert "1 finding waived" in listed and "A 3/4" not in listed and "The finding is waived." not in listed
    assert "The waiver is withdrawn." in text(user.press(unit_findings(page), "Withdraw"))
    assert command_line_findings(demo) == before
    assert "withdrawn already" in text(user.press(unit_findings(page), "Withdraw", 409))


def test_a_waiver_needs_a_reason_and_the_value_that_was_seen(archive, faulty, staff_user_of, text):
    archive("load", faulty)
    user = staff_user_of(archive.folder)
    seen = unit_findings(user.open_unit("Schule"))
    assert "Give a reason" in text(user.press(seen, "Waive", 400, reason=" "))
    faulty.write_text(faulty.read_text("utf-8").replace("bald", "nie"), "utf-8")
    archive("load", faulty)
    assert "in the meantime" in text(user.press(seen, "Waive", 409, reason="Fine."))
    assert "<em>nie</em>" in text(unit_findings(user.open_unit("Schule")))
    assert not (archive.folder / "decisions" / "waivers.tsv").exists()


def test_a_folded_entry_is_waived_and_withdrawn_as_one(many, archive, command_line_findings, text):
    before = command_line_findings(archive.folder)
    unfolded = many.follow(many.open("/staff/findings"), "List the units")
    many.press(entries(unfolded)[5], "Waive", reason="This one.")
    folded = entries(many.open("/staff/findings?rule=isadg/title-missing"))[0]
    assert "59 findings are waived" in text(many.press(folded, "Waive", reason="The rest."))
    assert {rule for rule, _ in command_line_findings(archive.folder)} == {"common/date-unreadable"}
    left = many.press(many.open("/staff/waivers"), "Withdraw all 59")
    assert [text(entry).split()[:3] for entry in entries(left)] == [["B/5", "This", "one."]]
    many.press(unit_findings(many.follow(left, "B/5")), "Withdraw")
    assert command_line_findings(archive.folder) == before


@pytest.mark.parametrize("scope", ["file", "catalogue"])
def test_a_rule_is_waived_for_a_file_or_everywhere(many, archive, table, command_line_findings, text, scope):
    overview = many.open("/staff/findings?rule=isadg/title-missing")
    page = many.follow(overview, "List the units") if scope == "file" else overview
    many.press(page.find(".//main//footer"), "Waive", reason="No titles here.")
    archive("load", table({"Stufe": "Bestand", "Signatur": "C", "Titel": ""}, name="C.csv"))
    left = [code for rule, code in command_line_findings(archive.folder) if rule == "isadg/title-missing"]
    assert left == (["C"] if scope == "file" else [])
    assert len(entries(many.open("/staff/findings?rule=isadg/title-missing"))) == len(left)
    assert f"The whole {scope}" in text(many.open("/staff/waivers"))
    assert f"For the whole {scope}" in text(unit_findings(many.open_unit("B/7")))


def test_the_baseline_shows_without_a_restart(user, demo, run, text):
    assert entries(user.open("/staff/findings"))
    run("-C", demo, "waive", "--baseline")
    assert "No open findings." in text(user.open("/staff/findings"))
    assert "Accepted with the baseline." in text(unit_findings(user.open_unit("Vormundschaft")))
    assert "The baseline accepts" in text(user.open("/staff/waivers"))


def test_no_page_waits_for_a_long_check(user, text, monkeypatch):
    go_on, check = threading.Event(), catalogue_findings.catalogue_report
    monkeypatch.setattr(
        catalogue_findings, "catalogue_report", lambda *a, **k: go_on.wait(60) and check(*a, **k)
    )
    user.app.extensions["faszikel.checker"].max_wait_seconds = 0
    waiting = user.client.get("/staff/findings")
    assert (waiting.status_code, waiting.headers["Refresh"]) == (202, "3")
    assert "still being checked" in text(unit_findings(user.open_unit("Vormundschaft")))
    go_on.set()
    assert user.client.get("/staff/findings.html").status_code == 200
    assert entries(user.open("/staff/findings"))


def test_damaged_waivers_are_named_and_units_still_show(user, demo, text):
    (demo / "decisions" / "waivers.tsv").write_text("half a row\n", encoding="utf-8")
    assert "waivers.tsv, line 1" in text(user.open("/staff/findings", 409))
    assert "waivers.tsv, line 1" in text(unit_findings(user.open_unit("Vormundschaft")))


def test_an_empty_catalogue_is_not_called_clean(staff_user_of, archive, text):
    page = text(staff_user_of(archive.folder).open("/staff/findings"))
    assert "Nothing is loaded yet" in page and "No findings" not in page
