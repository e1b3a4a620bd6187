"""A unit's dates, as text and in their normal form. ontology.dates says what they mean."""

from faszikel.loaders.ead.text import line, tag_name
from faszikel.loaders.ead.unit_builder import STRUCTURAL, UnitBuilder
from faszikel.loaders.xml import Element


def _add(element: Element, text: str, normal: str, draft: UnitBuilder) -> None:
    if not text and not normal:
        return
    label = element.get("label", "").strip()
    field = draft.find(label) if label else None
    if (
        (kind := element.get("type", "")) not in ("", "inclusive")
        and (meant := draft.find(kind))
        and meant.restricts
    ):
        field = meant
    if (element.get("type") or element.get("unitdatetype", "")).lower() == "bulk":
        draft.unit.add("bulkDate", text or normal)
    elif field and field.name not in STRUCTURAL:
        draft.unit.fill(field, text or normal)
    else:
        draft.dates.append((text, normal, "" if field else label))


def read_date(element: Element, draft: UnitBuilder) -> None:
    _add(element, line(element), element.get("normal", "").strip(), draft)


def _standard(element: Element | None, bound: str) -> str:
    return "" if element is None else (element.get("standarddate") or element.get(bound, "")).strip()


def read_structured_date(element: Element, draft: UnitBuilder) -> None:
    """EAD3's single dates, ranges and sets of both."""
    parts = list(element.iter("{*}datesingle", "{*}daterange"))
    if not parts:
        read_date(element, draft)
    for part in parts:
        if tag_name(part.tag) == "datesingle":
            ends: list[Element | None] = [part, part]
            text = line(part)
        else:
            ends = [part.find("{*}fromdate"), part.find("{*}todate")]
            words = ["" if end is None else line(end) or _standard(end, "") for end in ends]
            text = "–".join(words) if any(words) else line(part)
        begin, end = _standard(ends[0], "notbefore"), _standard(ends[1], "notafter")
        _add(element, text, "/".join(dict.fromkeys((begin, end))) if begin and end else "", draft)


def _envelope(normals: list[str]) -> str:
    begin = min((normal.partition("/")[0] for normal in normals), key=lambda day: day.replace("-", ""))
    # As an end, "1950" is later than "1950-06".
    end = max((normal.rpartition("/")[2] for normal in normals), key=lambda day: day.replace("-", "") + "~")
    return f"{begin}/{end}"


def settle_dates(draft: UnitBuilder) -> None:
    """Several dates make one statement. One with a label of its own, beside a plain one, is a note."""
    unit, dates = draft.unit, draft.dates
    if len(dates) > 1 and not all(label for _, _, label in dates):
        for text, normal, label in dates:
            if label:
                draft.note("unitdate", label, text or normal)
        dates = list(dict.fromkeys(date for date in dates if not date[2]))
    if len(dates) == 1:
        text, unit.normal_date, _ = dates[0]
        if text:
            unit.add("date", text)
        return
    normals = list(dict.fromkeys(normal for _, normal, _ in dates))
    if all(normals):
        unit.normal_date = _envelope(normals) if len(normals) > 1 else normals[0]
    worded = {normal for text, normal, _ in dates if text}
    for text, normal, _ in dates:
        if text or normal not in worded:
            unit.add("date", text or normal)
