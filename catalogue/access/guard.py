"""Accompanies one change of a catalogue: keeps closed what may not open yet, and finds out what does open."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from faszikel.catalogue.access.changes import changed_sources, compare_surveys
from faszikel.catalogue.access.last_surveys import read_last_surveys, write_last_surveys
from faszikel.catalogue.access.questions import list_questions
from faszikel.catalogue.access.records import (
    loses_closures,
    shown_despite_questions,
    with_all_withheld_in,
    with_closures_of,
    with_new_units_closed,
    with_successors_closed,
    without_closures_of,
)
from faszikel.catalogue.access.report import AccessReport
from faszikel.catalogue.access.state import AccessState, SourceFile, column_names
from faszikel.catalogue.access.survey import SourceSurvey
from faszikel.catalogue.decisions.access_log import (
    AccessDecision,
    append_access_decisions,
    read_access_decisions,
)
from faszikel.catalogue.decisions.release_records import ReleaseRecord, write_release_record
from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.holdings import SUFFIX, SourceSummary
from faszikel.catalogue.tree import find_listed_sources
from faszikel.core.parallel import ProgressReporter, no_progress
from faszikel.shapes.access.field_texts import NOTE_PREFIX
from faszikel.shapes.access.policy import AccessPolicy, read_access_policy
from faszikel.shapes.profiles.loading import load_profile


def _may_close(column: str, policy: AccessPolicy) -> bool:
    """True if a column, named as by `column_names`, can close a row."""
    closing = (
        *policy.restricting_fields,
        *policy.supporting_fields,
        *policy.remarks,
        "statedParent",
        "classification",
    )
    return column.startswith(NOTE_PREFIX) or column in closing


def _is_named_otherwise(old: SourceSummary, new: SourceSummary) -> bool:
    """True if a new version may no longer fit its entry in a Tektonik."""
    return old.tops != new.tops or old.finding_aid_id != new.finding_aid_id


class AccessGuard:
    """The caller holds the catalogue's lock, tells the guard of each step before taking it, and calls `finish`.

    Whatever must stay closed is written to decisions/ before the step that could open it. So a kill opens nothing.
    """

    def __init__(
        self, catalogue: Catalogue, dry_run: bool = False, progress: ProgressReporter = no_progress
    ) -> None:
        self._catalogue = catalogue
        self._dry_run = dry_run
        self.state = AccessState.read(catalogue, progress)
        last = read_last_surveys(catalogue)
        self._recorded = last.recorded if last else {}  # the surveys that the release records already cover
        self._take_public_view_as_released()
        self._record_what_is_closed()
        self.before = self.state.surveys

    def _policy(self, key: str) -> AccessPolicy:
        profile = self._catalogue.locate_profile(self.state.files[key].summary.profile)
        return read_access_policy(load_profile(profile))

    def _set_records(self, records: Mapping[str, ReleaseRecord | None]) -> None:
        """Replace the records of some sources. None deletes one."""
        changed = {key: record for key, record in records.items() if record != self.state.records.get(key)}
        if not changed:
            return
        if not self._dry_run:
            self._catalogue.upgrade_format()
            for key, record in changed.items():
                write_release_record(self._catalogue.decisions, key, record)
        kept = {key: record for key, record in {**self.state.records, **changed}.items() if record}
        self.state = replace(self.state, records=kept)

    def _with_all_withheld(self, key: str, record: ReleaseRecord, survey: SourceSurvey) -> ReleaseRecord:
        return with_all_withheld_in(record, survey, self.state.files[key].summary, self._policy(key))

    def _take_public_view_as_released(self) -> None:
        """Release each source from before the switch to a reviewed catalogue, as the public sees it today."""
        state = self.state
        keys = [key for key in state.files if state.is_reviewed and not state.is_under_review(key)]
        records = {}
        for key, survey in state.surveys.read_each(keys):
            earlier = state.records.get(key, ReleaseRecord())
            record = replace(earlier, public_before_review=shown_despite_questions(survey))
            records[key] = self._with_all_withheld(key, record, survey)
        self._set_records(records)

    def _record_what_is_closed(self) -> None:
        """Bring the records of the sources that have changed up to date.

        Under review, whatever is closed now opens only with a release. Otherwise a record keeps only missing blocks.
        """
        state = self.state
        names = state.surveys_once_released.file_names
        keys = [
            key
            for key, record in state.records.items()
            if key in names
            and record.released
            and names[key] != record.released_as
            and (record.released_as or names[key] != self._recorded.get(key))
        ]
        records: dict[str, ReleaseRecord | None] = {}
        for key, survey in state.surveys_once_released.read_each(keys):
            if state.is_under_review(key):
                records[key] = self._with_all_withheld(key, state.records[key], survey)
                continue
            record = replace(without_closures_of(state.records[key], survey), reviewed=False, released_as="")
            is_needed = record.closures or record.missing_columns or state.files[key].summary.needs_release
            records[key] = record if is_needed else None
        self._set_records(records)
        self._recorded = names

    def _keep_running_blocks(self, keys: Iterable[str]) -> None:
        """Keep whatever these sources closed when the change began closed until their next release."""
        keys = [
            key for key in keys if not self.state.is_under_review(key) and not self.state.is_unreleased(key)
        ]
        records = {}
        for key in keys:
            record = with_closures_of(self.state.records.get(key, ReleaseRecord()), self.before.read(key))
            if record.closures:
                records[key] = record
        self._set_records(records)

    def _sources_losing_entries(self, after: AccessState, loses_all: bool = False) -> set[str]:
        """Return the finding aids that have an entry in a Tektonik now, and will not have it after a change."""
        listed = find_listed_sources(self.state.sources_as_stated) & after.files.keys()
        return listed if loses_all or not listed else listed - find_listed_sources(after.sources_as_stated)

    def _both_versions(self, key: str, after: AccessState) -> tuple[SourceSurvey, SourceSurvey]:
        """Return the surveys of a source before and after a change, without what waits for its release."""
        old, new = (dict(state.surveys_once_released.read_each([key]))[key] for state in (self.state, after))
        return old, new

    def _keep_successors_closed(self, key: str, after: AccessState) -> None:
        others = (record for other, record in self.state.records.items() if other != key)
        self._set_records(
            {key: with_successors_closed(self.state.records[key], *self._both_versions(key, after), others)}
        )

    def _keep_blocks_of_lost_columns(self, key: str, after: AccessState) -> bool:
        """If a new version lacks a column that closed units, keep those closed, and its new rows too.

        Return True if it lacks any column that may close.
        """
        stored, staged = self.state.files[key].summary, after.files[key].summary
        columns, policy = column_names(staged), self._policy(key)
        lost = {column for column in column_names(stored) - columns if _may_close(column, policy)}
        if staged.headings and not stored.headings and stored.states_access and not staged.states_access:
            lost.add("accessConditions")  # a table without any of it replaces another kind of file
        record = self.state.records.get(key, ReleaseRecord(released=not self.state.is_unreleased(key)))
        if not (lost or record.missing_columns):
            return bool(lost)
        missing = set(record.missing_columns) - columns
        old, new = self._both_versions(key, after)
        if lost and loses_closures(old, new):
            missing |= lost
            record = with_closures_of(record, old)
        if missing:
            record = with_new_units_closed(record, old, new)
        if missing or record.missing_columns:
            self._set_records({key: replace(record, missing_columns=tuple(sorted(missing)))})
        return bool(lost)

    def before_change_of(self, key: str, staged: SourceFile | None, adds_units: bool = False) -> None:
        """Prepare for adding or replacing a source, or with None for removing it."""
        if key in self.state.files:
            self.before.keep(key)
        else:
            self._set_records({key: None})  # left by a removal that was killed
        old = self.state.files.get(key)
        files = {other: file for other, file in {**self.state.files, key: staged}.items() if file}
        after = replace(self.state, files=files)
        loses_column = bool(old and staged) and self._keep_blocks_of_lost_columns(key, after)
        if old and adds_units and self.state.is_under_review(key) and not self.state.is_unreleased(key):
            self._keep_successors_closed(key, after)
        # A new Tektonik counts too, since a finding aid that two of them list is joined to neither.
        is_tektonik = any(file.summary.overview for file in (old, staged) if file)
        if is_tektonik or (old and staged and _is_named_otherwise(old.summary, staged.summary)):
            self._keep_running_blocks(self._sources_losing_entries(after, is_tektonik and loses_column))
        if not self._dry_run:
            self._catalogue.upgrade_format()
        self.state = replace(self.state, files=files)

    def after_commit_of(self, key: str) -> None:
        """Note that a staged source is now in holdings/."""
        summary, tops, _, _ = self.state.files[key]
        stored = SourceFile(summary, tops, self._catalogue.holdings / f"{key}{SUFFIX}")
        self.state = replace(self.state, files={**self.state.files, key: stored})

    def decide(self, decisions: Sequence[AccessDecision]) -> None:
        """Write decisions on access to the log."""
        self._catalogue.upgrade_format()
        append_access_decisions(self._catalogue, decisions)
        self.state = replace(self.state, decisions=read_access_decisions(self._catalogue.decisions))

    def release(self, keys: Iterable[str]) -> None:
        """Lift the holds that wait for the release of these sources.

        A block that went missing before the first release outlasts it. Among all that is new, nobody would notice it.
        """
        state, records = self.state, dict[str, ReleaseRecord | None]()
        for key, survey in state.surveys_once_released.read_each(keys):
            earlier = state.records.get(key, ReleaseRecord())
            missing = ReleaseRecord() if earlier.released else without_closures_of(earlier, survey)
            record = replace(missing, released=True, public_before_review=earlier.public_before_review)
            if state.is_reviewed:
                released_as = "" if missing.closures else state.surveys_once_released.file_names[key]
                records[key] = replace(self._with_all_withheld(key, record, survey), released_as=released_as)
            else:
                records[key] = record if state.files[key].summary.needs_release else None
        self._set_records(records)

    def finish(self, about: Iterable[str] = (), unchanged: Iterable[str] = ()) -> AccessReport:
        """Return what the change does.

        What waits and what is asked is counted in the changed sources and in `about`. In `unchanged`, only what waits.
        """
        self._set_records(dict.fromkeys(self.state.records.keys() - self.state.files.keys()))
        self._record_what_is_closed()
        state = self.state
        published, once_released = state.surveys, state.surveys_once_released
        changed = changed_sources(self.before.file_names, published.file_names)
        keys = sorted(state.files.keys() & {*changed, *about})
        once_released.prepare(keys)
        waiting = [key for key in sorted({*keys, *unchanged}) if state.is_waiting(key)]
        unreleased = [key for key in waiting if state.is_unreleased(key)]
        report = AccessReport(
            compare_surveys(self.before.read, published, changed, state),
            compare_surveys(published.read, once_released, set(waiting) - set(unreleased), state),
            [state.files[key].summary.file for key in unreleased],
            list_questions(state, keys),
            state.is_reviewed,
        )
        if not self._dry_run:
            write_last_surveys(state)
        return report
