"""Reads and sets a query's parameters.

A parameter is a line `VALUES ?name { default }`, so that the query also runs as it stands.
"""

import re
from collections.abc import Mapping

from faszikel.core.i18n import tr, tr_context
from faszikel.ontology.rdf.ntriples import literal
from faszikel.sparql.run import QueryError

_PARAMETER = re.compile(
    r'^(?P<start>\s*VALUES \?(?P<name>\w+) \{ )(?P<default>"[^"\n]*"|-?[0-9]+)(?P<end> \})', re.M
)
_WHOLE_NUMBER = re.compile("-?[0-9]{1,15}")


def read_parameters(query: str) -> dict[str, str]:
    """Return the default of each parameter, by name."""
    return {match["name"]: match["default"].strip('"') for match in _PARAMETER.finditer(query)}


def set_parameters(query: str, values: Mapping[str, str]) -> str:
    """Return the query with its parameters set. A value is a number if the default is one, and otherwise text."""
    known = read_parameters(query)
    if unknown := sorted(values.keys() - known.keys()):
        names = ", ".join(known) or tr_context("parameters", "none")
        raise QueryError(
            tr("The query has no parameter '{name}'. It has: {names}.", name=unknown[0], names=names)
        )

    def set_value(match: re.Match[str]) -> str:
        name = match["name"]
        if name not in values:
            return match[0]
        value = values[name]
        if match["default"].startswith('"'):
            value = literal(value)
        elif not _WHOLE_NUMBER.fullmatch(value):
            raise QueryError(
                tr("The parameter '{name}' must be a whole number, not '{value}'.", name=name, value=value)
            )
        return f"{match['start']}{value}{match['end']}"

    return _PARAMETER.sub(set_value, query)
