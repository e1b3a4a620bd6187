"""The reasons for and against a GND record being the one that a name means.

The review queue stores a reason as its code and details, and a decision stores the English sentences. So neither the
codes, nor the order of the details, nor the English may change.
"""

import re
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from faszikel.core.i18n import ENGLISH, Message, Text, in_language, join_texts, tr
from faszikel.ontology.gnd_records import GndRecord

# A reason's details fill the placeholders in the order in which the English sentence has them.
_REASONS_FOR = {
    "same-name": tr("The name is the same."),
    "variant-name": tr('The GND knows the form "{name}".'),
    "spelling": tr('"{name}" differs only in spelling.'),
    "more-forenames": tr('"{name}" has more or fewer forenames.'),
    "initials": tr('The initials fit "{name}".'),
    "same-birth": tr("The birth agrees: {date}."),
    "same-death": tr("The death agrees: {date}."),
    "same-begin": tr("The year of establishment agrees: {year}."),
    "same-end": tr("The year of termination agrees: {year}."),
    "same-numeral": tr("The numeral agrees."),
    "same-title": tr("The title agrees."),
    "same-addition": tr("Territory, origin or occupation agree."),
    "contemporary": tr("The time fits the records' dates, {years}."),
    "same-surroundings": tr("The location agrees: {areas}."),
}
_REASONS_AGAINST = {
    "similar-name": tr('"{name}" is only similar.'),
    "other-birth": tr("The birth differs: {ours} here, {theirs} in the GND."),
    "other-death": tr("The death differs: {ours} here, {theirs} in the GND."),
    "other-begin": tr("The year of establishment differs: {ours} here, {theirs} in the GND."),
    "other-end": tr("The year of termination differs: {ours} here, {theirs} in the GND."),
    "other-lifetime": tr("The lifetime is another: {dates}."),
    "relative": tr("A relative may be meant."),
    "other-numeral": tr("The numeral is another."),
    "other-title": tr("The title is another."),
    "born-later": tr("Born in {date}, but named in records that end in {year}."),
    "founded-later": tr("Established in {date}, but named in records that end in {year}."),
    "ended-earlier": tr("Existed until {date}, but is named in records that begin in {year}."),
    "name-alone": tr("There is nothing to go on but the name."),
    "few-dates": tr("The life dates do not suffice to rule out namesakes."),
    "common-name": tr("Many may bear this name."),
    "other-rank": tr("It is another kind of area."),
    "other-area": tr("It does not lie in {area}."),
    "unconfirmed": tr('The GND does not confirm the qualifier "{qualifier}".'),
    "qualified": tr('The GND sets it apart by "{qualifier}", which is missing here.'),
    "other-type": tr("The GND has it under another type."),
    "doubtful": tr("The name is marked as doubtful."),
    "rival": tr("Nearly as good a fit is {record}."),
    "crowded": tr("There are more namesakes than were looked at."),
    "overruled": tr("A link was taken back, or the name was split."),
}
_SENTENCES = _REASONS_FOR | _REASONS_AGAINST
_PLACEHOLDER = re.compile(r"\{(\w+)\}")
_STORED_SCORE = re.compile(r"Score (\d+)\.")


class MatchReason(NamedTuple):
    code: str
    details: tuple[str, ...] = ()

    @property
    def supports(self) -> bool:
        """True if the reason is in the candidate's favour."""
        return self.code in _REASONS_FOR

    @property
    def message(self) -> Message:
        """The reason as a sentence, not yet translated."""
        english = _SENTENCES[self.code].english
        return Message(english, dict(zip(_PLACEHOLDER.findall(english), self.details, strict=False)))

    def text(self, language: str) -> str:
        """Return the reason as a sentence in the given language."""
        return in_language(self.message, language)


Evidence = tuple[int, MatchReason]  # the points that a reason adds to a score, and the reason


def make_evidence(points: int, code: str, *details: object) -> Evidence:
    return points, MatchReason(code, tuple(map(str, details)))


def name_code(matched_name: str, record: GndRecord) -> str:
    """Return the code of the reason for a name that equals the record's preferred name, or one of its variants."""
    return "same-name" if matched_name == record.name else "variant-name"


class Candidate(NamedTuple):
    record: GndRecord
    score: int  # from 0 to 100: it orders candidates, and is no probability
    reasons: tuple[MatchReason, ...]

    @property
    def certain(self) -> bool:
        """True if there is no reason against the candidate. Only then may it be linked automatically."""
        return all(reason.supports for reason in self.reasons)

    def with_reasons(self, *reasons: MatchReason) -> "Candidate":
        """Return a copy that has these reasons too, and the same score."""
        return self._replace(reasons=(*self.reasons, *reasons))


def join_reasons(reasons: Sequence[MatchReason]) -> Message:
    return join_texts(" ", [reason.message for reason in reasons])


def _explain(score: int, reasons: Sequence[MatchReason]) -> Message:
    return tr("Score {score}. {reasons}", score=score, reasons=join_reasons(reasons))


def write_explanation(candidate: Candidate) -> str:
    """Return the text that the decision of an automatic link stores. It is English for every user."""
    return in_language(_explain(candidate.score, candidate.reasons), ENGLISH)


@cache
def _stored_sentence_patterns() -> dict[str, re.Pattern[str]]:
    """Return, for each reason that an automatic link can have, a pattern that finds the details in its sentence."""
    patterns = {}
    for code, sentence in _REASONS_FOR.items():
        fixed_parts = _PLACEHOLDER.split(sentence.english)[::2]
        # The details end before the next sentence, and not at the full stop in "St. Gallen".
        patterns[code] = re.compile(
            " " + "(.*?)".join(map(re.escape, fixed_parts)) + r'(?=$| The | Territory| ")'
        )
    return patterns


def read_explanation(stored: str) -> Text:
    """Turn a text from `write_explanation` back into a message that can be translated. Return any other as it is."""
    score = _STORED_SCORE.match(stored)
    if not score:
        return stored
    reasons, position = [], score.end()
    while position < len(stored):
        for code, pattern in _stored_sentence_patterns().items():
            if sentence := pattern.match(stored, position):
                reasons.append(MatchReason(code, sentence.groups()))
                position = sentence.end()
                break
        else:
            return stored
    return _explain(int(score[1]), reasons) if reasons else stored
