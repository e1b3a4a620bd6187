"""Tells an anonymised title from one that may still name a person.

"N. N." also stands for an unknown forename, and a title may anonymise one person and name another. A title that is
wrongly taken to name someone only stays hidden, so every sign of a name counts.
"""

import re

from faszikel.ontology.rdf.blocks import Block
from faszikel.ontology.rdf.ntriples import TYPE, fz, rico, text_of
from faszikel.ontology.rdf.predicates import COMPOSED_FROM, FULL_REFERENCE, NAME, TITLE, WITHHELD_PREDICATE
from faszikel.shapes.access.policy import AnonymisedTitles

_MARK = "\0"  # takes the place of each mark in a title
_CAPITALISED = r"[A-ZÄÖÜ][\w-]+"
_INITIAL = r"[A-ZÄÖÜ]\."
_PARTICLE = r"(?:(?:von|v\.|vom|zu|van|de|der)\s)*"
_ADJECTIVE_AT_START = rf"^{_CAPITALISED}(?:lich|isch|ig|iv|at|ell|är)e[rsn]?\s"
_LIFE_DATE = rf"(?:\b(?:geb|gest|geboren|gestorben|verh|verw)\b|[*†]|{_MARK}\s?[(\[]\d)"
_SEA_LEVEL = rf"(?:\b[üu]\.|\d\s?m\s\w+|\bHöhen?\s\w+)\s?{_MARK}"  # on a map, N. N. is also "Normalnull"
_SURNAME_BESIDE_MARK = rf"{_MARK}\s?[(\[]?{_PARTICLE}{_CAPITALISED}|{_CAPITALISED},\s?{_MARK}"
_JOINED_TO_MARK = r"\s?(?:und|u\.|sowie|oder|[&/]|\./\.)\s?"
_NAME_JOINED_TO_MARK = (
    rf"(?={_MARK}{_JOINED_TO_MARK}({_CAPITALISED})|\b({_CAPITALISED}){_JOINED_TO_MARK}{_MARK})"
)
_FULL_NAME = rf"(?=\b({_CAPITALISED}|{_INITIAL})\s(?:v\.\s)?({_CAPITALISED}))"
_INVERTED_NAME = rf"(?=\b({_CAPITALISED}),\s({_CAPITALISED}|{_INITIAL}))"
_CODE_REMARK = r"\s*\([^()]*\)$"


def _words(text: str) -> set[str]:
    return set(re.findall(_CAPITALISED, text))


def _replace_marks(title: str, rule: AnonymisedTitles) -> str:
    """Return the title with _MARK for each mark. The spaces within a mark do not matter."""
    marks = (r"\s?".join(map(re.escape, mark.split())) for mark in rule.marks)
    return re.sub(rf"(?<![\w.])(?:{'|'.join(marks)})", _MARK, " ".join(title.split()))


def _indexed_words(block: Block, classes: tuple[str, ...]) -> set[str]:
    """Return the words in the names of those agents or places of the unit that have one of the classes."""
    statements = list(block.shared_statements())
    nodes = {node for node, predicate, term in statements if predicate == TYPE and term in classes}
    names = (text_of(term) for node, predicate, term in statements if predicate == NAME and node in nodes)
    return _words(" ".join(names))


def _may_name_someone(title: str, block: Block, rule: AnonymisedTitles) -> bool:
    """True if the title, whose marks are replaced, has a sign of a person other than the creator of the fonds."""
    if re.search(f"{_LIFE_DATE}|{_SEA_LEVEL}|{_SURNAME_BESIDE_MARK}", title):
        return True
    fonds = f"{block.text(FULL_REFERENCE)} {block.text(fz('fondsTitle'))}"
    harmless = _words(fonds) | _indexed_words(block, (rico("Place"), rico("CorporateBody")))
    title = re.sub(_ADJECTIVE_AT_START, "", title)
    full_names = re.findall(_FULL_NAME, title)
    full_names += [(forename, surname) for surname, forename in re.findall(_INVERTED_NAME, title)]
    for forename, surname in full_names:
        if f"{surname}, {forename[0]}" in fonds:
            harmless.add(forename)
        elif not harmless.issuperset((forename, surname)):
            return True
    suspects = _words(title) & _indexed_words(block, (rico("Person"), rico("Family"), rico("Agent")))
    suspects.update(word for pair in re.findall(_NAME_JOINED_TO_MARK, title) for word in pair if word)
    for word in rule.before_names:
        suspects.update(re.findall(rf"\b{re.escape(word)}\s({_CAPITALISED})", title))
    for word in rule.after_names:
        suspects.update(re.findall(rf"({_CAPITALISED})\s{re.escape(word)}\s", title))
    return any(not word.lower().endswith(tuple(rule.not_names)) for word in suspects - harmless)


def _cites_own_code(title: str, block: Block) -> bool:
    """True if the title has the last part of the unit's reference code, or of a former one."""
    codes = (*block.texts(rico("identifier")), *block.texts(fz("formerReference")))
    parts = (re.sub(_CODE_REMARK, "", code).rpartition(", ")[2] for code in codes)
    return any(part and re.search(rf"(?<!\w){re.escape(part)}(?!\w)", title) for part in parts)


def has_anonymised_title(block: Block, rule: AnonymisedTitles) -> bool:
    """True if each title of the unit has one of the marks, and neither another name nor the unit's code."""
    titles = block.texts(TITLE)
    if not any(mark.split()[0] in title for mark in rule.marks for title in titles):
        return False
    # A stub would lose such a title.
    if block.has(COMPOSED_FROM) or block.has_statement(WITHHELD_PREDICATE, TITLE):
        return False
    for title in titles:
        marked = _replace_marks(title, rule)
        if _MARK not in marked or _may_name_someone(marked, block, rule) or _cites_own_code(title, block):
            return False
    return True
