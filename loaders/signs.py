"""Records signs: what may mark a unit as closed although it stands outside the unit's text, such as a colour.

A sign's wording is "kind: value". It is stored, so neither part is translated. shapes/access/signs/ judges it.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache

from faszikel.core.i18n import Text, join_texts, tr, tr_context
from faszikel.loaders.files import InputFile
from faszikel.loaders.model import ParsedSource, ParsedUnit, ReadOptions, SignVerdict
from faszikel.loaders.tables.grid import describe_rows
from faszikel.ontology.levels import levels
from faszikel.ontology.rdf.ntriples import literal, text_of
from faszikel.ontology.rdf.predicates import MISSING_PARENT, SIGN

# The kinds of sign in a table
LINE = "line"  # above, below or beside the table
HEADING_ROW = "heading row"
NEXT_TO_LINE = "next to line"  # a line between the rows, on a neighbour that it may also be about
DITTO = "ditto"  # the remark that a ditto mark repeats
BESIDE_ROW = "beside row"
PRINT_HEADER = "print header"
TEXT_BOX = "text box"
OTHER_SHEET = "other sheet"
LISTED_TERMS = "listed terms"  # the doubtful lines of other sheets and of spare headings, as one sign
COMMENT = "comment"
HEADING_COMMENT = "heading comment"
FILL, FONT = "fill", "font"  # the value is a colour's name, then any legend of it in brackets
STRUCK, BLACKED_OUT = "struck through", "blacked out"  # the value is ROW or CELL
ROW, CELL = "row", "cell"
LEGEND = "legend"  # on what bears the mark that it explains
UNMARKED = "unmarked"  # a legend, on the rows that bear none of the marks
UNUSED_LEGEND = "unused legend"  # no row was found that bears its mark
OPEN_VALUE = "open value"  # a legend, on the cells of an unknown column that it calls open
EMPTY_VALUE = "(empty)"  # the value of an OPEN_VALUE in a column whose only mark a legend calls closed
SHEET_NAME = "sheet name"
SEPARATE_SHEET = "separate sheet"  # the name of one of several sheets of units
# In EAD
ATTRIBUTE = "attribute"
LABEL = "label"  # an attribute that says what kind of thing an element is
FIELD_LABEL = "field label"  # such an attribute or a heading, on an element that fills a field
XML_COMMENT = "XML comment"
INSTRUCTION = "processing instruction"
HEADER = "header"
# In any file
FILE_NAME = "file name"
FOLDER_NAME = "folder name"

# A staff table has a column of signs, under this heading. It also holds a parent that was not found.
SIGN_HEADING = "fz:sign"
PARENT_NOT_FOUND = "missing parent"
# A place is a field's name, or this prefix and the label of a note.
NOTE_PLACE = "note:"

_LONGEST_VALUE = 1000
_COLOURS = {
    "red": tr_context("colour", "red"),
    "orange": tr_context("colour", "orange"),
    "yellow": tr_context("colour", "yellow"),
    "green": tr_context("colour", "green"),
    "blue": tr_context("colour", "blue"),
    "purple": tr_context("colour", "purple"),
    "grey": tr_context("colour", "grey"),
    "black": tr_context("colour", "black"),
    "white": tr_context("colour", "white"),
}


def make_wording(kind: str, value: str) -> str:
    """Return the wording of a sign, on one line."""
    return f"{kind}: {' '.join(value.split())[:_LONGEST_VALUE]}"


def split_wording(wording: str) -> tuple[str, str]:
    """Return the kind and the value of a sign."""
    kind, _, value = wording.partition(": ")
    return kind, value


def split_colour(value: str) -> tuple[str, str]:
    """Return the colour's name and its legend, which may be empty, from the value of a FILL or a FONT."""
    colour, _, legend = value.partition(" (")
    return colour, legend.removesuffix(")")


