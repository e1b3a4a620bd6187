"""Runs Typst on one of the templates here. Users' text reaches Typst only as JSON strings, which it never evaluates."""

import json
import re
from collections.abc import Mapping
from datetime import UTC, datetime, time
from functools import cache
from pathlib import Path

import typst

from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import tr
from faszikel.sparql.exports.job import ExportJob

_FOLDER = Path(__file__).parent
_BEYOND_LATIN = re.compile(r"[^ -~\xa0-\u017f]")
_CONTROL_CHARACTER = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028\u2029]")
_INVISIBLE_CHARACTER = re.compile(r"[\u200c-\u200f\u202a-\u202e\u2060-\u2069\ufe00-\ufe0f\ufeff]")
_MOST_CHARACTERS_NAMED = 5  # in a notice
_RUNS_THAT_TYPST_CACHES = 10


@cache
def _fonts() -> typst.Fonts:
    """Return only the fonts that come with Typst, so that every machine prints the same pages."""
    return typst.Fonts(include_system_fonts=False)


def _compile(source: bytes, data: str, timestamp: datetime, as_pdf_a: bool = True) -> bytes:
    # Typst's type stubs demand that the source, the root and the fonts have the same type.
    return typst.compile(  # type: ignore[type-var]
        source,
        root=_FOLDER,
        font_paths=_fonts(),
        ignore_system_fonts=True,
        sys_inputs={"data": data},
        timestamp=timestamp,
        pdf_standards="a-2b" if as_pdf_a else None,
        pdf_tags=False,
    )


def _find_unprintable(characters: list[str], timestamp: datetime) -> list[str]:
    """Return the characters that no font has. PDF/A refuses such a character, so a binary search finds them all."""
    try:
        if characters:
            _compile(b"#sys.inputs.data", " ".join(characters), timestamp)
    except typst.TypstError:
        if len(characters) == 1:
            return characters
        half = len(characters) // 2
        return _find_unprintable(characters[:half], timestamp) + _find_unprintable(
            characters[half:], timestamp
        )
    return []


def _clean_texts(data: object) -> object:
    """Return the data with spaces for the control characters in its texts, and without invisible characters."""
    if isinstance(data, str):
        return _INVISIBLE_CHARACTER.sub("", _CONTROL_CHARACTER.sub(" ", data))
    if isinstance(data, dict):
        return {key: _clean_texts(value) for key, value in data.items()}
    return [_clean_texts(value) for value in data] if isinstance(data, list | tuple) else data


def _clear_typst_cache() -> None:
    """Run Typst on empty documents until it drops its earlier layouts.

    Typst keeps each layout for ten more runs, so a whole archive would otherwise take the memory of ten finding aids.
    """
    for _ in range(_RUNS_THAT_TYPST_CACHES + 1):
        _compile(b"", "", datetime.fromtimestamp(0, UTC))


def typeset(template: str, data: Mapping[str, object], job: ExportJob, file_name: str) -> bytes:
    """Return a template filled with `data`, as a PDF/A-2b dated with the view's day. `file_name` is for messages."""
    timestamp = datetime.combine(job.view.as_of, time(), UTC)
    language = job.language.partition("_")[0]  # Typst takes "pt", but not "pt_BR"
    data_json = json.dumps(_clean_texts({**data, "language": language}), ensure_ascii=False)
    if unprintable := _find_unprintable(sorted(set(_BEYOND_LATIN.findall(data_json))), timestamp):
        codes = {ord(character): f"[U+{ord(character):04X}]" for character in unprintable}
        data_json = data_json.translate(codes)
        job.notify(
            tr(
                "{file}: the fonts lack {count} of its characters, which are printed as codes: {codes}.",
                file=file_name,
                count=len(codes),
                codes=", ".join(list(codes.values())[:_MOST_CHARACTERS_NAMED]),
            )
        )
    _clear_typst_cache()
    source = (_FOLDER / template).read_bytes()
    try:
        return _compile(source, data_json, timestamp)
    except typst.TypstError as error:
        cause = error.message
    # One font may have a letter and another its accent, while none has both. Only PDF/A refuses that.
    try:
        document = _compile(source, data_json, timestamp, as_pdf_a=False)
    except typst.TypstError as error:
        raise FaszikelError(
            tr("{file} could not be typeset: {cause}.", file=file_name, cause=error.message)
        ) from error
    job.notify(
        tr(
            "{file} is a plain PDF and not a PDF/A, and may show a box in place of a character ({cause}).",
            file=file_name,
            cause=cause,
        )
    )
    return document
