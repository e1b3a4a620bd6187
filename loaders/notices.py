"""Tells the person who loads a file how it was read."""

from collections.abc import Iterator

from faszikel.loaders.model import Source
from faszikel.ontology.registry import fields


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
