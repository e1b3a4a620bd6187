"""A visitor's query and its answer, which is whole or says that it is not. This runs in a worker process."""

import io
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from pyoxigraph import (
    BlankNode,
    Literal,
    NamedNode,
    QueryBoolean,
    QueryResultsFormat,
    QuerySolutions,
    QueryTriples,
    RdfFormat,
    Store,
    parse_query_results,
)

from faszikel.core.xml_characters import xml_safe
from faszikel.ontology.rdf.serialization import RDF_FORMATS, write_rdf
from faszikel.sparql.guard import refuse_unsafe
from faszikel.sparql.limits import QueryLimitError, QueryLimits
from faszikel.sparql.results import write_result
from faszikel.sparql.run import QueryError, run

TABLE_FORMATS = ("json", "xml", "csv", "tsv")
SPREADSHEET = "spreadsheet"  # CSV in which no text can be taken for a formula

_LONGEST_CELL = 2000


class ResultFormatError(QueryError):
    """The answer cannot be given in any format that was asked for."""


@dataclass(frozen=True)
class QueryRequest:
    query: str
    table_format: str = ""  # for SELECT and ASK: one of TABLE_FORMATS, or SPREADSHEET
    graph_format: str = ""  # for CONSTRUCT and DESCRIBE: one of RDF_FORMATS
    preview: int = 0  # so many rows as cells, instead of any format


class SerializedResult(NamedTuple):
    format: str
    content: bytes


class PreviewCell(NamedTuple):
    text: str
    is_iri: bool = False
    language: str = ""


class ResultPreview(NamedTuple):
    headings: list[str]
    rows: list[list[PreviewCell]]
    whole: bool
    is_graph: bool = False


class _Bounded(io.BytesIO):
    """Takes a format with one row to a line, and stops the query at a limit."""

    def __init__(self, limits: QueryLimits, headings: int) -> None:
        super().__init__()
        self._limits, self._rows = limits, -headings

    def write(self, content: bytes) -> int:  # type: ignore[override]
        self._rows += content.count(b"\n")
        if self._rows > self._limits.rows:
            raise QueryLimitError("rows", self._limits.rows)
        _refuse_large(self.tell() + len(content), self._limits)
        return super().write(content)


def _refuse_large(size: int, limits: QueryLimits) -> None:
    if size > limits.answer_megabytes * 1e6:
        raise QueryLimitError("answer_megabytes", limits.answer_megabytes)


def _cell(term: object) -> PreviewCell:
    if isinstance(term, Literal):
        text = term.value
        return PreviewCell(
            text if len(text) <= _LONGEST_CELL else f"{text[:_LONGEST_CELL]} […]", False, term.language or ""
        )
    if isinstance(term, NamedNode):
        return PreviewCell(term.value, True)
    return PreviewCell(
        "" if term is None else str(term) if isinstance(term, BlankNode) else f"<<( {term} )>>"
    )


def _preview(result: QuerySolutions | QueryTriples, most: int, limits: QueryLimits) -> ResultPreview:
    found: Iterable[Iterable[object]] = result
    rows = [[_cell(term) for term in row] for row in islice(found, most + 1)]
    _refuse_large(sum(len(cell.text) + 50 for row in rows for cell in row), limits)
    if isinstance(result, QueryTriples):
        return ResultPreview(["subject", "predicate", "object"], rows[:most], len(rows) <= most, True)
    return ResultPreview([variable.value for variable in result.variables], rows[:most], len(rows) <= most)


def _graph(result: QueryTriples, name: str, limits: QueryLimits) -> bytes:
    if not name:
        raise ResultFormatError(f"CONSTRUCT and DESCRIBE give a graph, as one of {', '.join(RDF_FORMATS)}.")
    lines, written = _Bounded(limits, 0), io.BytesIO()
    result.serialize(lines, RdfFormat.N_TRIPLES)
    write_rdf([lines.getvalue().decode("utf-8")], name, written)
    return written.getvalue()


def _table(result: QuerySolutions | QueryBoolean, name: str, limits: QueryLimits) -> bytes:
    if not name:
        raise ResultFormatError(f"SELECT and ASK give a table, as one of {', '.join(TABLE_FORMATS)}.")
    if isinstance(result, QuerySolutions):
        lines = _Bounded(limits, 1)
        result.serialize(lines, QueryResultsFormat.TSV)
        result = parse_query_results(lines.getvalue(), QueryResultsFormat.TSV)
    written = io.BytesIO()
    if name == SPREADSHEET:
        written.write(b"\xef\xbb\xbf")  # without which Excel misreads umlauts
        write_result(result, "csv", written)
    else:
        result.serialize(written, QueryResultsFormat.from_extension(name))
    return (
        xml_safe(written.getvalue().decode("utf-8")).encode("utf-8") if name == "xml" else written.getvalue()
    )


def answer(
    store: Store, base: str, question: QueryRequest, limits: QueryLimits
) -> SerializedResult | ResultPreview:
    refuse_unsafe(question.query)
    try:
        result = run(store, question.query, base)
        if question.preview and isinstance(result, QueryBoolean):
            return ResultPreview(["ASK"], [[PreviewCell(str(bool(result)).lower())]], True)
        if question.preview and not isinstance(result, QueryBoolean):
            return _preview(result, min(question.preview, limits.rows), limits)
        if isinstance(result, QueryTriples):
            document = SerializedResult(question.graph_format, _graph(result, question.graph_format, limits))
        else:
            document = SerializedResult(question.table_format, _table(result, question.table_format, limits))
    except (RuntimeError, ValueError, SyntaxError) as error:
        raise QueryError(f"The query cannot be answered: {error}.") from None
    _refuse_large(len(document.content), limits)
    return document
