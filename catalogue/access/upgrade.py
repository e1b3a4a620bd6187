"""Says what opens and closes because a newer Faszikel reads a stored catalogue differently."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import date

from filelock import Timeout

from faszikel.catalogue.access.changes import (
    HIDDEN,
    SHOWN,
    STUB,
    PublicChanges,
    compare_surveys,
    public_fields_on,
    public_visibility,
)
from faszikel.catalogue.access.last_surveys import LastSurveys, read_last_surveys, write_last_surveys
from faszikel.catalogue.access.questions import list_questions
from faszikel.catalogue.access.report import describe_changes, describe_questions
from faszikel.catalogue.access.state import AccessState
from faszikel.catalogue.access.survey import SourceSurvey
from faszikel.catalogue.access.survey_cache import read_survey
from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.holdings import read_blocks
from faszikel.catalogue.views.snapshots import ViewFolder
from faszikel.core.errors import FaszikelError, InputError
from faszikel.core.i18n import Text, tr
from faszikel.core.parallel import ProgressReporter
from faszikel.ontology.audiences import PUBLIC
from faszikel.ontology.rdf.blocks import Block
from faszikel.ontology.rdf.ntriples import fz, key_of
from faszikel.ontology.registry import fields
from faszikel.shapes.access.field_texts import texts_by_field


class _NothingToCompareError(Exception):
    """The cache does not show what the earlier Faszikel published of the present holdings."""


def _changes_since_surveys(state: AccessState, last: LastSurveys) -> PublicChanges:
    def read_earlier(key: str) -> SourceSurvey:
        if key not in last.published:
            return SourceSurvey()
        survey = read_survey(state.catalogue.surveys / last.published[key])
        if survey is None:
            raise _NothingToCompareError
        return survey

    return compare_surveys(read_earlier, state.surveys, state.surveys.file_names, state)


def _compare_with_view(blocks: Iterable[Block], now: SourceSurvey, changes: PublicChanges) -> None:
    """Add to `changes` how a source differs from its blocks in an earlier public view."""
    today, earlier = date.today(), dict[str, int]()
    earlier_fields: set[str] = set()
    for block in blocks:
        earlier[key_of(block.subject)] = STUB if block.has(fz("stub")) else SHOWN
        earlier_fields.update(name for name, _ in texts_by_field(block))
    for unit in now.units:
        before, after = earlier.get(unit.key, HIDDEN), public_visibility(now.closure_of(unit), today)
        if before != after and not unit.is_record and not unit.is_implied:
            (changes.opened if after > before else changes.closed).add(unit)
    # A view keeps the texts that refer to other units apart from its blocks, and any prose may.
    referring = {name for name, field in fields().items() if field.refers or field.kind == "Prose"}
    new_fields = public_fields_on(now, today) - earlier_fields - referring if earlier else ()
    changes.new_fields |= dict.fromkeys(sorted(new_fields), "")
    changes.fields_withheld |= dict.fromkeys(sorted(earlier_fields & now.withheld_fields), "")


def _changes_since_view(state: AccessState) -> PublicChanges:
    """Compare with the last public view. That is all that the release of format 1 has left."""
    folder = ViewFolder(state.catalogue.cache / "views" / PUBLIC)
    try:
        source_views = folder.last_source_views()
        if not all(view.is_valid_on(date.today()) for view in source_views.values()):
            raise _NothingToCompareError
        summaries = {key: file.summary for key, file in state.files.items()}
        paths = {key: folder.source_files / view.file_name for key, view in source_views.items()}
        is_of_these_holdings = paths.keys() == summaries.keys() and all(
            paths[key].stat().st_mtime >= file.path.stat().st_mtime for key, file in state.files.items()
        )
        if not is_of_these_holdings:
            raise _NothingToCompareError
        changes = PublicChanges()
        for key, now in state.surveys.read_each(paths):
            _compare_with_view(read_blocks(paths[key]), now, changes)
        return changes
    except (OSError, ValueError, TypeError, KeyError, InputError) as error:
        raise _NothingToCompareError from error


def _describe_upgrade(state: AccessState, last: LastSurveys | None) -> Iterator[Text]:
    try:
        changes = _changes_since_surveys(state, last) if last else _changes_since_view(state)
    except _NothingToCompareError:
        yield tr(
            "An earlier Faszikel wrote this catalogue, and this one may read its restrictions differently."
            " The cache does not show what was public before, so look at what the public sees now."
        )
    else:
        if not changes:
            return
        yield tr(
            "This Faszikel reads the catalogue's restrictions differently from the last one. For the public:"
        )
        yield from describe_changes(changes)
    if questions := list_questions(state):
        yield describe_questions(questions, state.is_reviewed)


def announce_upgrade(catalogue: Catalogue, progress: ProgressReporter) -> None:
    """Notify the catalogue of what an upgrade opens and closes. See `is_first_use_after_upgrade`."""
    # The command itself reports a damaged file. While another one writes, the notice is left to that.
    with suppress(FaszikelError, OSError, Timeout), catalogue.writing(wait=False):
        state = AccessState.read(catalogue, progress)
        for line in _describe_upgrade(state, read_last_surveys(catalogue)) if state.files else ():
            catalogue.notify(line)
        write_last_surveys(state, recorded=False)
