"""Finds the tables in a sheet: their headings, and the rows that hold descriptions."""

import re
from collections.abc import Iterator
from itertools import compress, islice, zip_longest

from faszikel.core.i18n import tr
from faszikel.loaders.tables.grid import Sheet, describe_rows
from faszikel.loaders.tables.headings import HeadingReader, suggests_internal, suggests_restriction
from faszikel.loaders.tables.legends import SAMPLE_TEXT, explains_mark
from faszikel.loaders.tables.sheet_table import SheetTable
from faszikel.loaders.tables.ticks import YES_OR_NO

_HEADER_SEARCH_ROWS = 50
_MOST_NOTES_BELOW = 20
_MOST_CELLS_OF_NOTE = 3
_FORMAT_HINT = re.compile(
    r"[(\[].*[)\]]|[-–*]+|[TDMJY./ -]{4,}|Pflicht\w*|optional|Text|Zahl|Datum|Jahre?|[cm]m|lfm|min|ja/nein",
    re.I,
)
_FOOTER_LABEL = re.compile(
    r"(?:total|summe|gesamt(?:summe|ergebnis|umfang)?|insgesamt|sum|grand total)\W*"
    r"|(?:seite|page) \d+(?: (?:von|of) \d+)?|stand:? [\d. -]+",
    re.I,
)
_ONLY_ANSWER = re.compile(r"(?:nicht |un)?(?:möglich|erlaubt|gestattet|zulässig|erteilt)|bis|ab", re.I)
_MARKDOWN_FENCE = re.compile(r"```\w*")
_WORD = re.compile(r"[^\W\d]{4}")


def _count_known_headings(headings: list[str], read_heading: HeadingReader) -> int:
    """Count the headings that are understood. Those with the same meaning count once."""
    known = (column for column in map(read_heading, headings) if column.field or column.settled)
    return len({(column.name, column.part, column.ignored) for column in known})


def _suggests_protection(heading: str) -> bool:
    return suggests_restriction(heading) or suggests_internal(heading)


def _join_header_rows(sheet: Sheet, top: int, read_heading: HeadingReader) -> Iterator[str]:
    """Yield the headings that row `top` and the next row give together. The upper row names groups of columns."""
    merged_until = {left: right for row, left, _, right in sheet.merged if row == top}
    group = ""
    group_end: int | None = None  # None if no cells are merged: a group then runs on over empty cells
    for index, (above, below) in enumerate(zip_longest(sheet.rows[top], sheet.rows[top + 1], fillvalue="")):
        is_past_group = group_end is not None and index > group_end
        if above or not below or is_past_group:
            group = above
            group_end = merged_until.get(index, index) if merged_until else None
        if not (group and below) or group == below:
            yield below or above
            continue
        joined = f"{group} {below}"
        only_group_protects = _suggests_protection(group) and not _suggests_protection(below)
        needs_group = only_group_protects or YES_OR_NO.fullmatch(below) or _ONLY_ANSWER.fullmatch(below)
        yield joined if read_heading(joined).field or needs_group else below


def _choose_header_row(sheet: Sheet, known_by_row: dict[int, int]) -> int:
    """Return the row that most likely holds the headings. `known_by_row` counts each row's known headings."""
    best = max(known_by_row, key=known_by_row.__getitem__)
    if known_by_row[best] < 2:
        # Too few headings are known, so take the first row that is not much narrower than the widest.
        widths = {row: sum(map(bool, sheet.rows[row])) for row in known_by_row}
        return next(row for row, width in widths.items() if width * 2 > max(widths.values()))
    # Of two tables in a sheet, the lower may have more known headings. The upper must not be taken for its title.
    best_headings = set(sheet.rows[best]) - {""}
    for row, known in known_by_row.items():
        if known > 1 and len(best_headings.intersection(sheet.rows[row])) > 1:
            return row
    return best


def _is_lower_header_row(cells: list[str], headings: list[str], read_heading: HeadingReader) -> bool:
    """True if most filled cells give a known heading. This keeps a row of descriptions out of the header."""
    filled = [heading for heading, cell in zip(headings, cells, strict=False) if cell]
    known = sum(read_heading(heading).field is not None for heading in filled)
    return 2 * known > len(filled)


def _divides_heading(above: list[str], below: list[str]) -> bool:
    """True if a row only divides headings into columns, as "frei" and "gesperrt" do under "Benutzung"."""
    filled = _filled_columns(below)
    is_under_gap = [index >= len(above) or not above[index] for index in filled]
    if len(filled) < 2 or filled[0] < 2 or is_under_gap[0] or not any(is_under_gap):
        return False
    are_words = all(len(below[index]) < 40 and not any(map(str.isdigit, below[index])) for index in filled)
    gaps = compress(filled, is_under_gap)
    return are_words and all(index - 1 in filled for index in gaps)


