"""Writes a query's result."""

import re
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import BinaryIO

from pyoxigraph import Literal, QueryBoolean, QueryResultsFormat, QueryTriples, RdfFormat, serialize

from faszikel.core.csv_writer import TAB_SEPARATED, CsvFormat, UnescapedCell, write_csv
from faszikel.core.i18n import tr
from faszikel.ontology.rdf.namespaces import PREFIXES, XSD
from faszikel.sparql.run import QueryError, QueryResult

_WIDEST = 70  # longer cells do not widen their column
_CONTROL = re.compile(r"[\s\x00-\x1f\x7f-\x9f]+")


def align_columns(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Return a table in aligned columns. No cell is cut, and none can send a command to the terminal."""
    cells = [[_CONTROL.sub(" ", cell) for cell in row] for row in (headings, *rows)]
    widths = [
        max((len(cell) for cell in column if len(cell) <= _WIDEST), default=0)
        for column in zip(*cells, strict=True)
    ]
    cells.insert(1, ["-" * width for width in widths])
    return "".join("  ".join(map(str.ljust, row, widths)).rstrip() + "\n" for row in cells)


def _cell_text(term: object) -> str:
    """Return a term's text. Only free text is escaped in a CSV file, so that -5 stays a number."""
    if term is None:
        return ""
    if not isinstance(term, Literal):
        return UnescapedCell(getattr(term, "value", None) or str(term))
    is_free_text = term.language or term.datatype.value == f"{XSD}string"
    return term.value if is_free_text else UnescapedCell(term.value)


def _write_triples(triples: QueryTriples, format_name: str, stream: BinaryIO) -> None:
    if format_name in ("csv", "tsv"):
        rows = ([_cell_text(term) for term in triple] for triple in triples)
        csv_format = CsvFormat() if format_name == "csv" else TAB_SEPARATED
        write_csv(chain([["subject", "predicate", "object"]], rows), stream, csv_format)
    else:
        syntax = RdfFormat.JSON_LD if format_name == "json" else RdfFormat.TURTLE
        serialize(triples, stream, syntax, prefixes=PREFIXES)


def write_result(result: QueryResult, format_name: str, stream: BinaryIO) -> None:
    """Write a result as table, csv, tsv, json or turtle."""
    if isinstance(result, QueryTriples):
        _write_triples(result, format_name, stream)
    elif format_name == "turtle":
        raise QueryError(tr("Only CONSTRUCT and DESCRIBE give Turtle. Choose another --format."))
    elif format_name == "json":
        result.serialize(stream, QueryResultsFormat.JSON)
        stream.write(b"\n")
    elif isinstance(result, QueryBoolean):
        stream.write(b"true\n" if result else b"false\n")
    elif format_name == "tsv":
        result.serialize(stream, QueryResultsFormat.TSV)
    else:
        headings = [variable.value for variable in result.variables]
        rows = ([_cell_text(term) for term in solution] for solution in result)
        if format_name == "table":
            stream.write(align_columns(headings, rows).encode("utf-8"))
        else:
            write_csv(chain([headings], rows), stream, CsvFormat())
