"""Every rule of every profile on its examples, in both engines, and each ledger against its rules."""

from collections import defaultdict
from functools import cache
from pathlib import Path
from runpy import run_path

import pytest

from faszikel.core.errors import FaszikelError
from faszikel.shapes.engines import REFERENCE
from faszikel.shapes.engines.plans import plan_of
from faszikel.shapes.profiles.files import BUILT_IN_FOLDER, read_optional_toml
from faszikel.shapes.profiles.ledger import find_ledger_mistakes
from faszikel.shapes.profiles.lint import find_rule_mistakes
from faszikel.shapes.profiles.loading import built_in_profiles, load_profile
from faszikel.shapes.profiles.rules import RULE, read_rulebook
from faszikel.shapes.profiles.shapes_graph import language_of, sh
from faszikel.shapes.validation.examples import example_findings, explain_failed_example, read_examples

ROOT = Path(__file__).parents[3]
FOLDERS = {
    file.parent.name: file.parent
    for file in sorted([*BUILT_IN_FOLDER.glob("*/profile.toml"), *ROOT.glob("examples/*/profile.toml")])
}
every_profile = pytest.mark.parametrize("name", FOLDERS)


def book_of(name):
    return read_rulebook(load_profile(str(FOLDERS[name])))


def own_rules(name):
    return [
        rule for rule in book_of(name).rules.values() if rule.file.is_relative_to(FOLDERS[name].resolve())
    ]


@cache
def examples_of(name):
    by_rule = defaultdict(list)
    for example in read_examples(book_of(name).profile):
        by_rule[example.rule.removeprefix(f"{book_of(name).profile.name}/") or "default"].append(example)
    return dict(by_rule)


def example_ids():
    for name in FOLDERS:
        try:
            yield from (pytest.param(name, rule, id=f"{name}/{rule}") for rule in examples_of(name))
        except FaszikelError:  # the tests of that profile say what is wrong; those of the others still run
            continue


@pytest.mark.parametrize(("name", "rule"), list(example_ids()))
def test_examples(name, rule):
    profile = book_of(name).profile
    faults = []
    for example in examples_of(name)[rule]:
        findings = example_findings(example, profile)
        faults.append(explain_failed_example(example, findings))
        assert example_findings(example, profile, REFERENCE) == findings, (
            f"The engines differ: {example.written}"
        )
    assert not any(faults), "\n".join(filter(None, faults))


@every_profile
def test_each_rule_has_a_passing_and_a_failing_example(name):
    kinds = defaultdict(set)
    for examples in examples_of(name).values():
        for example in examples:
            kinds[example.rule].add(example.fails)
    assert kinds.keys() - {""} - book_of(name).rules.keys() == set()
    assert [rule.id for rule in own_rules(name) if kinds[rule.id] != {True, False}] == []


@every_profile
def test_each_rule_is_named_and_speaks_both_languages(name):
    book = book_of(name)
    for rule in own_rules(name):
        assert rule.node.startswith(f"<{RULE}{book.profile.name}/"), rule.node
        assert sorted(map(language_of, book.shapes.objects(rule.node, sh("message")))) == ["de", "en"], (
            rule.id
        )


@every_profile
def test_ledger_and_rules_are_in_step(name):
    is_base = read_optional_toml(FOLDERS[name] / "profile.toml").get("abstract")
    if is_base and not (FOLDERS[name] / "ledger.toml").exists():
        # A base has no guideline of its own: the ledgers of the profiles that extend it list its rules.
        return
    assert list(find_ledger_mistakes(book_of(name))) == []


@every_profile
def test_no_rule_has_a_misspelt_term_or_lacks_a_target(name):
    assert list(find_rule_mistakes(book_of(name))) == []


@pytest.mark.parametrize("name", built_in_profiles())
def test_the_fast_engine_runs_every_rule_itself(name):
    book = book_of(name)
    assert [rule.id for rule in book.rules.values() if plan_of(book.shapes, rule) is None] == []


@pytest.mark.parametrize("name", built_in_profiles())
def test_the_page_of_rules_is_in_step(name):
    folder = ROOT / "docs" / "rules"
    is_current = (folder / f"{name}.md").read_text("utf-8") == run_path(folder / "generate.py")["page"](name)
    assert is_current, "Run: python docs/rules/generate.py"
