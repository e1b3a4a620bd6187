"""The check: from parts to a report."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Protocol, TypeVar

from faszikel.ontology.errors import FaszikelError
from faszikel.ontology.keys import make_key
from faszikel.ontology.namespaces import DEFAULT_BASE
from faszikel.shapes import cache as kept
from faszikel.shapes.across import check_across, excerpt, shared_marks, with_findings_across
from faszikel.shapes.engines import FAST, available
from faszikel.shapes.outcomes import Outcome, check_part
from faszikel.shapes.parts import Part
from faszikel.shapes.profiles import load_profile
from faszikel.shapes.report import Report, make_report
from faszikel.shapes.rules import Rulebook, rulebook
from faszikel.shapes.slips import slips
from faszikel.shapes.waivers import read_waivers

T = TypeVar("T")
R = TypeVar("R")

_UNITS_IN_A_TASK = 2000


class Spread(Protocol):
    """Like `map`, but free to use other processes. `units` is about how much work the tasks come to."""

    def __call__(self, function: Callable[[T], R], tasks: Iterable[T], units: int) -> Iterator[R]: ...


def _here(function: Callable[[T], R], tasks: Iterable[T], units: int) -> Iterator[R]:
    return map(function, tasks)


def check_batch(task: tuple[list[Part], str]) -> list[Outcome]:
    """Small parts travel together, but each is checked alone: its outcome must not depend on its company."""
    parts, engine = task
    return [check_part(part, engine) for part in parts]


def _batches(parts: Iterable[Part]) -> Iterator[list[Part]]:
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
    parts: Sequence[Part], engine: str, cache: Path | None, spread: Spread, progress: Any
) -> list[Outcome]:
    outcomes = {
        n: found for n, part in enumerate(parts) if (found := kept.recall_outcome(cache, part, engine))
    }
    due = {n: part for n, part in enumerate(parts) if n not in outcomes}
    tasks = [(batch, engine) for batch in _batches(due.values())]
    done: Iterable[Outcome] = (
        outcome
        for batch in spread(check_batch, tasks, sum(p.units for p in due.values()))
        for outcome in batch
    )
    if progress and due:
        done = progress(done, "Checking", len(due))
    for outcome, (number, part) in zip(done, due.items(), strict=True):
        outcomes[number] = outcome
        kept.keep(cache, part, engine, kept.stamp_of(part), vars(outcome))
    return [outcomes[number] for number in range(len(parts))]


def _across(
    parts: Sequence[Part], outcomes: list[Outcome], engine: str, cache: Path | None, spread: Spread
) -> None:
    shared, kind = shared_marks(outcomes), f"{engine} across"
    stamps = {}
    for number, others in shared.items():
        foreign = sorted(parts[other].fingerprint for other in others)
        stamp = (
            kept.stamp_of(parts[number], *foreign, make_key(str(list(others.values()))))
            if all(foreign)
            else ""
        )
        if found := kept.recall(cache, parts[number], kind, stamp):
            outcomes[number] = with_findings_across(outcomes[number], found["findings"])
        else:
            stamps[number] = stamp
    wanted: dict[int, set[int]] = {}
    for number in stamps:
        for other, marks in shared[number].items():
            wanted.setdefault(other, set()).update(marks)
    requests = [(parts[other], marks) for other, marks in wanted.items()]
    # Cutting an excerpt takes about a tenth of the time of a check.
    units = sum(part.units for part, _ in requests) // 10
    excerpts = dict(zip(wanted, spread(excerpt, requests, units), strict=True))
    tasks = []
    for number in stamps:
        part, others = parts[number], shared[number]
        blocks = (
            block
            for other, marks in others.items()
            for mark in marks
            for block in excerpts[other].get(mark, ())
        )
        tasks.append((replace(part, context=(*part.context, *dict.fromkeys(blocks))), engine))
    units = sum(part.units for part, _ in tasks) // 2
    for findings, (number, stamp) in zip(spread(check_across, tasks, units), stamps.items(), strict=True):
        kept.keep(cache, parts[number], kind, stamp, {"findings": findings})
        outcomes[number] = with_findings_across(outcomes[number], findings)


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
    parts: Sequence[Part],
    *,
    depth: str = "",
    engine: str = FAST,
    base: str = DEFAULT_BASE,
    decisions: Path | None = None,
    cache: Path | None = None,
    spread: Spread = _here,
    progress: Callable[[Iterable[Any], str, int], Iterator[Any]] | None = None,
    notify: Callable[[str], None] = lambda _: None,
) -> Report:
    """Checks each part under its own profile. A source may come once for each of several profiles.

    `decisions` and `cache` are a catalogue's folders of those names. Give `cache` only with all its parts.
    """
    books = [rulebook(load_profile(name)) for name in dict.fromkeys(part.profile for part in parts)]
    _check_depth(depth, books)
    waivers = read_waivers(decisions) if decisions else []
    engine = available(engine, notify)
    if cache:
        cache = cache / "check"
        kept.forget_others(cache, (part.key for part in parts))
    outcomes = _alone(parts, engine, cache, spread, progress)
    _across(parts, outcomes, engine, cache, spread)
    for book in books:
        for slip in slips(book, own_only=True):
            notify(slip)
        idle = [set(outcome.unmatched) for outcome in outcomes if outcome.book is book]
        for rule in sorted(set.intersection(*idle)):
            notify(f"The rule {rule} matches nothing in what was checked. If it should, look at its target.")
    return make_report(outcomes, depth, waivers, base)
