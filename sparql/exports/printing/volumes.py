"""Divides a finding aid that is too thick to bind, and too large to typeset at once, into volumes."""

from collections.abc import Mapping
from math import ceil
from typing import Any

BookData = dict[str, Any]  # as book.py makes it

_ROWS_TO_AN_ENTRY = 4  # an entry takes the room of about so many rows of an index


def _cut(lines: list[BookData], most: int) -> list[list[BookData]]:
    """Into even shares. A heading stays with what follows it, and a run of volumes together if it can."""
    share = ceil(len(lines) / ceil(len(lines) / most))
    pieces: list[list[BookData]] = [[]]
    for line in lines:
        piece = pieces[-1]
        if len(piece) >= share and piece[-1]["kind"] == "entry":
            is_within_a_run = line["kind"] in ("entry", "run") and line["depth"] > 0
            if not is_within_a_run or len(piece) >= most:
                pieces.append([])
        pieces[-1].append(line)
    return pieces


def _span(lines: list[BookData], words: Mapping[str, str]) -> str:
    numbers = [line["number"] for line in lines if line["kind"] == "entry"]
    return f"{words['number']} {numbers[0]}–{numbers[-1]}" if numbers else ""


def volumes(book: BookData, most: int, words: Mapping[str, str]) -> list[BookData]:
    """The first has the preface. Running numbers go on, and indexes and concordances follow in the last."""
    if len(book["lines"]) <= most:
        return [book]
    blank: BookData = {**book, "preface": None, "lines": [], "indexes": [], "tables": []}
    found = [{**blank, "lines": lines} for lines in _cut(book["lines"], most)]
    found[0]["preface"] = book["preface"]
    room = 0
    for part in ("indexes", "tables"):
        for appendix in book[part]:
            rows = len(appendix["rows"])
            if rows > room:
                found.append({**blank, "indexes": [], "tables": []})
                room = most * _ROWS_TO_AN_ENTRY
            found[-1][part].append(appendix)
            room -= rows
    for number, volume in enumerate(found, 1):
        which = words["volume_of"].format(number=number, count=len(found))
        holds = _span(volume["lines"], words) if volume["lines"] else words["appendices"]
        volume["front"] = {**book["front"], "volume": f"{which}: {holds}" if holds else which}
    return found
