"""Checks sources, and collects the findings in a report.

Each source is first checked alone. Rules that span sources then run on the sources that share a value. Last, the
findings are filtered and grouped. Each of these steps is cached for each source.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path

from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import Notify, ignore_notice, tr
from faszikel.core.parallel import ProgressReporter, no_progress, parallel_map
from faszikel.ontology.rdf.blocks import Block
from faszikel.ontology.rdf.namespaces import DEFAULT_BASE
from faszikel.ontology.rdf.source_graph import SourceGraph
from faszikel.shapes.engines import FAST, choose_engine
from faszikel.shapes.profiles.lint import find_rule_mistakes
from faszikel.shapes.profiles.loading import load_profile
from faszikel.shapes.profiles.rules import Rulebook, read_rulebook
from faszikel.shapes.validation.cache import (
    CacheFile,
    cache_file_for,
    delete_removed_sources,
    read_source_findings,
    read_source_result,
    write_source_findings,
    write_source_result,
)
from faszikel.shapes.validation.cache_format import decode_findings, encode_findings
from faszikel.shapes.validation.cross_source import check_across, find_shared_marks, read_excerpt
from faszikel.shapes.validation.grouping import SourceFindings, group_findings
from faszikel.shapes.validation.report import CheckReport
from faszikel.shapes.validation.source_result import SourceResult, check_source
from faszikel.shapes.validation.waivers import AcceptedFindings

_UNITS_IN_A_TASK = 2000
_OVERHEAD_IN_UNITS = 50  # the fixed cost of checking a source


def check_batch(task: tuple[list[SourceGraph], str]) -> list[SourceResult]:
    """Check small sources in one task. Each is checked alone, so that its result does not depend on the others."""
    sources, engine = task
    return [check_source(source, engine) for source in sources]


def _batches(sources: Iterable[SourceGraph]) -> Iterator[list[SourceGraph]]:
    batch, units = [], 0
    for source in sources:
        batch.append(source)
        units += source.units + _OVERHEAD_IN_UNITS
        if units >= _UNITS_IN_A_TASK:
            yield batch
            batch, units = [], 0
    if batch:
        yield batch


def _check_each_alone(
    sources: Sequence[SourceGraph], engine: str, cache: Path | None, progress: ProgressReporter
) -> list[SourceResult]:
    files = [cache_file_for(cache, source, engine) for source in sources]
    results = {index: cached for index, cached in enumerate(map(read_source_result, files)) if cached}
    stale = {index: source for index, source in enumerate(sources) if index not in results}
    if stale:
        tasks = [(batch, engine) for batch in _batches(stale.values())]
        units = sum(source.units for source in stale.values())
        fresh = chain.from_iterable(parallel_map(check_batch, tasks, units))
        for result, index in zip(progress(fresh, tr("Checking"), len(stale)), stale, strict=True):
            results[index] = result
            write_source_result(files[index], result)
    return [results[index] for index in range(len(sources))]


def _read_excerpts(
    sources: Sequence[SourceGraph], wanted: dict[int, set[int]], cache: Path | None
) -> dict[int, dict[int, list[Block]]]:
    """Return the blocks that have the wanted values, by the index of their source and the hash of the value."""
    files = {
        index: cache_file_for(cache, sources[index], "excerpt", str(sorted(hashes)))
        for index, hashes in wanted.items()
    }
    excerpts = {index: file.read() for index, file in files.items()}
    stale = [index for index in excerpts if excerpts[index] is None]
    tasks = [(sources[index], wanted[index]) for index in stale]
    # Making an excerpt takes about a tenth of the time of a check.
    units = sum(sources[index].units for index in stale) // 10
    for fresh, index in zip(parallel_map(read_excerpt, tasks, units), stale, strict=True):
        excerpts[index] = fresh
        files[index].write(fresh)
    return {
        index: {value_hash: [Block(*block) for block in blocks] for value_hash, blocks in excerpts[index]}
        for index in excerpts
    }


def _add_cross_source_findings(
    sources: Sequence[SourceGraph], results: list[SourceResult], engine: str, cache: Path | None
) -> None:
    """Check each source that shares a value with another one again, beside the other's units with that value."""
    shared = find_shared_marks(results)
    wanted: dict[int, set[int]] = defaultdict(set)
    for hashes_by_other in shared.values():
        for other, hashes in hashes_by_other.items():
            wanted[other].update(hashes)
    excerpts = _read_excerpts(sources, wanted, cache)
    stale: dict[int, CacheFile] = {}
    tasks = []
    for index, hashes_by_other in shared.items():
        source = sources[index]
        foreign_blocks = dict.fromkeys(
            block
            for other, hashes in hashes_by_other.items()
            for value_hash in hashes
            for block in excerpts[other].get(value_hash, ())
        )
        texts = (block.own + block.shared for block in foreign_blocks)
        file = cache_file_for(cache, source, f"{engine} across", results[index].valid_on, *texts)
        cached = file.read()
        if cached is None:
            stale[index] = file
            tasks.append((replace(source, context=(*source.context, *foreign_blocks)), engine))
        else:
            results[index] = replace(results[index], cross_source_findings=decode_findings(cached))
    units = sum(source.units for source, _ in tasks) // 2
    for findings, (index, file) in zip(parallel_map(check_across, tasks, units), stale.items(), strict=True):
        file.write(encode_findings(findings))
        results[index] = replace(results[index], cross_source_findings=findings)


