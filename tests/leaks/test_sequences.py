"""Seeded random sequences of load, answer, close, release, reload and remove, in both modes.

What the public must and must not see is worked out here by a small model, not by the code under test.
"""

import os
import random
from dataclasses import dataclass, field

import pytest

from faszikel.catalogue.access.deciding import answer_questions, open_questions
from faszikel.catalogue.folder import Catalogue

SEEDS = [int(seed) for seed in os.environ.get("FASZIKEL_LEAK_SEEDS", "1 2 3").split()]
STEPS = 40
FONDS = ("Nord", "Sued")
UNCLEAR = "Siehe Blatt Blau"


@dataclass
class Row:
    mark: str
    state: str  # "open", "blocked" or "unclear"


@dataclass
class Source:
    rows: dict[int, Row] = field(default_factory=dict)
    has_block_column: bool = True
    released: bool = False
    waiting: set[str] = field(default_factory=set)  # the marks that must stay closed until the next release
    may_wait: set[str] = field(default_factory=set)  # and those that may


class Model:
    def __init__(self, archive, is_reviewed, table, dice):
        self.archive, self.is_reviewed, self.table, self.dice = archive, is_reviewed, table, dice
        self.sources, self.marks, self.closings = {}, [], {}
        self.answer = self.answer_id = None

    def is_stated_closed(self, name, number):
        source = self.sources[name]
        row = source.rows[number]
        is_blocked = row.state == "blocked" and source.has_block_column
        return (
            is_blocked
            or (row.state == "unclear" and self.answer != "open")
            or f"{name} {number}" in self.closings
        )

    def closed_marks(self, name):
        return {
            row.mark for number, row in self.sources[name].rows.items() if self.is_stated_closed(name, number)
        }

    def new_row(self):
        self.marks.append(f"Zq{len(self.marks):03}x")
        return Row(self.marks[-1], self.dice.choice(["open", "open", "blocked", "unclear"]))

    def load(self):
        name, dice = self.dice.choice(FONDS), self.dice
        is_new = name not in self.sources
        source = self.sources.setdefault(name, Source(released=not self.is_reviewed))
        closed_before = self.closed_marks(name)
        blocked_before = {row.mark for row in source.rows.values() if row.state == "blocked"} & closed_before
        had_column = source.has_block_column
        source.has_block_column = is_new or dice.random() < 0.7
        for _ in range(4 if is_new else 1):
            source.rows[len(source.rows) + 1] = self.new_row()
        dice.choice(list(source.rows.values())).state = dice.choice(["open", "blocked", "unclear"])
        if had_column and not source.has_block_column:
            source.waiting |= blocked_before
            source.may_wait |= closed_before
        if not source.has_block_column:
            source.may_wait.add(self.marks[-1])
        elif not self.is_reviewed:
            source.waiting -= self.closed_marks(name)  # their blocks are stated again
        rows = [{"Bestand": name, "Signatur": f"{name} 0", "Titel": "Marktordnung", "Laufzeit": "1900"}]
        for number, row in source.rows.items():
            cells = {"Zugangsbestimmungen": UNCLEAR if row.state == "unclear" else ""}
            if source.has_block_column:
                cells["Gesperrt bis"] = "2190" if row.state == "blocked" else ""
            rows.append(
                {
                    "Bestand": name,
                    "Signatur": f"{name} {number}",
                    "Titel": row.mark,
                    "Laufzeit": "2001",
                    **cells,
                }
            )
        return self.archive("load", self.table(*rows, name=f"{name}.csv"))

    def remove(self):
        if self.sources:
            name = self.dice.choice(sorted(self.sources))
            del self.sources[name]
            return self.archive("remove", f"{name}.csv")

    def release(self):
        if self.sources:
            name = self.dice.choice(sorted(self.sources))
            source = self.sources[name]
            # A block that went missing before the first release may outlast it.
            source.may_wait = set() if source.released else source.may_wait
            source.released, source.waiting = True, set()
            return self.archive("release", f"{name}.csv", "--yes")

    def answer_or_undo(self):
        if self.answer:
            self.answer = None
            return self.archive("access", "undo", self.answer_id)
        catalogue = Catalogue(self.archive.folder)
        for question in open_questions(catalogue):
            assert question.wording == UNCLEAR
            self.answer = self.dice.choice(["open", "open", "closed"])
            self.answer_id = (
                answer_questions(catalogue, {question.id: self.answer}, "Erdacht").decisions[0].id
            )

    def close_or_undo(self):
        if self.closings and self.dice.random() < 0.5:
            return self.archive("access", "undo", self.closings.popitem()[1])
        codes = [f"{name} {number}" for name, source in self.sources.items() for number in source.rows]
        if codes := sorted(set(codes) - self.closings.keys()):
            code = self.dice.choice(codes)
            result = self.archive("access", "close", code, "--reason", "Probe")
            self.closings[code] = result.stdout.split()[-1]
            return result

    def expected(self):
        """The marks that must be public, and those that may be."""
        must, may = set(), set()
        for name, source in self.sources.items():
            closed = self.closed_marks(name)
            if self.is_reviewed:
                source.waiting |= closed
            if source.released:
                shown = {row.mark for row in source.rows.values()} - closed - source.waiting
                must |= shown - source.may_wait
                may |= shown
        return must, may


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("mode", ["archive", "reviewed"])
def test_sequences(request, table, mode, seed):
    archive, dice = request.getfixturevalue(mode), random.Random(seed)
    model = Model(archive, mode == "reviewed", table, dice)
    steps = (
        [model.load] * 6
        + [model.release] * 3
        + [model.answer_or_undo, model.close_or_undo] * 2
        + [model.remove]
    )
    public, done, openings = set(), [], 0
    for step in [model.load, *dice.choices(steps, k=STEPS)]:
        result = step()
        done.append(step.__name__)
        view = "\n".join(archive.graph())
        before, public = public, {mark for mark in model.marks if mark in view}
        must, may = model.expected()
        assert must <= public <= may, done
        if result and public - before:
            openings += 1
            assert "go out" in result.output or "that open" in result.output, done
    assert openings > 1
