"""Divides a finding aid into volumes if it is too thick to bind, and too large to typeset at once."""

from math import ceil
from typing import Any

from faszikel.core.i18n import Message, tr

TemplateData = dict[str, Any]  # a finding aid or one of its lines, as finding_aid.py builds it

_INDEX_ROWS_PER_ENTRY = 4  # an entry takes about as much space as this many rows of an index


def _split_lines(lines: list[TemplateData], volume_size: int) -> list[list[TemplateData]]:
    """Return the lines in portions of about equal length.

    A heading stays with the line that follows it. A set stays together, unless its volume is full.
    """
    even_length = ceil(len(lines) / ceil(len(lines) / volume_size))
    portions: list[list[TemplateData]] = [[]]
    for line in lines:
        portion = portions[-1]
        if len(portion) >= even_length and portion[-1]["kind"] == "entry":
            is_within_set = line["kind"] in ("entry", "set") and line["depth"] > 0
            if not is_within_set or len(portion) >= volume_size:
                portions.append([])
        portions[-1].append(line)
    return portions


def _describe_volume(lines: list[TemplateData], number: int, count: int) -> Message:
    """Return the line of a title page that says which volume this is, and what it holds."""
    if not lines:
        return tr("Part {number} of {count}: Indexes and concordances", number=number, count=count)
    entries = [line["number"] for line in lines if line["kind"] == "entry"]
    if not entries:
        return tr("Part {number} of {count}", number=number, count=count)
    return tr(
        "Part {number} of {count}: No. {first}–{last}",
        number=number,
        count=count,
        first=entries[0],
        last=entries[-1],
    )


def divide_into_volumes(whole: TemplateData, volume_size: int) -> list[TemplateData]:
    """Return the finding aid in volumes of about `volume_size` lines at most, titled in the current language.

    The first volume has the preface. The running numbers continue, and the last volumes have the indexes and
    concordances.
    """
    if len(whole["lines"]) <= volume_size:
        return [whole]
    empty: TemplateData = {**whole, "preface": None, "lines": [], "indexes": [], "tables": []}
    volumes = [{**empty, "lines": lines} for lines in _split_lines(whole["lines"], volume_size)]
    volumes[0]["preface"] = whole["preface"]
    free_rows = 0
    for kind in ("indexes", "tables"):
        for appendix in whole[kind]:
            row_count = len(appendix["rows"])
            if row_count > free_rows:
                volumes.append({**empty, "indexes": [], "tables": []})
                free_rows = volume_size * _INDEX_ROWS_PER_ENTRY
            volumes[-1][kind].append(appendix)
            free_rows -= row_count
    for number, volume in enumerate(volumes, 1):
        volume["front"] = {
            **whole["front"],
            "volume": str(_describe_volume(volume["lines"], number, len(volumes))),
        }
    return volumes
