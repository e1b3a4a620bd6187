"""Reads a profile's ledger, which lists every section of its guideline and what Faszikel does about it."""

from collections.abc import Iterator
from typing import NamedTuple

from faszikel.core.i18n import Message, Text, in_language, tr, tr_context
from faszikel.core.settings_validator import raise_if_serious
from faszikel.shapes.profiles.files import file_problems, read_optional_toml
from faszikel.shapes.profiles.rules import Rulebook

TITLE_CONTEXT = "section of a guideline"  # in the .po files

STATUSES = {
    "checked": tr_context("ledger", "checked"),
    "calculated": tr_context("ledger", "calculated"),
    "stored": tr_context("ledger", "stored only"),
    "judgement": tr_context("ledger", "a matter of judgement"),
    "physical": tr_context("ledger", "physical work"),
    "none": tr_context("ledger", "prescribes nothing"),
}


class LedgerEntry(NamedTuple):
    """One section of a guideline."""

    section: str
    title: str
    statuses: tuple[str, ...]  # keys of STATUSES
    rules: tuple[str, ...]  # the ids of the rules that check this section
    note: str

    def title_in(self, language: str) -> str:
        """Return the title, translated if it is an English one. A German guideline keeps its own titles."""
        return in_language(Message(self.title, {}, context=TITLE_CONTEXT), language)


def read_ledger(book: Rulebook) -> list[LedgerEntry]:
    """Return the ledger in the profile's own folder, in the file's order. It is empty if there is no such file."""
    folder = book.profile.folders[-1]
    file = folder / "ledger.toml"
    ledger = read_optional_toml(file)
    raise_if_serious(file_problems(file, ledger))
    # An inherited rule cites the guideline of its own profile, unless this profile has given it a section.
    own_rules = [r for r in book.rules.values() if book.shapes.changed_in[r.node].is_relative_to(folder)]
    entries = []
    for section, table in ledger.items():
        status = table["status"]
        rules = [rule.id for rule in own_rules if section in rule.sections] + table.get("rules", [])
        entry = LedgerEntry(
            section=section,
            title=table.get("title", ""),
            statuses=tuple(status) if isinstance(status, list) else (status,),
            rules=tuple(dict.fromkeys(rules)),
            note=table.get("note", ""),
        )
        entries.append(entry)
    return entries


def find_ledger_mistakes(book: Rulebook) -> Iterator[Text]:
    """Yield a sentence for each contradiction between the ledger and the rules."""
    entries = {entry.section: entry for entry in read_ledger(book)}
    for section, entry in entries.items():
        is_checked = "checked" in entry.statuses
        if entry.rules and not is_checked:
            yield tr("{section} has rules but is not marked checked.", section=section)
        if is_checked and not entry.rules:
            yield tr("{section} has no rule.", section=section)
        for rule_id in entry.rules:
            if rule_id not in book.rules:
                yield tr("{section} names {rule}, which is no rule.", section=section, rule=rule_id)
    for rule in book.rules.values():
        if not rule.file.is_relative_to(book.profile.folders[-1]):
            continue
        if not any(rule.id in entry.rules for entry in entries.values()):
            yield tr("{rule} is in no section.", rule=rule.id)
        for section in rule.sections:
            if section not in entries:
                yield tr("{rule} cites {section}, which the ledger lacks.", rule=rule.id, section=section)
