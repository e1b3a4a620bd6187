"""A steward's decisions on access: answering, closing, undoing, releasing, and switching to a reviewed catalogue.

The commands and the staff pages call these. Each returns once no view shows the earlier state.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import date
from typing import NamedTuple

from faszikel.catalogue.access.guard import AccessGuard
from faszikel.catalogue.access.questions import Question, list_questions
from faszikel.catalogue.access.report import AccessReport
from faszikel.catalogue.access.state import AccessState
from faszikel.catalogue.decisions.access_log import (
    ANSWER,
    CLOSE,
    RELEASE,
    AccessDecision,
    make_access_decision,
)
from faszikel.catalogue.decisions.log import UNDO
from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.inventory import open_inventory
from faszikel.catalogue.loading.load import change_catalogue
from faszikel.catalogue.setting_declarations import REVIEWED
from faszikel.catalogue.settings import SETTINGS_FILE, write_top_setting
from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import tr
from faszikel.core.parallel import ProgressReporter, no_progress
from faszikel.shapes.access.headings.answers import normalise_heading_answer
from faszikel.shapes.access.inheritance import is_running
from faszikel.shapes.access.questions import AS_READ, CLOSED_ELSEWHERE, HEADING, OPEN, is_unit_answer


class AccessResult(NamedTuple):
    """The decisions that were made or taken back, and their effect."""

    decisions: list[AccessDecision]
    report: AccessReport


@contextmanager
def _guarded(
    catalogue: Catalogue, progress: ProgressReporter, dry_run: bool = False
) -> Iterator[AccessGuard]:
    with change_catalogue(catalogue, progress):
        yield AccessGuard(catalogue, dry_run, progress)


def open_questions(catalogue: Catalogue, progress: ProgressReporter = no_progress) -> list[Question]:
    with catalogue.writing():  # the surveys are written to the cache
        return list_questions(AccessState.read(catalogue, progress))


def normalise_answer(kind: str, text: str) -> str:
    """Return the stored form of an answer to a question of this kind, or raise an error that says what is wrong."""
    if kind == HEADING:
        return normalise_heading_answer(text)
    answer = " ".join(text.lower().split())
    if not is_unit_answer(answer) or (kind == CLOSED_ELSEWHERE and answer not in (OPEN, AS_READ)):
        raise FaszikelError(tr("'{answer}' is no answer to this question.", answer=text.strip()))
    return answer


def answer_questions(
    catalogue: Catalogue, answers: Mapping[str, str], by: str, progress: ProgressReporter = no_progress
) -> AccessResult:
    """Store answers, given by the ids of their questions. After an error, none is stored.

    An answer that is in force already is passed over, so that a table can be read twice. Another one replaces it.
    """
    with _guarded(catalogue, progress) as guard:
        questions = {question.id: question for question in list_questions(guard.state)}
        earlier = {
            decision.target: decision for decision in guard.state.decisions if decision.action == ANSWER
        }
        decisions, undone = [], []
        for question_id, text in answers.items():
            if replaced := earlier.get(question_id):
                kind, wording = replaced.kind, replaced.name
            elif question := questions.get(question_id):
                kind, wording = question.kind, question.wording
            else:
                raise FaszikelError(
                    tr(
                        "No question '{id}' is open. 'faszikel access review --list' lists them.",
                        id=question_id,
                    )
                )
            answer = normalise_answer(kind, text)
            if replaced and replaced.value == answer:
                continue
            decisions.append(
                make_access_decision(by, ANSWER, question_id, value=answer, kind=kind, name=wording)
            )
            undone += [make_access_decision(by, UNDO, replaced.id, name=wording)] if replaced else []
        guard.decide([*undone, *decisions])
        return AccessResult(decisions, guard.finish(guard.state.files))


def _closing(guard: AccessGuard, named: str, until: date | None, reason: str, by: str) -> AccessDecision:
    """Return the decision that closes every unit with this reference code, IRI or key."""
    with open_inventory(guard.state.catalogue) as inventory:
        units = inventory.find_units(named)
    sources, keys, codes = (sorted(set(values)) for values in zip(*units, strict=True))
    survey = guard.state.surveys_once_released.read(sources[0])
    title = next((unit.title for unit in survey.units if unit.key in keys), "")
    return make_access_decision(
        by,
        CLOSE,
        codes[0] or keys[0],
        value=until.isoformat() if until else "",
        name=title,
        reason=reason.strip(),
        units=tuple(keys),
        sources=tuple(sources),
    )


def close_units(
    catalogue: Catalogue,
    references: Iterable[str],
    until: date | None,
    reason: str,
    by: str,
    progress: ProgressReporter = no_progress,
) -> AccessResult:
    """Close units, and all below them, to everyone but staff. After an error, none is closed."""
    if not reason.strip():
        raise FaszikelError(tr("Give a reason for closing."))
    if until and until < date.today():
        raise FaszikelError(tr("{day} has passed, so nothing would be closed.", day=until))
    with _guarded(catalogue, progress) as guard:
        decisions = [_closing(guard, named, until, reason, by) for named in dict.fromkeys(references)]
        guard.decide(decisions)
        return AccessResult(decisions, guard.finish())


def undo_decisions(
    catalogue: Catalogue, ids: Iterable[str], by: str, progress: ProgressReporter = no_progress
) -> AccessResult:
    """Take answers and closings back. An answer may be named by its question. After an error, none is taken back."""
    with _guarded(catalogue, progress) as guard:
        known = {decision.target: decision for decision in guard.state.decisions if decision.action == ANSWER}
        known |= {decision.id: decision for decision in guard.state.decisions}
        undone = {}
        for decision_id in ids:
            decision = known.get(decision_id)
            if decision is None:
                raise FaszikelError(
                    tr(
                        "No decision '{id}' is in force. 'faszikel access history' lists them.",
                        id=decision_id,
                    )
                )
            if decision.action == RELEASE:
                raise FaszikelError(
                    tr(
                        "'{id}' is a release, which cannot be taken back. Use 'faszikel access close'.",
                        id=decision_id,
                    )
                )
            undone[decision.id] = decision
        guard.decide([make_access_decision(by, UNDO, old.id, name=old.name) for old in undone.values()])
        return AccessResult(list(undone.values()), guard.finish(guard.state.files))


class ReleasePreview(NamedTuple):
    """What a release would do."""

    sources: list[str]  # the keys of those that it would change
    report: AccessReport
    still_closed: int  # the units of those sources that the public will not see whole
    state: dict[str, str]  # tells whether the catalogue has changed since


def _sources_to_release(state: AccessState, names: Sequence[str]) -> list[str]:
    with open_inventory(state.catalogue) as inventory:
        return sorted({inventory.find_source(name).key for name in names} or state.files)


def preview_release(
    catalogue: Catalogue, names: Sequence[str], progress: ProgressReporter = no_progress
) -> ReleasePreview:
    """Return what releasing these sources, or all, would do. They are named as for `remove`."""
    with _guarded(catalogue, progress, dry_run=True) as guard:
        keys, before = _sources_to_release(guard.state, names), guard.state
        guard.release(keys)
        changed = [key for key in keys if before.is_waiting(key)]
        report = guard.finish(keys)
        groups = (group for _, survey in guard.state.surveys.read_each(changed) for group in survey.groups)
        still_closed = sum(group.count for group in groups if is_running(group.closure.online, date.today()))
        return ReleasePreview(changed, report, still_closed, before.surveys_once_released.file_names)


def release(
    catalogue: Catalogue, preview: ReleasePreview, by: str, progress: ProgressReporter = no_progress
) -> None:
    """Release what a preview has shown. Raise an error if the catalogue has changed since."""
    with _guarded(catalogue, progress) as guard:
        if guard.state.surveys_once_released.file_names != preview.state:
            raise FaszikelError(
                tr("The catalogue has changed meanwhile, so nothing was released. Look at it again.")
            )
        files = guard.state.files
        guard.decide(
            [make_access_decision(by, RELEASE, key, name=files[key].summary.file) for key in preview.sources]
        )
        guard.release(preview.sources)
        guard.finish()


def switch_to_reviewed(catalogue: Catalogue, progress: ProgressReporter = no_progress) -> AccessReport:
    """Make a catalogue a reviewed one, with today's public view as released."""
    with change_catalogue(catalogue, progress):
        catalogue.upgrade_format()
        write_top_setting(catalogue.folder / SETTINGS_FILE, "publication", REVIEWED)
        guard = AccessGuard(catalogue, progress=progress)
        return guard.finish(guard.state.files)
