"""Reads everything in a catalogue that cannot be made again, and names what is damaged."""

import gzip
import re
from collections import deque
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import IO, cast

from pyoxigraph import RdfFormat, parse

from faszikel.authority.gnd.settings import gnd_settings
from faszikel.catalogue.decisions.log import read_decisions, read_records
from faszikel.catalogue.errors import explain_error
from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.holdings import SUFFIX, damaged, read_blocks, refuse_damaged
from faszikel.core.errors import FaszikelError, InputError
from faszikel.core.parallel import ProgressReporter, no_progress, parallel_map
from faszikel.ontology.rdf.ntriples import fz, node
from faszikel.shapes.access.policy import policy_of
from faszikel.shapes.profiles.loading import load_profile
from faszikel.shapes.profiles.rules import rulebook
from faszikel.shapes.validation.waivers import BASELINE, WAIVERS, read_table
from faszikel.sparql.exports.archive import export_settings
from faszikel.sparql.limits import read_limits
from faszikel.sparql.publishing.graphs import read_graphs
from faszikel.webapp.pages.maps import tiles_of
from faszikel.webapp.protocols.oai import stated_address

_BYTES_PER_UNIT = 200
# What a line of each list looks like. One in offered/ may have been cut short by a kill, and was then repeated.
_LISTS = {
    "offered/*.txt": re.compile(r"(?:<[^\s\0\ufffd]*)?"),
    "deliveries/*.tsv": re.compile(r"(?:[^\t\0\ufffd]+(?:\t[^\t\0\ufffd]+){1,2})?"),
}


def _fault(attempt: Callable[[], object]) -> Iterator[str]:
    try:
        attempt()
    except (FaszikelError, OSError) as error:
        yield str(explain_error(error))


def holdings_files(catalogue: Catalogue) -> list[Path]:
    return sorted(catalogue.holdings.glob(f"[!.]*{SUFFIX}"))


def _read_source(path: Path) -> str:
    """Returns its profile."""
    refuse_damaged(path)
    blocks = read_blocks(path)
    first = next(blocks, None)
    if not first or first.subject != node("source", path.name.removesuffix(SUFFIX)):
        raise damaged(path, "it does not begin with the source that its name says")
    try:
        with gzip.open(path) as stream:
            deque(parse(cast(IO[bytes], stream), RdfFormat.N_TRIPLES, lenient=True), 0)
    except SyntaxError as error:
        raise damaged(path, f"line {error.lineno} is no statement") from None
    return first.text(fz("profile")) or "isadg"


def _source_faults(folder: Path, path: Path) -> list[str]:
    return list(_fault(lambda: _read_profile(Catalogue(folder), _read_source(path))))


def _read_profile(catalogue: Catalogue, stored: str) -> None:
    profile = load_profile(catalogue.locate_profile(stored))
    profile.options(None)
    rulebook(profile)
    policy_of(profile)


def _read_list(path: Path, form: re.Pattern[str]) -> None:
    for number, line in enumerate(path.read_text("utf-8-sig", "replace").split("\n"), 1):
        if not form.fullmatch(line):
            raise InputError(
                path, "The line is damaged. Restore the file from a backup, or delete the line.", number
            )


def _readings(catalogue: Catalogue) -> Iterator[Callable[[], object]]:
    for read in (gnd_settings, export_settings, read_limits, stated_address, tiles_of, read_graphs):
        yield partial(read, catalogue)
    yield partial(_read_profile, catalogue, catalogue.settings.profile)
    decisions = catalogue.decisions
    yield partial(read_decisions, decisions)
    yield partial(read_records, decisions)
    for name in (WAIVERS, BASELINE):
        yield partial(read_table, decisions / name)
    for pattern, form in _LISTS.items():
        for path in sorted(decisions.glob(pattern)):
            yield partial(_read_list, path, form)


def find_faults(catalogue: Catalogue, progress: ProgressReporter = no_progress) -> list[str]:
    """A sentence for each damaged file. The caller holds the catalogue's lock."""
    faults = [fault for reading in _readings(catalogue) for fault in _fault(reading)]
    files = holdings_files(catalogue)
    units = sum(path.lstat().st_size for path in files) // _BYTES_PER_UNIT
    found = parallel_map(partial(_source_faults, catalogue.folder), files, units)
    faults += [fault for some in progress(found, "Verifying", len(files)) for fault in some]
    return list(dict.fromkeys(faults))
