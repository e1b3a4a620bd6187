"""Exports the graph in one of RDF's syntaxes, with a VoID and DCAT description of just that file."""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain, islice
from pathlib import Path

from pyoxigraph import NamedNode, parse

from faszikel.catalogue.views.view import View
from faszikel.ontology.audiences import READING_ROOM
from faszikel.ontology.rdf.blocks import Triple, lines
from faszikel.ontology.rdf.namespaces import FZ, GND, PREFIXES, RICO
from faszikel.ontology.rdf.ntriples import TRUE, TYPE, date_literal, integer_literal, literal
from faszikel.ontology.rdf.predicates import IN_FINDING_AID, INTERNAL, SAME_AS
from faszikel.ontology.rdf.serialization import RDF_FORMATS, write_rdf
from faszikel.sparql.exports.archive import read_archive
from faszikel.sparql.exports.fonds import read_fonds, read_outline, select_fonds
from faszikel.sparql.exports.internal import is_future_view, is_internal_view
from faszikel.sparql.exports.job import ExportFile, ExportJob
from faszikel.sparql.exports.read_units import run_query_file

FILE_NAME_PATTERN = rf"(?:catalogue|void)\.(?:{'|'.join(RDF_FORMATS.values())})"

_DESCRIPTION = "Archival descriptions in RiC-O 1.1."
_VOID, _DCAT, _DCTERMS = "http://rdfs.org/ns/void#", "http://www.w3.org/ns/dcat#", PREFIXES["dcterms"]
_MEDIA_TYPES = {
    "turtle": "text/turtle",
    "ntriples": "application/n-triples",
    "jsonld": "application/ld+json",
    "rdfxml": "application/rdf+xml",
}
_ACCESS = "http://publications.europa.eu/resource/authority/access-right/"


def _triples(job: ExportJob, query: str, **iris: str) -> Iterator[Triple]:
    for answer in run_query_file(job.view, query, **iris):
        yield str(answer[0]), str(answer[1]), str(answer[2])


def _triples_of_chosen_fonds(job: ExportJob) -> list[Triple]:
    """Return the triples of the chosen fonds' units, of the units above them, and of all nodes that these refer to."""
    outline = read_outline(job.view)
    wanted = select_fonds(job.view, outline, job.keys)
    units = {unit for _, top in read_fonds(job.view, wanted) for unit, _ in top.walk()}
    units |= {above for fonds in wanted for above in fonds.unit.ancestors()}
    by_subject: dict[str, set[Triple]] = {}
    for finding_aid in {unit.facts["inFindingAid"] for unit in units}:
        for query in ("exports/parts", "exports/surroundings"):
            for triple in _triples(job, query, aid=finding_aid):
                by_subject.setdefault(triple[0], set()).add(triple)
    waiting, found = [f"<{unit.iri}>" for unit in units], []
    unit_prefix = f"<{job.view.base}unit/"
    while waiting:
        for triple in by_subject.pop(waiting.pop(), ()):
            found.append(triple)
            _, _, term = triple
            is_other_unit = term.startswith(unit_prefix) and "#" not in term
            if term in by_subject and not is_other_unit:
                waiting.append(term)
    return sorted(found)


def _mark_units_internal(triples: Iterable[Triple]) -> Iterator[Triple]:
    """Yield the triples, and mark the top of each finding aid as internal. That closes all units below it."""
    for triple in triples:
        yield triple
        subject, property, value = triple
        if property == IN_FINDING_AID and value == subject:
            yield subject, INTERNAL, TRUE


class _TripleCounter:
    """Counts the triples while they are written, so that the description reveals nothing that the file lacks."""

    def __init__(self) -> None:
        self.properties, self.classes = Counter[str](), Counter[str]()
        self.gnd_links = 0

    def lines(self, triples: Iterable[Triple]) -> Iterator[str]:
        triples = iter(triples)
        while batch := list(islice(triples, 2000)):
            self.properties.update(triple[1] for triple in batch)
            self.classes.update(value for _, property, value in batch if property == TYPE)
            self.gnd_links += sum(
                property == SAME_AS and value.startswith(f"<{GND}") for _, property, value in batch
            )
            yield lines(batch)


def _is_iri(text: str) -> bool:
    try:
        return NamedNode(text).value.startswith("http")
    except ValueError:
        return False