def _names_protected_group(cells: list[str]) -> bool:
    """True if the row above the headings marks columns as protected, and is no title and no form's head."""
    if any(cell.endswith(":") or cell[:1].isdigit() or "=" in cell for cell in cells):
        return False
    return any(cells[1:]) and any(len(cell) < 40 and _suggests_protection(cell) for cell in cells)


def _find_header(sheet: Sheet, read_heading: HeadingReader) -> SheetTable:
    """Return the sheet's first table, with headings from one row or two, and as yet without a body."""
    filled_rows = islice((row for row, cells in enumerate(sheet.rows) if any(cells)), _HEADER_SEARCH_ROWS)
    known_by_row = {row: _count_known_headings(sheet.rows[row], read_heading) for row in filled_rows}
    best = _choose_header_row(sheet, known_by_row)
    for top in (best, best - 1):
        if top not in known_by_row or top + 1 not in known_by_row:
            continue
        headings = list(_join_header_rows(sheet, top, read_heading))
        known = _count_known_headings(headings, read_heading)
        knows_more = known > known_by_row[best]
        if top == best:
            has_two_rows = knows_more and _is_lower_header_row(sheet.rows[top + 1], headings, read_heading)
            has_two_rows |= _divides_heading(sheet.rows[top], sheet.rows[top + 1])
        else:
            has_two_rows = knows_more or _names_protected_group(sheet.rows[top])
        if has_two_rows:
            return SheetTable(sheet, headings, range(top, top + 2), known)
    return SheetTable(sheet, list(sheet.rows[best]), range(best, best + 1), known_by_row[best])


def _fill_merged_cells(sheet: Sheet, first_row: int) -> None:
    """Copy the text of each cell that is merged downwards into all of its rows that are not empty."""
    for top, left, bottom, _ in sheet.merged:
        if first_row <= top < len(sheet.rows) and left < len(sheet.rows[top]):
            for cells in filter(any, sheet.rows[top + 1 : bottom + 1]):
                cells += [""] * (left + 1 - len(cells))
                cells[left] = sheet.rows[top][left]


def _explains_headings(cells: list[str], headings: list[str], read_heading: HeadingReader) -> bool:
    """True for a row of format hints or units of measure, and for the headings in a second language."""
    translated = 0
    for cell, heading in zip(cells, headings, strict=False):
        field = read_heading(cell).field
        if field and field is read_heading(heading).field:
            translated += 1
    filled = list(filter(None, cells))
    only_hints = len(filled) > 1 and all(map(_FORMAT_HINT.fullmatch, filled))
    return only_hints or translated >= max(2, 0.6 * len(filled))


def _is_footer(cells: list[str]) -> bool:
    """True for a row of totals, a page number, the date of the list, or the end of a Markdown code block."""
    first, *rest = filter(None, cells)
    if _MARKDOWN_FENCE.fullmatch(first):
        return True
    return bool(_FOOTER_LABEL.fullmatch(first)) and not any(map(_WORD.search, rest))


def _filled_columns(cells: list[str]) -> list[int]:
    return [index for index, cell in enumerate(cells) if cell]


def headings_run_downwards(sheet: Sheet, read_heading: HeadingReader) -> bool:
    """True if the headings stand in the first column, and not in a row."""
    rows = sheet.rows[:_HEADER_SEARCH_ROWS]
    if any(_count_known_headings(cells, read_heading) >= 2 for cells in rows):
        return False
    first_column = [cells[0] for cells in rows if cells and cells[0]]
    return _count_known_headings(first_column, read_heading) >= max(3, 2 * len(first_column) / 3)


def _header_cells(table: SheetTable) -> list[list[str]]:
    return table.sheet.rows[table.header_rows.start : table.header_rows.stop]


def _find_table_end(table: SheetTable, read_heading: HeadingReader) -> int:
    """Return the row in which another table begins, with some of the same headings, or else the sheet's end."""
    rows = table.sheet.rows
    if not table.header_rows:
        return len(rows)
    header = _header_cells(table)
    headings = {cell for cells in header for cell in cells if cell}
    for row in range(table.header_rows.stop + 1, len(rows)):
        cells = rows[row]
        is_similar = len(headings.intersection(cells)) > 1 and cells not in header
        if is_similar and 3 * _count_known_headings(cells, read_heading) >= 2 * sum(map(bool, cells)):
            return row
    return len(rows)


