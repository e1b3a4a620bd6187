"""Runs Typst on a template of ours. Users' text reaches it only as strings in JSON, which it never evaluates."""

import json
import re
import tomllib
from collections.abc import Mapping
from datetime import UTC, datetime, time
from functools import cache
from pathlib import Path

import typst

from faszikel.core.errors import FaszikelError
from faszikel.sparql.exports.job import ExportJob

_FOLDER = Path(__file__).parent
_BEYOND_LATIN = re.compile(r"[^ -~\xa0-\u017f]")
_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028\u2029]")
_SILENT = re.compile(r"[\u200c-\u200f\u202a-\u202e\u2060-\u2069\ufe00-\ufe0f\ufeff]")
_SHOWN_IN_A_NOTICE = 5
_RUNS_REMEMBERED = 10


@cache
def words(language: str) -> Mapping[str, str]:
    stated = tomllib.loads((_FOLDER / "words.toml").read_text(encoding="utf-8"))
    return {name: texts[language] for name, texts in stated.items()}


@cache
def _fonts() -> typst.Fonts:
    """Only those that Typst brings, so that every machine gives the same pages."""
    return typst.Fonts(include_system_fonts=False)


def _compile(source: bytes, data: str, moment: datetime, archival: bool = True) -> bytes:
    # Its stubs want the source, the root and the fonts to be of one type.
    return typst.compile(  # type: ignore[type-var]
        source,
        root=_FOLDER,
        font_paths=_fonts(),
        ignore_system_fonts=True,
        sys_inputs={"data": data},
        timestamp=moment,
        pdf_standards="a-2b" if archival else None,
        pdf_tags=False,
    )


def _unprintable(characters: list[str], moment: datetime) -> list[str]:
    """PDF/A refuses a character that no font has, so that halving finds them all."""
    try:
        if characters:
            _compile(b"#sys.inputs.data", " ".join(characters), moment)
    except typst.TypstError:
        if len(characters) == 1:
            return characters
        half = len(characters) // 2
        return _unprintable(characters[:half], moment) + _unprintable(characters[half:], moment)
    return []


def _printable(data: object) -> object:
    if isinstance(data, str):
        return _SILENT.sub("", _CONTROL.sub(" ", data))
    if isinstance(data, dict):
        return {key: _printable(value) for key, value in data.items()}
    return [_printable(value) for value in data] if isinstance(data, list | tuple) else data


def _forget() -> None:
    """Typst keeps every layout for ten more runs, so that a whole archive would take the memory of ten books."""
    for _ in range(_RUNS_REMEMBERED + 1):
        _compile(b"", "", datetime.fromtimestamp(0, UTC))


def typeset(template: str, data: Mapping[str, object], job: ExportJob, name: str) -> bytes:
    """A PDF/A-2b, dated with the view's day. `name` is for messages."""
    moment = datetime.combine(job.view.as_of, time(), UTC)
    whole = {**data, "language": job.language, "words": words(job.language)}
    text = json.dumps(_printable(whole), ensure_ascii=False)
    if lacking := _unprintable(sorted(set(_BEYOND_LATIN.findall(text))), moment):
        codes = {ord(character): f"[U+{ord(character):04X}]" for character in lacking}
        text = text.translate(codes)
        some = ", ".join(list(codes.values())[:_SHOWN_IN_A_NOTICE])
        job.notify(
            f"{name}: the fonts lack {len(codes)} of its characters, which are printed as codes: {some}."
        )
    _forget()
    source = (_FOLDER / template).read_bytes()
    try:
        return _compile(source, text, moment)
    except typst.TypstError as error:
        cause = error.message
    # A letter and its accent may each be in a font, and yet in none together.
    try:
        document = _compile(source, text, moment, archival=False)
    except typst.TypstError as error:
        raise FaszikelError(f"{name} could not be typeset: {error.message}.") from error
    job.notify(f"{name} is a plain PDF and no PDF/A, and may show a box in place of a character ({cause}).")
    return document
