"""One fault, one finding: consequences, folding, the other unit, and depths of description."""

from pathlib import Path

OWN_PROFILE = Path(__file__).parents[3] / "examples" / "own-profile"
EXTENT = "<physdesc><extent>3 Blatt</extent></physdesc>"


def rules(found):
    return [finding["rule"] for finding in found["findings"]]


def test_reversed_dates_are_not_also_outside_those_above(report, fonds, component):
    assert rules(report(fonds(component("A 1/1", date="1980-1960")))) == ["common/date-reversed"]


def test_two_profiles_report_a_shared_rule_once(report, fonds, component):
    found = report(fonds(component("A 1/1", date="1912-1908")), "--profile", "isadg", "--profile", "voea")
    assert found["units"] == 2
    assert rules(found).count("common/date-reversed") == 1
    assert any(rule.startswith("voea/") for rule in rules(found))


def test_a_field_that_a_whole_level_lacks_is_shown_once(report, run, fonds, component):
    path = fonds(*(component(f"A 1/{n}", date="") for n in range(1, 13)))
    (finding,) = report(path, status=1)["findings"]
    assert (finding["rule"], finding["count"], finding["line"]) == ("isadg/date-missing", 12, None)
    assert finding["message"].startswith("“Dates” is absent throughout on this level: 12 units.")
    assert [one["line"] for one in finding["affected"]] == list(range(2, 14))
    assert run("check", path, "--format", "csv", status=1).stdout.count("isadg/date-missing") == 12


def test_a_field_that_some_units_have_is_missed_in_each_of_the_others(report, fonds, component):
    path = fonds(component("A 1/13"), *(component(f"A 1/{n}", date="") for n in range(1, 13)))
    assert rules(report(path)) == ["isadg/date-missing"] * 12


def test_a_field_that_nearly_all_of_many_units_lack_is_shown_once(report, fonds, component):
    path = fonds(component("A 1/0"), *(component(f"A 1/{n}", date="") for n in range(1, 101)))
    (finding,) = report(path)["findings"]
    assert finding["message"].startswith("“Dates” is absent nearly everywhere: 100 units.")


def test_a_column_that_a_table_lacks_is_shown_once(report, table):
    path = table(*({"Stufe": "Akte", "Signatur": f"A {n}", "Titel": "Schule"} for n in range(3)))
    (finding,) = [finding for finding in report(path)["findings"] if finding["rule"] == "isadg/date-missing"]
    assert finding["message"].startswith("The table has no column “Dates”: 3 units.")


def test_dates_beyond_the_fonds_point_to_it(report, fonds, component):
    (finding,) = report(fonds(component("A 1/1", date="1940-1960")))["findings"]
    assert finding["message"].endswith("Compare A 1 (line 1): “1900-1950”.")


def test_a_fonds_that_most_of_its_files_contradict_is_one_finding(report, fonds, component):
    late = [component(f"A 1/{n}", date=1960 + n) for n in range(12)]
    (finding,) = report(fonds(*late))["findings"]
    assert finding["count"] == 12
    assert [one["value"] for one in finding["affected"]][:2] == ["1960", "1961"]
    assert len(report(fonds(*late, *(component(f"A 1/{n}") for n in range(20, 40))))["findings"]) == 12


def test_a_habit_is_one_finding_with_a_few_of_its_values(report, fonds, component):
    boxes = (component(f"A 1/{n}").replace('"file"', f'"Kiste{n % 2}"') for n in range(12))
    (finding,) = report(fonds(*boxes))["findings"]
    assert (finding["rule"], finding["count"]) == ("common/level-unknown", 12)
    assert finding["message"].startswith("12 units, such as with “Kiste0”, “Kiste1”.")


def test_a_repeated_code_points_to_its_first_use(report, fonds, component):
    (finding,) = report(fonds(component("A 1/1", "Schule"), component("A 1/1", "Rathaus")))["findings"]
    assert finding["line"] == 3
    assert finding["message"].endswith("Compare Schule (line 2).")


def test_a_report_says_which_depth_is_reached_and_what_the_next_needs(report, fonds, component):
    path = fonds(component("A 1/1"), component("A 1/2"), component("A 1/3", more=EXTENT))
    found = report(path, "--profile", OWN_PROFILE, status=0)
    (depth,) = found["depths"]
    assert (depth["finding_aid"], depth["reached"], depth["next"]) == ("A 1 Bauamt", "basic", "full")
    assert [(one["rule"], one["count"]) for one in depth["missing"]] == [("musterau/file-extent", 2)]
    assert rules(report(path, "--profile", OWN_PROFILE, "--depth", "full")) == ["musterau/file-extent"] * 2
    (depth,) = report(fonds(component("A 1/3", more=EXTENT)), "--profile", OWN_PROFILE)["depths"]
    assert (depth["reached"], depth["next"]) == ("full", None)


def test_an_unknown_depth_is_refused(run, fonds):
    assert "basic, full" in run("check", fonds(), "--profile", OWN_PROFILE, "--depth", "x", status=2).stderr
    assert "has no depths" in run("check", fonds(), "--depth", "full", status=2).stderr