def _group_each(
    sources: Sequence[SourceGraph],
    results: list[SourceResult],
    depth: str,
    accepted: AcceptedFindings,
    engine: str,
    cache: Path | None,
) -> Iterator[SourceFindings]:
    # If several profiles share a rule, only the first of them reports on it.
    reported_by_source: dict[str, set[str]] = {}
    for source, result in zip(sources, results, strict=True):
        book, reported = result.book, reported_by_source.get(result.key, set())
        wanted = {rule.id for rule in book.rules_for(depth if depth in book.depths else book.default_depth)}
        reported_by_source[result.key] = wanted | reported
        depends_on = (depth, str(sorted(reported)), str(result.cross_source_findings), accepted.fingerprint)
        kind = f"{engine} groups {bool(accepted.decisions)}"
        file = cache_file_for(cache, source, kind, result.valid_on, *depends_on)
        findings = read_source_findings(file, result)
        if findings is None:
            findings = group_findings(result, wanted, reported, accepted.holds)
            write_source_findings(file, findings)
        yield findings


def _refuse_unknown_depth(depth: str, books: Sequence[Rulebook]) -> None:
    known = dict.fromkeys(name for book in books for name in book.depths)
    if not depth or not books or depth in known:
        return
    if known:
        raise FaszikelError(
            tr("There is no depth {depth}. Name one of {names}.", depth=depth, names=", ".join(known))
        )
    names = ", ".join(book.profile.name for book in books)
    raise FaszikelError(
        tr("The profile {profile} has no depths of description, so leave out --depth.", profile=names)
    )


def _report_doubtful_rules(book: Rulebook, results: Sequence[SourceResult], notify: Notify) -> None:
    """Give a notice for each of an archive's own rules that looks wrong, or that applies to nothing."""
    for mistake in find_rule_mistakes(book, own_only=True):
        notify(mistake)
    unmatched = [set(result.unmatched) for result in results if result.book is book]
    for rule in sorted(set.intersection(*unmatched)):
        notify(
            tr(
                "The rule {rule} matches nothing in what was checked. If it should, look at its target.",
                rule=rule,
            )
        )


def check(
    sources: Sequence[SourceGraph],
    *,
    depth: str = "",
    engine: str = FAST,
    base: str = DEFAULT_BASE,
    decisions: Path | None = None,
    cache: Path | None = None,
    progress: ProgressReporter = no_progress,
    notify: Notify = ignore_notice,
) -> CheckReport:
    """Check each source under its own profile. A source may come once for each of several profiles.

    `decisions` and `cache` are a catalogue's folders of those names. Give `cache` only with all of the catalogue's
    sources, because the cached results of any other source are deleted.
    """
    books = [
        read_rulebook(load_profile(name)) for name in dict.fromkeys(source.profile for source in sources)
    ]
    _refuse_unknown_depth(depth, books)
    engine = choose_engine(engine, notify)
    if cache:
        cache = cache / "check"
        delete_removed_sources(cache, (source.key for source in sources))
    results = _check_each_alone(sources, engine, cache, progress)
    _add_cross_source_findings(sources, results, engine, cache)
    for book in books:
        _report_doubtful_rules(book, results, notify)
    by_source = list(_group_each(sources, results, depth, AcceptedFindings(decisions), engine, cache))
    groups = [group for findings in by_source for group in findings.groups]
    depths = [reached for findings in by_source for reached in findings.depths]
    return CheckReport(results, groups, depths, sum(findings.waived for findings in by_source), base)