def _describe_colour(kind: str, value: str) -> Text:
    name, legend = split_colour(value)
    colour = _COLOURS.get(name, name)
    fill, font = tr("Fill colour {colour}", colour=colour), tr("Font colour {colour}", colour=colour)
    sign = fill if kind == FILL else font
    return tr('{sign}, with the legend "{text}"', sign=sign, text=legend) if legend else sign


def describe_sign(wording: str) -> Text:
    """Return a sign in the user's language, such as 'Comment on a cell: "prüfen"'."""
    kind, text = split_wording(wording)
    if kind in (FILL, FONT):
        return _describe_colour(kind, text)
    descriptions = {
        LINE: tr('Line outside the table: "{text}"', text=text),
        HEADING_ROW: tr('Line between the rows: "{text}"', text=text),
        NEXT_TO_LINE: tr('Line that may also be about the row next to it: "{text}"', text=text),
        DITTO: tr('Ditto mark below the remark "{text}"', text=text),
        BESIDE_ROW: tr('Text beside a row: "{text}"', text=text),
        PRINT_HEADER: tr('Header or footer for printing: "{text}"', text=text),
        TEXT_BOX: tr('Text box: "{text}"', text=text),
        OTHER_SHEET: tr('Line on another sheet: "{text}"', text=text),
        LISTED_TERMS: tr('Words about access beside the table or on another sheet: "{text}"', text=text),
        COMMENT: tr('Comment on a cell: "{text}"', text=text),
        HEADING_COMMENT: tr('Comment on a heading: "{text}"', text=text),
        STRUCK: tr("Struck-through row") if text == ROW else tr("Struck-through cell"),
        BLACKED_OUT: tr("Row made illegible") if text == ROW else tr("Cell made illegible"),
        LEGEND: tr('Mark with the legend "{text}"', text=text),
        UNMARKED: tr('No mark, where the legend says "{text}"', text=text),
        UNUSED_LEGEND: tr('Legend whose mark was not found: "{text}"', text=text),
        SHEET_NAME: tr('Name of the sheet: "{text}"', text=text),
        SEPARATE_SHEET: tr('Name of the sheet: "{text}"', text=text),
        ATTRIBUTE: tr('Attribute "{text}"', text=text),
        LABEL: tr('Attribute "{text}"', text=text),
        FIELD_LABEL: tr('Label of a field: "{text}"', text=text),
        XML_COMMENT: tr('XML comment: "{text}"', text=text),
        INSTRUCTION: tr('Processing instruction: "{text}"', text=text),
        HEADER: tr('Text in the header of the finding aid: "{text}"', text=text),
        FILE_NAME: tr('Name of the file: "{text}"', text=text),
        FOLDER_NAME: tr('Name of the folder: "{text}"', text=text),
    }
    return descriptions.get(kind, wording)


@lru_cache(maxsize=4096)
def _screen_sign(wording: str) -> SignVerdict:
    """Stand in for the judge where the options have none. Text is kept if it has a word about protection."""
    from faszikel.loaders.tables.headings import suggests_internal, suggests_restriction

    kind, value = split_wording(wording)
    is_unusual = kind in (FILL, FONT, STRUCK, BLACKED_OUT, COMMENT, ATTRIBUTE, INSTRUCTION)
    if is_unusual or suggests_restriction(value) or suggests_internal(value):
        return SignVerdict.DOUBTFUL
    return SignVerdict.HARMLESS


def _describe_places(units: Iterable[ParsedUnit], is_table: bool) -> Text:
    """Return the rows of the units by sheet, or their lines."""
    lines_by_sheet: dict[str, set[int]] = {}
    for unit in units:
        lines_by_sheet.setdefault(unit.sheet, set()).add(unit.line)
    places: list[Text] = []
    for sheet, lines in lines_by_sheet.items():
        if not is_table:
            first, *others = sorted(lines)
            more = tr("line {line} and {count:,} more", line=first, count=len(others))
            places.append(more if others else tr("line {line}", line=first))
            continue
        rows = describe_rows([line - 1 for line in sorted(lines)])
        places.append(tr('sheet "{sheet}", {rows}', sheet=sheet, rows=rows) if sheet else rows)
    return join_texts("; ", places)


