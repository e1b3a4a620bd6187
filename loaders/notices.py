"""Tells the person who loads a file how it was read."""

from collections.abc import Iterable, Iterator

from faszikel.loaders.model import Source
from faszikel.ontology.registry import fields

_MOST_ALIKE = 3


def condensed(notices: Iterable[str]) -> Iterator[str]:
    """What is said of many files alike is said once."""
    alike: dict[str, list[str]] = {}
    for notice in notices:
        alike.setdefault(notice.partition(": ")[2] or notice, []).append(notice)
    for cause, said in alike.items():
        yield from said if len(said) <= _MOST_ALIKE else [f"{len(said)} files: {cause}"]


def reading_notices(source: Source) -> Iterator[str]:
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
        yield f"{source.file}: its columns were read as{''.join(read)}"
    elif source.unmapped:
        kept = ", ".join(f"{name} ({count:,})" for name, count in source.unmapped.most_common())
        yield f"{source.file}: kept as labelled notes, having no field: {kept}."
    yield from (f"{source.file}: {notice}" for notice in source.notices)
