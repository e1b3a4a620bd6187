"""Reads Faszikel's own Turtle files, keeping the order in which they are written."""

from collections.abc import Iterable
from pathlib import Path

from pyoxigraph import Literal, RdfFormat, parse

from faszikel.core.errors import InputError
from faszikel.ontology.rdf.namespaces import HEADING

FOLDER = Path(__file__).parents[1]

# Predicate (followed by "@de" or "@en" for text in a language) to values.
TurtleDescription = dict[str, list[str]]


def read_descriptions(paths: Iterable[Path]) -> dict[str, TurtleDescription]:
    described: dict[str, TurtleDescription] = {}
    for path in paths:
        try:
            for quad in parse(path=path, format=RdfFormat.TURTLE):
                predicate, value = quad.predicate.value, quad.object
                if isinstance(value, Literal) and value.language:
                    predicate += f"@{value.language}"
                described.setdefault(quad.subject.value, {}).setdefault(predicate, []).append(value.value)
        except SyntaxError as error:
            raise InputError(path, error.msg, error.lineno) from error
    return described


def headings_of(description: TurtleDescription) -> dict[str, tuple[str, ...]]:
    """The names under which each guideline or system knows a field or level."""
    return {
        predicate.removeprefix(HEADING): tuple(values)
        for predicate, values in description.items()
        if predicate.startswith(HEADING)
    }
