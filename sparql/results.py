"""Writes a query's result."""

import re
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import BinaryIO

from pyoxigraph import Literal, QueryBoolean, QueryResultsFormat, QuerySolutions, QueryTriples, RdfFormat

from faszikel.core.csv_writer import TAB_SEPARATED, CsvFormat, UnescapedCell, write_csv
from faszikel.ontology.rdf.namespaces import PREFIXES, XSD
from faszikel.sparql.run import QueryError, QueryResult

_WIDEST = 70  # longer cells do not widen their column
_CONTROL = re.compile(r"[\s\x00-\x1f\x7f-\x9f]+")


def aligned(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Columns for a terminal. No cell is cut, and none can send the terminal a command."""
    cells = [[_CONTROL.sub(" ", cell) for cell in row] for row in (headings, *rows)]
    widths = [
        max((len(cell) for cell in column if len(cell) <= _WIDEST), default=0)
        for column in zip(*cells, strict=True)
    ]
    cells.insert(1, ["-" * width for width in widths])
    return "".join("  ".join(map(str.ljust, row, widths)).rstrip() + "\n" for row in cells)


def _cell(term: object) -> str:
    """Return a term's text. Only free text is escaped in a CSV file, so that -5 stays a number."""
    if term is None:
        return ""
    text: str = getattr(term, "value", None) or ("" if isinstance(term, Literal) else str(term))
    is_text = isinstance(term, Literal) and (term.language or term.datatype.value == f"{XSD}string")
    return text if is_text else UnescapedCell(text)


def write_result(result: QueryResult, name: str, stream: BinaryIO) -> None:
    """`name` is table, csv, tsv, json or turtle."""
    if isinstance(result, QueryTriples) and name in ("turtle", "table", "json"):
        from pyoxigraph import serialize

        serialize(
            result, stream, RdfFormat.JSON_LD if name == "json" else RdfFormat.TURTLE, prefixes=PREFIXES
        )
    elif name == "turtle":
        raise QueryError("Only CONSTRUCT and DESCRIBE give Turtle. Choose another --format.")
    elif isinstance(result, QueryBoolean) and name != "json":
        stream.write(b"true\n" if result else b"false\n")
    elif name in ("json", "tsv") and not isinstance(result, QueryTriples):
        result.serialize(stream, QueryResultsFormat.JSON if name == "json" else QueryResultsFormat.TSV)
        stream.write(b"\n" if name == "json" else b"")
    elif not isinstance(result, QueryBoolean):
        is_select = isinstance(result, QuerySolutions)
        headings = (
            [v.value for v in result.variables]
            if isinstance(result, QuerySolutions)
            else ["subject", "predicate", "object"]
        )
        rows = ([_cell(term) for term in row] for row in result)
        if name == "table" and is_select:
            stream.write(aligned(headings, rows).encode("utf-8"))
        else:
            write_csv(chain([headings], rows), stream, CsvFormat() if name == "csv" else TAB_SEPARATED)
