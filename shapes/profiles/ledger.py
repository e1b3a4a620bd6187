"""A profile's ledger: every section of its guideline, and what Faszikel does about it."""

from collections.abc import Iterator
from typing import NamedTuple

from faszikel.core.settings import raise_if_serious
from faszikel.shapes.profiles.files import file_problems, read_optional_toml
from faszikel.shapes.profiles.rules import Rulebook

STATUSES = {
    "checked": {"de": "geprüft", "en": "checked"},
    "calculated": {"de": "berechnet", "en": "calculated"},
    "stored": {"de": "nur gespeichert", "en": "stored only"},
    "judgement": {"de": "Ermessenssache", "en": "a matter of judgement"},
    "physical": {"de": "Arbeit am Archivgut", "en": "physical work"},
    "none": {"de": "keine Vorgabe", "en": "prescribes nothing"},
}


class LedgerEntry(NamedTuple):
    section: str
    title: str
    statuses: tuple[str, ...]
    rules: tuple[str, ...]  # ids
    note: str


def read_ledger(book: Rulebook) -> list[LedgerEntry]:
    """That of the profile's own folder, in its order; empty if it has none."""
    folder = book.profile.folders[-1]
    file = folder / "ledger.toml"
    # An inherited rule cites the guideline of its own profile, unless this one has given it a section.
    citing = [r for r in book.rules.values() if book.shapes.changed_in[r.node].is_relative_to(folder)]
    entries = []
    ledger = read_optional_toml(file)
    raise_if_serious(file_problems(file, ledger))
    for section, said in ledger.items():
        statuses = tuple(said["status"]) if isinstance(said["status"], list) else (said["status"],)
        rules = [rule.id for rule in citing if section in rule.sections] + list(said.get("rules", ()))
        title, note = said.get("title", ""), said.get("note", "")
        entries.append(LedgerEntry(section, title, statuses, tuple(dict.fromkeys(rules)), note))
    return entries


def ledger_faults(book: Rulebook) -> Iterator[str]:
    """Where ledger and rules are out of step."""
    entries = {entry.section: entry for entry in read_ledger(book)}
    for section, entry in entries.items():
        if ("checked" in entry.statuses) != bool(entry.rules):
            yield (
                f"{section} has rules but is not marked checked."
                if entry.rules
                else f"{section} has no rule."
            )
        yield from (
            f"{section} names {rule}, which is no rule." for rule in entry.rules if rule not in book.rules
        )
    for rule in book.rules.values():
        if rule.file.is_relative_to(book.profile.folders[-1]):
            if not any(rule.id in entry.rules for entry in entries.values()):
                yield f"{rule.id} is in no section."
            yield from (
                f"{rule.id} cites {s}, which the ledger lacks." for s in rule.sections if s not in entries
            )
