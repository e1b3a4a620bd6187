"""Finds the notes for staff inside a public text. Such a note withholds its field, and not the unit."""

import re

from faszikel.shapes.access.wording.words import read_meanings

_LABEL = re.compile(r"(?:^|(?<=[.;] )|[(\[])([^\W\d][\w -]{2,40}):\s*\S", re.M)
_STAFF = r"(?:mitarbeite\w+|(?:archiv)?personal|archivar\w*|das archiv|(?:den )?(?:internen |dienst)gebrauch|staff)"
_STAFF_LABEL = re.compile(
    rf"(?:nur )?(?:archiv|haus|amts)?intern(?:e[rs]?|al)?(?: (?:\w*(?:notiz|hinweis|merk\w+)|info\w*|note|only))?"
    rf"|(?:\w*(?:notiz|hinweis|vermerk) |note )?(?:nur )?(?:für|for) (?:d\w\w )?{_STAFF}(?: only)?|staff (?:only|note)"
    r"|(?:bearbeiter|archiv)(?:notiz|vermerk)"
)
_BRACKETED_NOTE = re.compile(
    r"(?<=\S) ?[(\[](?:nicht (?:öffentlich|online)|vertraulich|not public): (?P<note>[^)\]]+)[)\]]", re.I
)
_GIVES_REASON = re.compile(r"\b(?:enth[aä]lt|betr|nenn|namen|contain|concern)", re.I)
_FEWEST_WORDS_OF_NOTE = 4


def _drop_label(match: re.Match[str]) -> str:
    """Return a bracket without its label, unless the words after the label may say why the whole unit is closed."""
    note = match["note"]
    is_own_statement = len(note.split()) >= _FEWEST_WORDS_OF_NOTE and not _GIVES_REASON.search(note)
    return f" [{note}]" if is_own_statement and set(read_meanings(note)) <= {"unknown", "past"} else match[0]


def without_bracketed_labels(text: str) -> str:
    """Return the text without the label in "Pläne [nicht öffentlich: Der Hinweis kam von Ebb]"."""
    return _BRACKETED_NOTE.sub(_drop_label, text)


def without_staff_lines(text: str) -> str:
    """Return each line of the text up to its first label for staff."""
    lines = []
    for line in text.splitlines():
        starts = (match.start() for match in _LABEL.finditer(line) if is_staff_label(match[1]))
        lines.append(line[: next(starts, None)])
    return "\n".join(lines).strip()


def has_staff_line(text: str) -> bool:
    """True if a line or a sentence of a note begins with a label such as "INTERN:"."""
    return any(map(is_staff_label, _LABEL.findall(text))) or without_bracketed_labels(text) != text


def is_staff_label(label: str) -> bool:
    """True if the words say that what follows them is for staff."""
    return bool(_STAFF_LABEL.fullmatch(label.strip().lower()))