def _is_note(cells: list[str], is_set_apart: bool, title_column: int | None) -> bool:
    """True for a legend or a labelled line. After an empty row, also for words alone that are not a title."""
    filled = _filled_columns(cells)
    text = " ".join(cells[index] for index in filled)
    if len(filled) > _MOST_CELLS_OF_NOTE or not _WORD.search(text):
        return False
    first = cells[filled[0]]
    is_only_mark = len(first) <= 3 and not re.fullmatch(r".*[A-Za-z0-9]", first)
    if first.endswith(":") or ((len(filled) == 1 or is_only_mark or "=" in text) and explains_mark(text)):
        return (
            is_set_apart
            or filled != [title_column]
            or "=" in text
            or not (first[0].isalpha() or first[0].isdecimal())
        )
    if len(filled) == 2:
        if is_set_apart and SAMPLE_TEXT.fullmatch(first):
            return True
        return is_set_apart and first.isalpha() and filled[0] != title_column and explains_mark(f"{first}: ")
    return is_set_apart and len(filled) == 1


def _count_notes_below(table: SheetTable, body: list[int], read_heading: HeadingReader) -> int:
    """Count the last rows of the body that describe nothing, but stand below the table as a legend or a remark."""
    rows, names = table.sheet.rows, [read_heading(heading).name for heading in table.headings]
    if len(names) < 2 or "iri" in names:
        return 0
    title_column = names.index("title") if "title" in names else None
    count = 0
    for position in range(len(body) - 1, max(0, len(body) - _MOST_NOTES_BELOW), -1):
        cells = rows[body[position]]
        if not (_is_footer(cells) or _is_note(cells, True, title_column)):
            break
        follows_gap = body[position] - body[position - 1] > 1
        row_above_is_full = len(_filled_columns(rows[body[position - 1]])) > 1
        if (follows_gap and (row_above_is_full or count)) or (
            position + count == len(body) - 1 and _is_note(cells, False, title_column)
        ):
            count = len(body) - position
    return count


def _set_body(table: SheetTable, end: int, read_heading: HeadingReader) -> None:
    """Make the rows from the header to `end` the table's body, without repeated headings, hints and footers."""
    rows, header = table.sheet.rows, _header_cells(table)
    body = [row for row in range(table.header_rows.stop, end) if any(rows[row]) and rows[row] not in header]
    if body and _explains_headings(rows[body[0]], table.headings, read_heading):
        table.surrounding_rows.append(body.pop(0))
    # A form may come with more rows numbered than were filled in.
    number_columns = [
        index for index, heading in enumerate(table.headings) if read_heading(heading).name == "runningNumber"
    ]
    if note_count := _count_notes_below(table, body, read_heading):
        table.surrounding_rows += body[-note_count:]
        del body[-note_count:]
    while body and (_is_footer(rows[body[-1]]) or _filled_columns(rows[body[-1]]) == number_columns):
        table.surrounding_rows.append(body.pop())
    table.body_rows = body
    table.headings = [" ".join(heading.split()) for heading in table.headings]
    if table.surrounding_rows:
        table.sheet.add_notice(
            tr(
                "Titles, hints or totals around the table ({rows}) were kept as notes for staff.",
                rows=describe_rows(sorted(table.surrounding_rows)),
            )
        )


def _start_table_at(sheet: Sheet, row: int, read_heading: HeadingReader) -> SheetTable:
    """Return a table whose headings are in this row, as yet without a body."""
    headings = list(sheet.rows[row]) if row < len(sheet.rows) else []
    return SheetTable(sheet, headings, range(row, row + 1), _count_known_headings(headings, read_heading))


def _start_first_table(sheet: Sheet, read_heading: HeadingReader, header_row: int | None) -> SheetTable:
    if header_row is None:
        table = _find_header(sheet, read_heading)
    elif header_row == 0:
        table = SheetTable(sheet, [], range(0))
    else:
        table = _start_table_at(sheet, header_row - 1, read_heading)
    rows_above = sheet.rows[: table.header_rows.start]
    table.surrounding_rows = [row for row, cells in enumerate(rows_above) if any(cells)]
    _fill_merged_cells(sheet, table.header_rows.stop)
    return table


def find_table(sheet: Sheet, read_heading: HeadingReader, header_row: int | None) -> SheetTable:
    """Return the table in a sheet, which must not be empty.

    `header_row` counts from 1. It is 0 for a table without headings, and None if they are to be searched for.
    """
    table = _start_first_table(sheet, read_heading, header_row)
    _set_body(table, len(sheet.rows), read_heading)
    return table


def find_tables(sheet: Sheet, read_heading: HeadingReader, header_row: int | None) -> Iterator[SheetTable]:
    """Like `find_table`, but yield a further table wherever the headings change."""
    table = _start_first_table(sheet, read_heading, header_row)
    while True:
        end = _find_table_end(table, read_heading)
        _set_body(table, end, read_heading)
        yield table
        if end == len(sheet.rows):
            return
        sheet.add_notice(tr("Row {row} has new headings, which hold for the rows below it.", row=end + 1))
        table = _start_table_at(sheet, end, read_heading)
