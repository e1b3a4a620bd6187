"""Tells the remarks that describe the records from those that could be anything, a marking included."""

import re
from functools import cache, lru_cache

from faszikel.shapes.access.wording.clauses import ClauseKind
from faszikel.shapes.access.wording.restriction_text import HARMLESS_KINDS, read_text
from faszikel.shapes.access.wording.words import compile_words, fold_spelling

_LONGEST_SHORT_REMARK = 120  # characters

# A remark with one of these warns or gives an order, whatever else it describes.
_WARNING = re.compile(
    r"!|\b(?:achtung|vorsicht|bitte|please|must"
    r"|darf|duerfen|muss|muessen|soll(?:en)?|bleib(?:t|en))\b"
)

# In the notation of `vocabulary`
_DESCRIBING_WORDS = {
    "condition": """
        ~schaden ~schaeden ~schaedig~ ~zustand ~schimmel~ ~restaur~ ~risse? ~gerissen vergilbt verblasst ~fleck~ lose
        ~leserlich ~lesbar fragil bruechig erhalten ~gebunden ~heftet ~heftung ~einband damaged faded torn fragile
    """,
    "enclosures": """
        enthaelt darin dabei bei(?:lage|akte|heft|gefuegt|liegend)~ anlagen? ~fotos? ~fotografie~ ~plan ~plaene
        ~karten? ~zeichnung~ ~skizze~ ~ausschnitt~ ~siegel~ ~register ~index ~verzeichnis ~druck ~drucke
        ~drucksache~ ~broschuere~ includes? contains enclos~ photographs?
    """,
    "extent": """
        bl blatt blaetter seiten? bd bde band~ baende ~band hefte? ~mappen? ~ordner fasz~ cm lfm stueck ~format
        ~vollstaendig ~luecke~ fehl(?:t|en|end~) fragment~ ~paginiert ~foliiert kassiert vernichtet entnommen pages?
        volumes? missing
    """,
    "references": """
        siehe vgl s_a verweis~ fortsetzung ~signatur~ az ~aktenzeichen frueher~ alte[mnrs]? vormals ehemal~ see cf
        formerly https?
    """,
    "form": """
        ~kopien? ~schrift ~schriften ~schriftlich ~entwurf ~entwuerfe konzept~ duplikat~ doppel dublette~ original~
        ~digitalis~ ~verfilm~ mikrofi~ ~skript~ ~datiert ~datierung laufzeit handakten? ~uebersetzung copy draft
    """,
    "language": "~sprach~ deutsch~ latein~ englisch~ franzoesisch~ italienisch~ russisch~ polnisch~ language",
    "provenance": """
        ~provenienz~ schenkung geschenk ankauf angekauft abgabe abgegeben ablieferung uebern(?:ahme|ommen) erworben
        stammt herkunft akzession~ gift purchased? donated transferred
    """,
}


@cache
def _describing_word() -> re.Pattern[str]:
    return re.compile(rf"\b(?:{compile_words(' '.join(_DESCRIBING_WORDS.values()))})\b")


@lru_cache(maxsize=16384)
def is_unexplained_remark(text: str) -> bool:
    """True for a short remark with a part that neither describes the records nor is understood to be harmless."""
    if len(text) > _LONGEST_SHORT_REMARK:
        return False
    folded = fold_spelling(text)
    parts = [
        part for part in re.split(r"[;\n]|(?<=[a-z]{6})\. ", folded) if re.search(r"[^\W\d]|[*?§]", part)
    ]
    if all(_describing_word().search(part) for part in parts) and not _WARNING.search(folded):
        return False
    reading = read_text(text)
    if "!" in text and reading.says_open:
        return True
    return bool(reading.periods) or not reading.kinds <= HARMLESS_KINDS | {ClauseKind.SOME_FILES}
