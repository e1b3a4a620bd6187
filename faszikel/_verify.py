"""Reads everything in a catalogue that cannot be made again, and names what is damaged."""

import gzip
import re
from collections import deque
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import IO, cast

from pyoxigraph import RdfFormat, parse

from faszikel.catalogue.decisions.access_log import read_access_decisions
from faszikel.catalogue.decisions.log import read_decisions, read_records
from faszikel.catalogue.decisions.release_records import read_release_record, release_record_files
from faszikel.catalogue.errors import explain_error
from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.holdings import SUFFIX, damaged_file_error, read_blocks, refuse_damaged
from faszikel.core.errors import FaszikelError, InputError
from faszikel.core.i18n import Text, tr
from faszikel.core.parallel import ProgressReporter, no_progress, parallel_map
from faszikel.core.settings_validator import SettingsError
from faszikel.ontology.rdf.ntriples import fz, node_iri
from faszikel.shapes.profiles.files import chain_problems, folder_problems
from faszikel.shapes.profiles.loading import find_profile_folder, load_profile
from faszikel.shapes.profiles.rules import read_rulebook
from faszikel.shapes.validation.waivers import BASELINE, WAIVERS, read_waivers
from faszikel.sparql.publishing.graphs import read_graphs

_BYTES_PER_UNIT = 200
# The form of a line in each list. A line in offered/ may have been cut short by a kill, and was then repeated.
_LINE_PATTERNS = {
    "offered/*.txt": re.compile(r"(?:<[^\s\0\ufffd]*)?"),
    "deliveries/*.tsv": re.compile(r"(?:[^\t\0\ufffd]+(?:\t[^\t\0\ufffd]+){1,2})?"),
}


def _error_lines(error: FaszikelError | OSError) -> list[Text]:
    """Return one line for each mistake that an error names."""
    errors = error.errors if isinstance(error, SettingsError) else [explain_error(error)]
    return [error.message for error in errors if error]


def _errors_of(read: Callable[[], object]) -> list[Text]:
    """Call a function that reads a file, and return the lines of the error that it raises, if any."""
    try:
        read()
    except (FaszikelError, OSError) as error:
        return _error_lines(error)
    return []


def holdings_files(catalogue: Catalogue) -> list[Path]:
    return sorted(catalogue.holdings.glob(f"[!.]*{SUFFIX}"))


def _read_source(path: Path) -> str:
    """Read a source's file to its end, and return the name of its profile. Raise an error if it is damaged."""
    refuse_damaged(path)
    first_block = next(read_blocks(path), None)
    if not first_block or first_block.subject != node_iri("source", path.name.removesuffix(SUFFIX)):
        raise damaged_file_error(path, tr("it does not begin with the source that its name says"))
    try:
        with gzip.open(path) as stream:
            deque(parse(cast(IO[bytes], stream), RdfFormat.N_TRIPLES, lenient=True), 0)
    except SyntaxError as error:
        raise damaged_file_error(path, tr("line {line} is no statement", line=error.lineno)) from None
    return first_block.text(fz("profile")) or "isadg"


def _verify_source(path: Path) -> tuple[str | None, list[Text]]:
    """Return the name of a source's profile, or None and the errors if its file is damaged."""
    try:
        return _read_source(path), []
    except (FaszikelError, OSError) as error:
        return None, _error_lines(error)


def _profile_errors(name_or_folder: str) -> list[Text]:
    """Return every mistake in a profile's settings, and the first in its rules."""
    try:
        profile = load_profile(name_or_folder)
    except (FaszikelError, OSError) as error:
        folder = find_profile_folder(name_or_folder)
        problems = folder_problems(folder) if folder else ()
        return [*_error_lines(error), *(problem.error.message for problem in problems)]
    errors = [problem.error.message for problem in chain_problems(profile.folders)]
    return errors + _errors_of(partial(read_rulebook, profile))


def _read_list(path: Path, line_pattern: re.Pattern[str]) -> None:
    for number, line in enumerate(path.read_text("utf-8-sig", "replace").split("\n"), 1):
        if not line_pattern.fullmatch(line):
            cause = tr("The line is damaged. Restore the file from a backup, or delete the line.")
            raise InputError(path, cause, number)


def _decision_readers(catalogue: Catalogue) -> Iterator[Callable[[], object]]:
    """Yield a function for each file in decisions/, which reads that file."""
    decisions = catalogue.decisions
    yield partial(read_graphs, catalogue)
    yield partial(read_decisions, decisions)
    yield partial(read_records, decisions)
    yield partial(read_access_decisions, decisions)
    for path in release_record_files(decisions):
        yield partial(read_release_record, path)
    for name in (WAIVERS, BASELINE):
        yield partial(read_waivers, decisions / name)
    for file_pattern, line_pattern in _LINE_PATTERNS.items():
        for path in sorted(decisions.glob(file_pattern)):
            yield partial(_read_list, path, line_pattern)


def find_errors(catalogue: Catalogue, progress: ProgressReporter = no_progress) -> list[Text]:
    """Return a line for each damaged file and each mistake in the settings. The caller holds the catalogue's lock."""
    errors = [problem.error.message for problem in catalogue.settings.problems]
    for read in _decision_readers(catalogue):
        errors += _errors_of(read)
    files = holdings_files(catalogue)
    units = sum(path.lstat().st_size for path in files) // _BYTES_PER_UNIT
    profiles = [catalogue.settings.profile]
    results = parallel_map(_verify_source, files, units)
    for profile, source_errors in progress(results, tr("Verifying"), len(files)):
        errors += source_errors
        if profile:
            profiles.append(profile)
    for profile in dict.fromkeys(profiles):
        errors += _profile_errors(catalogue.locate_profile(profile))
    return list(dict.fromkeys(errors))
