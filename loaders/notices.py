"""Tells the person who loads a file how it was read."""

from collections.abc import Iterable, Iterator

from faszikel.core.i18n import Message, Text, tr
from faszikel.loaders.model import ParsedSource
from faszikel.ontology.registry import fields

_MOST_ALIKE = 3


def about_file(file: object, notice: Text) -> Message:
    """Put a file's name before a notice."""
    return Message("{file}: {notice}", {"file": str(file), "notice": notice})


def condensed(notices: Iterable[Text]) -> Iterator[Text]:
    """Yield the notices, with one line in place of those that say the same about many files."""
    by_cause: dict[Text, list[Text]] = {}
    for notice in notices:
        cause = notice.values.get("notice", notice) if isinstance(notice, Message) else notice
        by_cause.setdefault(cause, []).append(notice)
    for cause, alike in by_cause.items():
        if len(alike) <= _MOST_ALIKE:
            yield from alike
        else:
            yield tr("{count} files: {notice}", count=len(alike), notice=cause)


def reading_notices(source: ParsedSource) -> Iterator[Text]:
    if source.columns:
        width = min(40, max(len(heading) for heading, _ in source.columns))
        read = (
            f"\n  {' '.join(heading.split()):{width}}  ->  "
            + (
                fields()[name].labels["en"]
                if name in fields()
                else name or "(unknown: kept as a labelled note)"
            )
            for heading, name in dict.fromkeys(source.columns)
        )
        yield about_file(source.file, f"its columns were read as{''.join(read)}")
    elif source.unmapped:
        kept = ", ".join(f"{name} ({count:,})" for name, count in source.unmapped.most_common())
        yield about_file(source.file, f"kept as labelled notes, having no field: {kept}.")
    yield from (about_file(source.file, notice) for notice in source.notices)
