"""A query's parameters: each is a line `VALUES ?name { default }`, so that the query also runs as it stands."""

import re
from collections.abc import Mapping

from faszikel.ontology.rdf.ntriples import literal
from faszikel.sparql.run import QueryError

_PARAMETER = re.compile(r'^(\s*VALUES \?(\w+) \{ )("[^"\n]*"|-?[0-9]+)( \})', re.M)


def parameters(query: str) -> dict[str, str]:
    """Each one's name, and its default."""
    return {match[2]: match[3].strip('"') for match in _PARAMETER.finditer(query)}


def with_values(query: str, values: Mapping[str, str]) -> str:
    """A value is a number where the default is one, and otherwise text."""
    known = parameters(query)
    if unknown := sorted(values.keys() - known.keys()):
        raise QueryError(f"The query has no parameter '{unknown[0]}'. It has: {', '.join(known) or 'none'}.")

    def filled(match: re.Match[str]) -> str:
        value = values.get(match[2])
        if value is None:
            return match[0]
        if match[3][0] == '"':
            return f"{match[1]}{literal(value)}{match[4]}"
        if not re.fullmatch("-?[0-9]{1,15}", value):
            raise QueryError(f"The parameter '{match[2]}' must be a whole number, not '{value}'.")
        return f"{match[1]}{value}{match[4]}"

    return _PARAMETER.sub(filled, query)
