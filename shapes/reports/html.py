"""The report as one HTML file that needs nothing else. Its script shows and filters the single findings."""

import json
from base64 import b64encode
from collections import Counter
from datetime import date
from hashlib import sha256
from itertools import islice
from pathlib import Path
from typing import Any, BinaryIO

from jinja2 import Environment, StrictUndefined

from faszikel.ontology.registry import fields
from faszikel.shapes.profiles.ledger import STATUSES, read_ledger
from faszikel.shapes.reports import sentences
from faszikel.shapes.reports.sentences import shortened
from faszikel.shapes.validation.cache_format import AT_HAND
from faszikel.shapes.validation.findings import message_of
from faszikel.shapes.validation.report import CheckReport

_FOLDER = Path(__file__).parent
_TECHNICAL = ("sourceId", "uuid", "statedParent", "levelAsStated")
_LONGEST_TITLE, _LONGEST_LIST, _LONGEST_VALUE = 120, 400, 2000


def _completeness(report: CheckReport, language: str) -> list[tuple[str, int, float]]:
    """Label, units and percentage of each field that is used or missed, the fullest first."""
    filled = Counter[str]()
    for source in report.distinct_sources:
        filled.update(source.filled)
    missed = {entry.findings[0].field for entry in report.entries if entry.findings[0].value is None}
    names = [
        name
        for name, field in fields().items()
        if (filled[name] or name in missed) and name not in _TECHNICAL and field.describes == "RecordResource"
    ]
    return [
        (
            sentences.field_label(name, report.sources[0], language),
            filled[name],
            100 * filled[name] / report.units,
        )
        for name in sorted(names, key=lambda name: -filled[name])
        if report.units
    ]


def _data(report: CheckReport, language: str) -> dict[str, Any]:
    """The findings as rows, with what they repeat in lists beside them."""
    fonds: dict[str, int] = {}
    files: dict[str, int] = {}
    rows = []
    for number, (rule, entries) in enumerate(report.groups):
        general = message_of(rule, language)
        for entry in entries:
            finding, source = entry.findings[0], entry.source
            place, message = finding.place, entry.message(language)
            telling = entry.findings if len(source.finding_aids) > 1 else (finding,)
            names = {one.place.finding_aid or source.file: None for one in telling}
            row: list[object] = [
                number,
                [fonds.setdefault(name, len(fonds)) for name in names],
                files.setdefault(source.file, len(files)),
                entry.column or sentences.field_label(finding.field, source, language),
            ]
            if entry.is_folded:
                named = (
                    one.place.reference or one.place.title or "–" for one in islice(entry.findings, AT_HAND)
                )
                row += [
                    sentences.folded(entry, language),
                    shortened(" · ".join(dict.fromkeys(named)), _LONGEST_LIST),
                ]
            else:
                row += [sentences.position(place, source, language), place.reference or ""]
                row += [shortened(place.title, _LONGEST_TITLE), shortened(finding.value, _LONGEST_VALUE)]
                remarks = ("" if message == general else message, sentences.compared(entry, language))
                row += [shortened(finding.suggestion, _LONGEST_VALUE), " ".join(filter(None, remarks))]
            rows.append(row)
    return {
        "fonds": list(fonds),
        "files": list(files),
        "rows": rows,
        "single": len(report.distinct_sources) == 1,
    }


def write(report: CheckReport, language: str, stream: BinaryIO) -> None:
    page, script, style = ((_FOLDER / f"report.{kind}").read_text("utf-8") for kind in ("html", "js", "css"))
    data = _data(report, language)
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    pieces = environment.from_string(page).generate(
        report=report,
        language=language,
        day=date.today().strftime("%d.%m.%Y" if language == "de" else "%Y-%m-%d"),
        t=sentences.words(language),
        words=sentences,
        message_of=message_of,
        statuses=STATUSES,
        completeness=_completeness(report, language),
        unchecked=[
            (
                book,
                [
                    entry
                    for entry in read_ledger(book)
                    if {"stored", "judgement", "physical"} & set(entry.statuses)
                ],
            )
            for book in report.books
        ],
        fonds=sorted(enumerate(data["fonds"]), key=lambda pair: pair[1].casefold()),
        # With "<" escaped, no value can end the element that holds it.
        data=json.dumps(data, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c"),
        script=script,
        script_hash=b64encode(sha256(script.encode()).digest()).decode(),
        style=style,
    )
    stream.writelines(piece.encode("utf-8", "replace") for piece in pieces)
