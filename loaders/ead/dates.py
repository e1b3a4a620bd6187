"""Reads a unit's dates, as text and in their normal form. ontology/dates/ parses them later."""

from faszikel.loaders.ead.text import line_text, tag_name
from faszikel.loaders.ead.unit_builder import STRUCTURAL_FIELDS, PendingDate, UnitBuilder
from faszikel.loaders.xml import Element


def _add_date(element: Element, text: str, normal: str, builder: UnitBuilder) -> None:
    """Add a date to the field that its label or type names, or else to the unit's pending dates."""
    if not text and not normal:
        return
    label, date_type = element.get("label", "").strip(), element.get("type", "")
    field = builder.find_field(label) if label else None
    if date_type not in ("", "inclusive"):
        type_field = builder.find_field(date_type)
        if type_field and type_field.restricts:
            field = type_field
    if (date_type or element.get("unitdatetype", "")).lower() == "bulk":
        builder.unit.add("bulkDate", text or normal)
    elif field and field.name not in STRUCTURAL_FIELDS:
        builder.unit.fill(field, text or normal)
    else:
        builder.dates.append(PendingDate(text, normal, "" if field else label))


def read_date(element: Element, builder: UnitBuilder) -> None:
    """Read a unitdate."""
    _add_date(element, line_text(element), element.get("normal", "").strip(), builder)


def _standard_date(element: Element | None, bound: str) -> str:
    """Return an EAD3 date's standard form, or else its attribute `bound`: notbefore or notafter."""
    if element is None:
        return ""
    return (element.get("standarddate") or element.get(bound, "")).strip()


def _normal_form(first: Element | None, last: Element | None) -> str:
    """Return the normal form of a range from `first` to `last`, or an empty text unless both have one."""
    begin, end = _standard_date(first, "notbefore"), _standard_date(last, "notafter")
    if not begin or not end:
        return ""
    return begin if begin == end else f"{begin}/{end}"


def _range_end_text(element: Element | None) -> str:
    if element is None:
        return ""
    return line_text(element) or element.get("standarddate", "").strip()


def read_structured_date(element: Element, builder: UnitBuilder) -> None:
    """Read EAD3's single dates, ranges, and sets of both."""
    dates = list(element.iter("{*}datesingle", "{*}daterange"))
    if not dates:
        read_date(element, builder)
    for date in dates:
        if tag_name(date.tag) == "datesingle":
            text, normal = line_text(date), _normal_form(date, date)
        else:
            first, last = date.find("{*}fromdate"), date.find("{*}todate")
            end_texts = [_range_end_text(first), _range_end_text(last)]
            text = "–".join(end_texts) if any(end_texts) else line_text(date)
            normal = _normal_form(first, last)
        _add_date(element, text, normal, builder)


def _enclosing_range(normals: list[str]) -> str:
    """Return the normal form of the range from the earliest beginning to the latest end."""
    begin = min((normal.partition("/")[0] for normal in normals), key=lambda day: day.replace("-", ""))
    # As an end, "1950" is later than "1950-06". The tilde sorts after every digit.
    end = max((normal.rpartition("/")[2] for normal in normals), key=lambda day: day.replace("-", "") + "~")
    return f"{begin}/{end}"


def merge_dates(builder: UnitBuilder) -> None:
    """Combine the pending dates into the unit's dates.

    A date with an unknown label becomes a note if the unit also has a date without such a label.
    """
    unit, dates = builder.unit, builder.dates
    if len(dates) > 1 and not all(date.unknown_label for date in dates):
        for date in dates:
            if date.unknown_label:
                builder.add_note("unitdate", date.unknown_label, date.text or date.normal)
        dates = list(dict.fromkeys(date for date in dates if not date.unknown_label))
    if len(dates) == 1:
        date = dates[0]
        unit.normal_date = date.normal
        if date.text:
            unit.add("date", date.text)
        return
    normals = list(dict.fromkeys(date.normal for date in dates))
    if all(normals):
        unit.normal_date = _enclosing_range(normals) if len(normals) > 1 else normals[0]
    normals_with_text = {date.normal for date in dates if date.text}
    for date in dates:
        if date.text or date.normal not in normals_with_text:
            unit.add("date", date.text or date.normal)
