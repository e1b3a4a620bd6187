"""Tells the person who loads a file how it was read."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from faszikel.core.i18n import Message, Text, current_language, join_texts, tr, tr_plural
from faszikel.loaders.model import ParsedSource
from faszikel.ontology.registry import fields

_MAX_REPEATS = 3
_MAX_HEADING_WIDTH = 40


@dataclass(frozen=True)
class FieldLabel:
    """The label of a field, in the language in which the notice is shown."""

    field_name: str

    def __str__(self) -> str:
        return fields()[self.field_name].labels[current_language()]


def about_file(file: object, notice: Text) -> Message:
    """Put a file's name before a notice."""
    return Message("{file}: {notice}", {"file": str(file), "notice": notice})


def merge_repeated_notices(notices: Iterable[Text]) -> Iterator[Text]:
    """Yield the notices, with one line in place of those that say the same about many files."""
    by_cause: dict[Text, list[Text]] = {}
    for notice in notices:
        cause = notice.values.get("notice", notice) if isinstance(notice, Message) else notice
        by_cause.setdefault(cause, []).append(notice)
    for cause, repeats in by_cause.items():
        if len(repeats) <= _MAX_REPEATS:
            yield from repeats
        else:
            yield tr_plural("{count} file: {notice}", "{count} files: {notice}", len(repeats), notice=cause)


def _describe_columns(columns: list[tuple[str, str]]) -> Message:
    """Return a notice with a line for each column: its heading, and the field that it fills."""
    width = min(_MAX_HEADING_WIDTH, max(len(heading) for heading, _ in columns))
    lines = []
    for heading, field_name in dict.fromkeys(columns):
        label: Text | FieldLabel
        if field_name in fields():
            label = FieldLabel(field_name)
        else:
            label = field_name or tr("(unknown: kept as a labelled note)")
        one_line_heading = " ".join(heading.split())
        lines.append(join_texts("  ->  ", [f"  {one_line_heading:{width}}", label]))
    return join_texts("\n", [tr("its columns were read as"), *lines])


def list_by_frequency(counts: Counter[str]) -> Message:
    """Return names with their counts, the most frequent first, as in "odd (12), head (3)"."""
    items = (
        Message("{name} ({count:,})", {"name": name, "count": count}) for name, count in counts.most_common()
    )
    return join_texts(", ", items)


def _describe_unmapped(source: ParsedSource) -> Message:
    """Return a notice that counts the elements which became labelled notes, the most frequent first."""
    return tr(
        "kept as labelled notes, having no field: {elements}.", elements=list_by_frequency(source.unmapped)
    )


def reading_notices(source: ParsedSource) -> Iterator[Text]:
    """Yield how the source's columns or unknown elements were read, and then its reader's own notices."""
    if source.columns:
        yield about_file(source.file, _describe_columns(source.columns))
    elif source.unmapped:
        yield about_file(source.file, _describe_unmapped(source))
    for notice in source.notices:
        yield about_file(source.file, notice)
