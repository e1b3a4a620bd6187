"""Tells the author or sender at the head of a title from the person whom a file is about."""

import re
from functools import lru_cache

from faszikel.shapes.access.personal.file_kinds import GROUP, read_kind_word
from faszikel.shapes.access.personal.names import NameInText, find_leading_name

_WORD = re.compile(r"[^\W\d_]+")
_RECIPIENT = re.compile(r"(?<=[ ,])an (?!Kindes )(?:d(?:en|ie|as) )?(?:[a-zäöü]+ )?[A-ZÄÖÜ\[][^:]*(?::|$)")
_SIGN_OF_LIFE = re.compile(r"[*†]|\b(?:geb|gest|verst|erkr|leide)")  # as in "gestorben an Typhus"
_KIND_OF_WORK = (
    r"(?:sonder|ab|separat|nach)druck|aufsatz|aufsätze|vortrag|referat|dissertation|manuskript|typoskript"
    r"|rezension|predigt|vorlesung|artikel|roman|rede|notizen"
)
_CITATION = r"\b(?:[Ii]n|[Aa]us): |\bS\. ?\d|\b(?:Hrsg|Hg|Diss|Aufl)\.|: ?[\"„»]|: Über "
_PUBLICATION = re.compile(rf"(?i:\b(?:{_KIND_OF_WORK})e?\b)|{_CITATION}")


def _names_kind_of_file(text: str) -> bool:
    return any(word and word.role != GROUP for word in map(read_kind_word, _WORD.findall(text)))


def _find_end_of_recipient(line: str, name: NameInText | None) -> int:
    """Return the end of "X an Y:", or 0 if the line does not start so."""
    recipient = _RECIPIENT.search(line)
    if not recipient or not (name or recipient[0].endswith(":")):
        return 0
    sender = line[: recipient.start()]
    # "Muster, Ida, Sozialhilfe, Antrag an das Amt" is no letter, and the topic may follow the recipient at once.
    if ":" in sender or _SIGN_OF_LIFE.search(sender) or (_names_kind_of_file(sender) and ":" not in line):
        return 0
    return recipient.end() if recipient[0].endswith(":") else recipient.start()


@lru_cache(maxsize=256)
def find_start_of_topic(line: str) -> int:
    """Return where the topic of a letter or a publication starts, after its author. Return 0 for any other line."""
    name = find_leading_name(line)
    end = _find_end_of_recipient(line, name)
    if end and (name or not _names_kind_of_file(line[:end])):
        return end
    return name.end if name and _PUBLICATION.search(line, name.end) else 0


def find_subject_name(title: str) -> NameInText | None:
    """Return the name with which a title starts, unless that is a sender's or an author's."""
    line = title.partition("\n")[0]
    name = find_leading_name(line)
    return name if name and not find_start_of_topic(line) else None
