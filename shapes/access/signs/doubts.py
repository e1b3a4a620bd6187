"""Makes a doubt of each sign on a unit, and of a parent that is not found."""

from functools import lru_cache

from faszikel.loaders import signs
from faszikel.ontology.levels import levels
from faszikel.ontology.rdf.blocks import Block, PredicateSet
from faszikel.ontology.rdf.namespaces import LEVEL
from faszikel.ontology.rdf.ntriples import fz, key_of, literal
from faszikel.ontology.rdf.predicates import (
    LEVEL_OF_DESCRIPTION,
    MISSING_PARENT,
    SIGN,
    WITHHELD_FIELD,
    WITHHELD_LABEL,
)
from faszikel.ontology.registry import fields
from faszikel.shapes.access import questions
from faszikel.shapes.access.questions import AS_READ, CLOSED, OPEN, Doubt
from faszikel.shapes.access.signs.check_boxes import keep_ticked_options
from faszikel.shapes.access.signs.verdicts import (
    NAME_KINDS,
    OPENING,
    judge_sign,
)
from faszikel.shapes.access.signs.words import DOUBTFUL, HARMLESS, split_name
from faszikel.shapes.access.source_access import SourceAccess
from faszikel.shapes.access.wording.markings import may_be_marking
from faszikel.shapes.access.wording.restriction_text import read_text

_SIGN_OR_PARENT = PredicateSet([SIGN, MISSING_PARENT])


def _read_statement(wording: str) -> str:
    """Return the words of a sign that may state a period."""
    kind, value = signs.split_wording(wording)
    if kind in (signs.FILL, signs.FONT):
        return signs.split_colour(value)[1]
    if kind in (signs.STRUCK, signs.BLACKED_OUT, signs.UNMARKED):
        return ""
    if kind in (*NAME_KINDS, signs.ATTRIBUTE):
        return split_name(value).replace("=", ": ")
    return keep_ticked_options(value)


@lru_cache(maxsize=4096)
def _doubt_about_sign(wording: str) -> Doubt | None:
    verdict, statement = judge_sign(wording), _read_statement(wording)
    if verdict in (HARMLESS, OPENING):
        return None
    if verdict is DOUBTFUL:
        return Doubt(questions.SIGN, wording, CLOSED if may_be_marking(statement) else OPEN, text=statement)
    periods = read_text(statement).periods
    # Said of a fonds, a period for "some files" closes none. But the sign has said which are meant.
    guess = AS_READ if periods and not any(period.general for period in periods) else CLOSED
    return Doubt(questions.SIGN, wording, guess, guess, text=statement)


def _doubt_about_parent(block: Block, parent: str) -> Doubt:
    """Return the doubt about a parent that is not found. Above a whole fonds stands only the archive's Tektonik."""
    level = levels().get(block.text(LEVEL_OF_DESCRIPTION).removeprefix(LEVEL))
    guess = OPEN if level and level.depth <= levels()["fonds"].depth else CLOSED
    return Doubt(questions.MISSING_PARENT, parent, guess, guess, place="statedParent")


def doubts_about_signs(block: Block) -> tuple[Doubt, ...]:
    """Return a doubt for each sign on the whole unit, and for a parent that is not found."""
    if not block.has_any(_SIGN_OR_PARENT):
        return ()
    wordings = [sign for sign in block.texts(SIGN) if "\t" not in sign]
    parents = (_doubt_about_parent(block, parent) for parent in block.texts(MISSING_PARENT))
    return (*filter(None, map(_doubt_about_sign, wordings)), *parents)


def _withhold_place(place: str) -> tuple[str, str]:
    """Return the statement that keeps a field or a labelled note for staff."""
    if place in fields():
        return WITHHELD_FIELD, fz(place)
    return WITHHELD_LABEL, literal(place.removeprefix(signs.NOTE_PLACE))


def withhold_marked_parts(block: Block, context: SourceAccess) -> tuple[Block, tuple[Doubt, ...]]:
    """Return the block with the fields and notes withheld that signs close, and the open doubts about those signs.

    Such a part has no period of its own, so any answer but OPEN withholds it. The block also gets a statement for
    each sign, on a part or not, that closes by a guess. `check` reports those.
    """
    if not block.has(SIGN):
        return block, ()
    facts: list[tuple[str, str]] = []
    doubts = []
    for sign in block.texts(SIGN):
        wording, *places = sign.split("\t")
        if not (doubt := _doubt_about_sign(wording)):
            continue
        answer = context.answers.get(doubt.kind, wording)
        if not answer and doubt.guess != OPEN:
            facts.append((fz("closingSign"), literal(wording)))
        if places and not answer:
            doubts.append(
                doubt._replace(place=places[0] if places[0] in fields() else "", withholds_unit=False)
            )
        was_public = key_of(block.subject) in context.public_before_review.get(doubt.id, ())
        awaits_answer = context.reviewed and not answer and not was_public
        if awaits_answer or (answer or doubt.guess) != OPEN:
            facts += map(_withhold_place, places)
    return block.with_values(facts), tuple(dict.fromkeys(doubts))
