"""Reads Faszikel's own Turtle files, keeping the order in which they are written."""

from collections.abc import Iterable
from pathlib import Path

from pyoxigraph import Literal, RdfFormat, parse

from faszikel.core.errors import InputError
from faszikel.core.i18n import TextByLanguage
from faszikel.ontology.rdf.namespaces import HEADING

ONTOLOGY_FOLDER = Path(__file__).parents[1]

# The values of one subject, by predicate. For text in a language, a tag such as "@de" follows the predicate.
TurtleDescription = dict[str, list[str]]


def read_descriptions(paths: Iterable[Path]) -> dict[str, TurtleDescription]:
    """Read Turtle files, and return the description of each subject by its IRI."""
    descriptions: dict[str, TurtleDescription] = {}
    for path in paths:
        try:
            for quad in parse(path=path, format=RdfFormat.TURTLE):
                predicate, value = quad.predicate.value, quad.object
                if isinstance(value, Literal) and value.language:
                    predicate += f"@{value.language}"
                descriptions.setdefault(quad.subject.value, {}).setdefault(predicate, []).append(value.value)
        except SyntaxError as error:
            raise InputError(path, error.msg, error.lineno) from error
    return descriptions


def first_value(description: TurtleDescription, predicate: str, default: str = "") -> str:
    """Return the first value of a predicate, or `default` if the description has none."""
    return description.get(predicate, [default])[0]


def texts_by_language(description: TurtleDescription, predicate: str) -> TextByLanguage:
    """Return the first text of a predicate in each language, in the order of the language codes."""
    prefix = f"{predicate}@"
    tagged = sorted(key for key in description if key.startswith(prefix))
    return TextByLanguage({key.removeprefix(prefix): description[key][0] for key in tagged})


def headings_by_guideline(description: TurtleDescription) -> dict[str, tuple[str, ...]]:
    """Return the headings under which each guideline or system knows a field or level."""
    return {
        predicate.removeprefix(HEADING): tuple(values)
        for predicate, values in description.items()
        if predicate.startswith(HEADING)
    }