class SignRecorder:
    """Adds to the units of one source each sign that is not harmless, and says which of them close."""

    def __init__(self, source: ParsedSource, options: ReadOptions) -> None:
        self._source = source
        self._judge = options.judge_sign or _screen_sign
        self._closed: dict[tuple[str, bool], list[ParsedUnit]] = {}  # by wording, and whether only in part

    def closes(self, kind: str, value: str) -> bool:
        """True if such a sign is taken for a restriction."""
        return self._judge(make_wording(kind, value)) is SignVerdict.CLOSING

    def only_asks(self, kind: str, value: str) -> bool:
        """True if such a sign is known to close nothing before a steward decides."""
        return self._judge is not _screen_sign and not self.closes(kind, value)

    def matters(self, kind: str, value: str) -> bool:
        """True if such a sign would be recorded."""
        return bool(value.strip()) and self._judge(make_wording(kind, value)) is not SignVerdict.HARMLESS

    def add(self, units: Iterable[ParsedUnit], kind: str, value: str, places: Sequence[str] = ()) -> None:
        """Record a sign on the units. With `places`, it concerns only those fields and notes."""
        if not self.matters(kind, value):
            return
        wording, units = make_wording(kind, value), list(units)
        fact = SIGN, literal("\t".join([wording, *places]))
        for unit in units:
            if fact not in unit.facts:
                unit.facts.append(fact)
        if units and self.closes(kind, value):
            self._closed.setdefault((wording, bool(places)), []).extend(units)

    def add_notices(self) -> None:
        """Add a notice to the source for each sign that closes."""
        for (wording, is_in_part), units in self._closed.items():
            sign, places = describe_sign(wording), _describe_places(units, bool(self._source.columns))
            if is_in_part:
                notice = tr(
                    "{sign} ({places}). The marked text is withheld, unless you answer otherwise in"
                    " `faszikel access review`.",
                    sign=sign,
                    places=places,
                )
            else:
                notice = tr(
                    "{sign} ({places}). This counts as a restriction, unless you answer otherwise in"
                    " `faszikel access review`.",
                    sign=sign,
                    places=places,
                )
            self._source.notices.append(notice)


def describe_missing_parents(source: ParsedSource) -> Text | None:
    """Return the notice on the units below a fonds whose parents were not found, or None if there are none."""
    fonds_depth = levels()["fonds"].depth
    orphans = {
        unit: text_of(term)
        for unit in source.units
        for predicate, term in unit.facts
        if predicate == MISSING_PARENT and levels()[unit.level or "file"].depth > fonds_depth
    }
    if not orphans:
        return None
    return tr(
        'The parent was not found ({places}); the first such is "{parent}". As it may be closed, these units are'
        " withheld. Add the parent to the file, or answer the question in `faszikel access review`.",
        places=_describe_places(orphans, bool(source.columns)),
        parent=next(iter(orphans.values())),
    )


def add_name_signs(source: ParsedSource, file: InputFile, options: ReadOptions) -> None:
    """Record the names of the file and its folders, on each row of a table and on the top units of other files."""
    recorder = SignRecorder(source, options)
    for kind, name in [(FILE_NAME, file.stem), *((FOLDER_NAME, folder) for folder in file.folders)]:
        units = (unit for unit in source.units if not unit.implied and (source.columns or not unit.parent))
        recorder.add(units, kind, name)
    recorder.add_notices()


def restore_signs(unit: ParsedUnit, cell: str) -> None:
    """Give a unit the signs that a staff table has kept in a cell under SIGN_HEADING, one in each line."""
    for sign in filter(None, cell.split("\n")):
        kind, value = split_wording(sign)
        unit.facts.append(
            (MISSING_PARENT, literal(value)) if kind == PARENT_NOT_FOUND else (SIGN, literal(sign))
        )
