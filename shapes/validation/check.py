"""The check: from parts to a report."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any, Protocol, TypeVar

from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import Notify
from faszikel.ontology.rdf.blocks import Block
from faszikel.ontology.rdf.namespaces import DEFAULT_BASE
from faszikel.ontology.rdf.source_graph import SourceGraph
from faszikel.shapes.engines import FAST, available
from faszikel.shapes.profiles.lint import slips
from faszikel.shapes.profiles.loading import load_profile
from faszikel.shapes.profiles.rules import Rulebook, rulebook
from faszikel.shapes.validation.cache import (
    forget_others,
    keep_outcome,
    keep_verdict,
    recall_outcome,
    recall_verdict,
    slot_for,
)
from faszikel.shapes.validation.cache_format import findings_in, rows_of
from faszikel.shapes.validation.cross_source import check_across, excerpt, shared_marks
from faszikel.shapes.validation.grouping import SourceFindings, judge
from faszikel.shapes.validation.report import CheckReport
from faszikel.shapes.validation.source_result import SourceResult, check_part
from faszikel.shapes.validation.waivers import AcceptedFindings

T = TypeVar("T")
R = TypeVar("R")

Progress = Callable[[Iterable[Any], str, int], Iterator[Any]]

_UNITS_IN_A_TASK = 2000


class Spread(Protocol):
    """Like `map`, but free to use other processes. `units` is about how much work the tasks come to."""

    def __call__(self, function: Callable[[T], R], tasks: Iterable[T], units: int) -> Iterator[R]: ...


def _here(function: Callable[[T], R], tasks: Iterable[T], units: int) -> Iterator[R]:
    return map(function, tasks)


def check_batch(task: tuple[list[SourceGraph], str]) -> list[SourceResult]:
    """Small parts travel together, but each is checked alone: its outcome must not depend on its company."""
    parts, engine = task
    return [check_part(part, engine) for part in parts]


def _batches(parts: Iterable[SourceGraph]) -> Iterator[list[SourceGraph]]:
    batch, units = [], 0
    for part in parts:
        batch.append(part)
        units += part.units + 50
        if units >= _UNITS_IN_A_TASK:
            yield batch
            batch, units = [], 0
    if batch:
        yield batch


def _alone(
    parts: Sequence[SourceGraph], engine: str, cache: Path | None, spread: Spread, progress: Progress | None
) -> list[SourceResult]:
    slots = [slot_for(cache, part, engine) for part in parts]
    outcomes = {n: found for n, slot in enumerate(slots) if (found := recall_outcome(slot))}
    due = {n: part for n, part in enumerate(parts) if n not in outcomes}
    tasks = [(batch, engine) for batch in _batches(due.values())]
    done: Iterable[SourceResult] = chain.from_iterable(
        spread(check_batch, tasks, sum(p.units for p in due.values()))
    )
    if progress and due:
        done = progress(done, "Checking", len(due))
    for outcome, number in zip(done, due, strict=True):
        outcomes[number] = outcome
        keep_outcome(slots[number], outcome)
    return [outcomes[number] for number in range(len(parts))]


def _excerpts(
    parts: Sequence[SourceGraph], wanted: dict[int, set[int]], cache: Path | None, spread: Spread
) -> dict[int, dict[int, list[Block]]]:
    slots = {n: slot_for(cache, parts[n], "excerpt", str(sorted(marks))) for n, marks in wanted.items()}
    found = {number: slot.recall() for number, slot in slots.items()}
    due = [number for number in found if found[number] is None]
    # Cutting an excerpt takes about a tenth of the time of a check.
    units = sum(parts[number].units for number in due) // 10
    for cut, number in zip(spread(excerpt, [(parts[n], wanted[n]) for n in due], units), due, strict=True):
        found[number] = cut
        slots[number].keep(cut)
    return {n: {mark: [Block(*block) for block in blocks] for mark, blocks in found[n]} for n in found}


def _across(
    parts: Sequence[SourceGraph],
    outcomes: list[SourceResult],
    engine: str,
    cache: Path | None,
    spread: Spread,
) -> None:
    shared = shared_marks(outcomes)
    wanted: dict[int, set[int]] = {}
    for others in shared.values():
        for other, marks in others.items():
            wanted.setdefault(other, set()).update(marks)
    excerpts = _excerpts(parts, wanted, cache, spread)
    due, tasks = {}, []
    for number, others in shared.items():
        part = parts[number]
        lines = (excerpts[other].get(mark, ()) for other, marks in others.items() for mark in marks)
        foreign = dict.fromkeys(chain.from_iterable(lines))
        slot = slot_for(cache, part, f"{engine} across", *(block.own + block.shared for block in foreign))
        if (kept := slot.recall()) is None:
            due[number] = slot
            tasks.append((replace(part, context=(*part.context, *foreign)), engine))
        else:
            outcomes[number] = replace(outcomes[number], spanning=findings_in(kept))
    units = sum(part.units for part, _ in tasks) // 2
    for findings, (number, slot) in zip(spread(check_across, tasks, units), due.items(), strict=True):
        slot.keep(rows_of(findings))
        outcomes[number] = replace(outcomes[number], spanning=findings)


def _verdicts(
    parts: Sequence[SourceGraph],
    outcomes: list[SourceResult],
    depth: str,
    accepted: AcceptedFindings,
    engine: str,
    cache: Path | None,
) -> Iterator[SourceFindings]:
    checked: dict[str, set[str]] = {}  # by source: where profiles share a rule, the first one reports on it
    for part, source in zip(parts, outcomes, strict=True):
        book, reported = source.book, checked.get(source.key, set())
        wanted = {rule.id for rule in book.rules_for(depth if depth in book.depths else book.default_depth)}
        checked[source.key] = wanted | reported
        marks = (depth, str(sorted(reported)), str(source.spanning), accepted.fingerprint)
        slot = slot_for(cache, part, f"{engine} verdict {bool(accepted.decisions)}", *marks)
        if (verdict := recall_verdict(slot, source)) is None:
            verdict = judge(source, wanted, reported, accepted.holds)
            keep_verdict(slot, verdict)
        yield verdict


def _check_depth(depth: str, books: Sequence[Rulebook]) -> None:
    known = dict.fromkeys(name for book in books for name in book.depths)
    if depth and books and depth not in known:
        names = ", ".join(book.profile.name for book in books)
        raise FaszikelError(
            f"There is no depth {depth}. Name one of {', '.join(known)}."
            if known
            else f"The profile {names} has no depths of description, so leave out --depth."
        )


def check(
    parts: Sequence[SourceGraph],
    *,
    depth: str = "",
    engine: str = FAST,
    base: str = DEFAULT_BASE,
    decisions: Path | None = None,
    cache: Path | None = None,
    spread: Spread = _here,
    progress: Progress | None = None,
    notify: Notify = lambda _: None,
) -> CheckReport:
    """Checks each part under its own profile. A source may come once for each of several profiles.

    `decisions` and `cache` are a catalogue's folders of those names. Give `cache` only with all its parts.
    """
    books = [rulebook(load_profile(name)) for name in dict.fromkeys(part.profile for part in parts)]
    _check_depth(depth, books)
    engine = available(engine, notify)
    if cache:
        cache = cache / "check"
        forget_others(cache, (part.key for part in parts))
    outcomes = _alone(parts, engine, cache, spread, progress)
    _across(parts, outcomes, engine, cache, spread)
    for book in books:
        for slip in slips(book, own_only=True):
            notify(slip)
        idle = [set(outcome.unmatched) for outcome in outcomes if outcome.book is book]
        for rule in sorted(set.intersection(*idle)):
            notify(f"The rule {rule} matches nothing in what was checked. If it should, look at its target.")
    verdicts = list(_verdicts(parts, outcomes, depth, AcceptedFindings(decisions), engine, cache))
    entries = [entry for verdict in verdicts for entry in verdict.entries]
    depths = [reached for verdict in verdicts for reached in verdict.depths]
    return CheckReport(outcomes, entries, depths, sum(verdict.waived for verdict in verdicts), base)
