"""Answers a visitor's query, in a worker process. An answer is complete, or says that it is not."""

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

from faszikel.core.i18n import tr
from faszikel.core.xml_characters import xml_safe
from faszikel.ontology.rdf.serialization import RDF_FORMATS, write_rdf
from faszikel.sparql.guard import refuse_unsafe
from faszikel.sparql.limits import QueryLimitError, QueryLimits
from faszikel.sparql.results import write_result
from faszikel.sparql.run import QueryError, run_query

TABLE_FORMATS = ("json", "xml", "csv", "tsv")
SPREADSHEET = "spreadsheet"  # CSV in which no text can be taken for a formula

_LONGEST_CELL = 2000
_MARKUP_PER_CELL = 50  # bytes, about


class ResultFormatError(QueryError):
    """The answer cannot be given in any format that was asked for."""


@dataclass(frozen=True)
class QueryRequest:
    query: str
    table_format: str = ""  # for SELECT and ASK: one of TABLE_FORMATS, or SPREADSHEET
    graph_format: str = ""  # for CONSTRUCT and DESCRIBE: one of RDF_FORMATS
    preview: int = 0  # if set, at most so many rows are returned for a page, and no file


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


class _LimitedBuffer(io.BytesIO):
    """Collects a result that has one row to a line. It raises at a limit, which stops the query."""

    def __init__(self, limits: QueryLimits, heading_lines: int) -> None:
        super().__init__()
        self._limits, self._rows = limits, -heading_lines

    def write(self, content: bytes) -> int:  # type: ignore[override]
        self._rows += content.count(b"\n")
        if self._rows > self._limits.rows:
            raise QueryLimitError("rows", self._limits.rows)
        _check_size(self.tell() + len(content), self._limits)
        return super().write(content)


def _check_size(size: int, limits: QueryLimits) -> None:
    if size > limits.answer_megabytes * 1e6:
        raise QueryLimitError("answer_megabytes", limits.answer_megabytes)


def _preview_cell(term: object) -> PreviewCell:
    if term is None:
        return PreviewCell("")
    if isinstance(term, Literal):
        text = term.value
        if len(text) > _LONGEST_CELL:
            text = f"{text[:_LONGEST_CELL]} […]"
        return PreviewCell(text, language=term.language or "")
    if isinstance(term, NamedNode):
        return PreviewCell(term.value, is_iri=True)
    if isinstance(term, BlankNode):
        return PreviewCell(str(term))
    return PreviewCell(f"<<( {term} )>>")


def _preview(result: QuerySolutions | QueryTriples, max_rows: int, limits: QueryLimits) -> ResultPreview:
    answers: Iterable[Iterable[object]] = result
    rows = [[_preview_cell(term) for term in row] for row in islice(answers, max_rows + 1)]
    _check_size(sum(len(cell.text) + _MARKUP_PER_CELL for row in rows for cell in row), limits)
    is_whole = len(rows) <= max_rows
    if isinstance(result, QueryTriples):
        return ResultPreview(["subject", "predicate", "object"], rows[:max_rows], is_whole, is_graph=True)
    return ResultPreview([variable.value for variable in result.variables], rows[:max_rows], is_whole)


def _serialize_graph(result: QueryTriples, format_name: str, limits: QueryLimits) -> bytes:
    if not format_name:
        raise ResultFormatError(
            tr("CONSTRUCT and DESCRIBE give a graph, as one of {formats}.", formats=", ".join(RDF_FORMATS))
        )
    lines, written = _LimitedBuffer(limits, 0), io.BytesIO()
    result.serialize(lines, RdfFormat.N_TRIPLES)
    write_rdf([lines.getvalue().decode("utf-8")], format_name, written)
    return written.getvalue()


def _serialize_table(result: QuerySolutions | QueryBoolean, format_name: str, limits: QueryLimits) -> bytes:
    if not format_name:
        raise ResultFormatError(
            tr("SELECT and ASK give a table, as one of {formats}.", formats=", ".join(TABLE_FORMATS))
        )
    if isinstance(result, QuerySolutions):
        lines = _LimitedBuffer(limits, 1)
        result.serialize(lines, QueryResultsFormat.TSV)
        result = parse_query_results(lines.getvalue(), QueryResultsFormat.TSV)
    written = io.BytesIO()
    if format_name == SPREADSHEET:
        written.write(b"\xef\xbb\xbf")  # Without this byte order mark, Excel misreads umlauts.
        write_result(result, "csv", written)
    else:
        result.serialize(written, QueryResultsFormat.from_extension(format_name))
    if format_name == "xml":
        return xml_safe(written.getvalue().decode("utf-8")).encode("utf-8")
    return written.getvalue()


def answer_query(
    store: Store, base: str, request: QueryRequest, limits: QueryLimits
) -> SerializedResult | ResultPreview:
    """Return the answer in the requested format. Raise a QueryError if the query is unsafe or passes a limit."""
    refuse_unsafe(request.query)
    try:
        result = run_query(store, request.query, base)
        if request.preview and isinstance(result, QueryBoolean):
            return ResultPreview(["ASK"], [[PreviewCell(str(bool(result)).lower())]], True)
        if request.preview and not isinstance(result, QueryBoolean):
            return _preview(result, min(request.preview, limits.rows), limits)
        if isinstance(result, QueryTriples):
            document = SerializedResult(
                request.graph_format, _serialize_graph(result, request.graph_format, limits)
            )
        else:
            document = SerializedResult(
                request.table_format, _serialize_table(result, request.table_format, limits)
            )
    except (RuntimeError, ValueError, SyntaxError) as error:
        raise QueryError(tr("The query cannot be answered: {cause}.", cause=str(error))) from None
    _check_size(len(document.content), limits)
    return document