def _describe_dataset(job: ExportJob, name: str, counter: _TripleCounter) -> Iterator[str]:
    view, archive = job.view, read_archive(job.view)

    def node(fragment: str) -> str:
        return f"<{view.base}#{fragment}>"

    def about(subject: str, *pairs: tuple[str, str]) -> str:
        return "".join(
            f"{subject} {TYPE if key == 'a' else f'<{key}>'} {term} .\n" for key, term in pairs if term
        )

    dataset, licence = node("dataset"), archive.settings.description_licence
    title = ": ".join(filter(None, (archive.name or "Faszikel", ", ".join(job.keys))))
    yield about(
        dataset,
        ("a", f"<{_VOID}Dataset>"),
        ("a", f"<{_DCAT}Dataset>"),
        (f"{_DCTERMS}title", literal(title)),
        (f"{_DCTERMS}description", literal(_DESCRIPTION)),
        (f"{_DCTERMS}publisher", node("publisher") if archive.name else ""),
        (f"{_DCTERMS}issued", date_literal(view.as_of)),
        (f"{_DCTERMS}license", f"<{licence}>" if _is_iri(licence) else ""),
        (f"{_DCTERMS}rights", literal(licence) if licence and not _is_iri(licence) else ""),
        (f"{_DCTERMS}accessRights", f"<{_ACCESS}{'NON_PUBLIC' if is_internal_view(view) else 'PUBLIC'}>"),
        (f"{_DCAT}landingPage", f"<{view.base}>"),
        (f"{_DCAT}distribution", node("dump")),
        (f"{_VOID}uriSpace", literal(view.base)),
        (f"{_VOID}sparqlEndpoint", f"<{view.base}sparql>"),
        (f"{_VOID}vocabulary", f"<{RICO}>"),
        (f"{_VOID}vocabulary", f"<{FZ}>"),
        (f"{_VOID}triples", integer_literal(counter.properties.total())),
        (f"{_VOID}properties", integer_literal(len(counter.properties))),
        (f"{_VOID}classes", integer_literal(len(counter.classes))),
        (f"{_VOID}subset", node("gnd-links") if counter.gnd_links else ""),
        *((f"{_VOID}classPartition", node(f"class-{number}")) for number in range(len(counter.classes))),
    )
    if archive.name:
        foaf = "http://xmlns.com/foaf/0.1/"
        named = (
            (f"{foaf}name", literal(archive.name)),
            (f"{_DCTERMS}identifier", archive.isil and literal(archive.isil)),
        )
        yield about(node("publisher"), ("a", f"<{foaf}Organization>"), *named)
    yield about(
        node("dump"),
        ("a", f"<{_DCAT}Distribution>"),
        (f"{_DCTERMS}title", literal(name)),
        (f"{_DCAT}mediaType", f"<https://www.iana.org/assignments/media-types/{_MEDIA_TYPES[job.syntax]}>"),
        (f"{_DCAT}accessURL", f"<{view.base}>"),
    )
    for number, (kind, count) in enumerate(sorted(counter.classes.items())):
        yield about(
            node(f"class-{number}"), (f"{_VOID}class", kind), (f"{_VOID}entities", integer_literal(count))
        )
    if counter.gnd_links:
        yield about(
            node("gnd-links"),
            ("a", f"<{_VOID}Linkset>"),
            (f"{_VOID}subjectsTarget", dataset),
            (f"{_VOID}objectsTarget", f"<{GND}>"),
            (f"{_VOID}linkPredicate", SAME_AS),
            (f"{_VOID}triples", integer_literal(counter.gnd_links)),
        )


def is_own_file(path: Path, view: View) -> bool:
    """True if the file is one of a pair that was exported from this catalogue, and has not been added to.

    The pair's VoID file names the catalogue, and counts the triples of the other file.
    """
    try:
        stated = {
            quad.predicate.value: getattr(quad.object, "value", "")
            for quad in parse(path=path.with_stem("void"))
            if quad.subject == NamedNode(f"{view.base}#dataset")
        }
        if stated.get(f"{_DCTERMS}description") != _DESCRIPTION:
            return False
        return path.stem == "void" or stated.get(f"{_VOID}triples") == str(sum(1 for _ in parse(path=path)))
    except (SyntaxError, ValueError):
        return False


def files(job: ExportJob) -> Iterator[ExportFile]:
    suffix, counter = RDF_FORMATS[job.syntax], _TripleCounter()
    # The store's own order depends on nothing but the statements, and keeps each node's together.
    triples = _triples_of_chosen_fonds(job) if job.keys else _triples(job, "exports/graph")
    if is_future_view(job.view):
        triples = _mark_units_internal(triples)
    if job.view.audience == READING_ROOM or is_future_view(job.view):
        # Nothing else would keep a catalogue that loads the file from putting it online.
        triples = chain([(f"<{job.view.base}#dataset>", f"<{FZ}audience>", literal(READING_ROOM))], triples)
    yield ExportFile(f"catalogue.{suffix}", partial(write_rdf, counter.lines(triples), job.syntax))
    yield ExportFile(
        f"void.{suffix}",
        partial(write_rdf, _describe_dataset(job, f"catalogue.{suffix}", counter), job.syntax),
    )
