"""Reads an RDF file. All RDF files of one command form a batch, which is read as one graph."""

import pickle
from collections.abc import Sequence

from faszikel.core.errors import InputError
from faszikel.core.i18n import tr
from faszikel.loaders.files import InputFile
from faszikel.loaders.model import ParsedSource, ReadOptions
from faszikel.loaders.rico.foreign_graph import FORMAT, read_foreign_graph
from faszikel.loaders.rico.graph import InputGraph, read_graph
from faszikel.loaders.rico.own_graph import is_own_graph, read_own_graph
from faszikel.loaders.rico.terms import is_rico
from faszikel.ontology.keys import make_key

_NOT_RICO = tr("This is no RiC-O: it uses no term of https://www.ica.org/standards/RiC/ontology#.")
_NOTHING_DESCRIBED = tr(
    "It describes no record and no agent; give it in one command with the files that refer to it."
)
_MAX_CACHED_BATCHES = 3

# The result for each file of the latest batches. It is pickled, because each caller changes the source it gets.
_cached_batches: dict[str, dict[InputFile, bytes]] = {}


def read(file: InputFile, options: ReadOptions) -> ParsedSource:
    """Return the source for one file. The first call for a batch reads all files of that batch."""
    if file.batch:
        cache_key = f"{file.batch.checksum} {options}"
        if file not in _cached_batches.get(cache_key, ()):
            results = _read_batch(file.batch.files, options)
            if len(_cached_batches) >= _MAX_CACHED_BATCHES:
                _cached_batches.clear()
            _cached_batches[cache_key] = {other: pickle.dumps(result) for other, result in results.items()}
        result: ParsedSource | InputError = pickle.loads(_cached_batches[cache_key][file])
    else:
        result = _read_batch([file], options)[file]
    if isinstance(result, InputError):
        raise result
    return result


def _read_batch(
    files: Sequence[InputFile], options: ReadOptions
) -> dict[InputFile, ParsedSource | InputError]:
    """Return a source or an error for each file. Faszikel's own exports are read alone, the others together."""
    results: dict[InputFile, ParsedSource | InputError] = {}
    graphs: dict[InputFile, InputGraph] = {}
    for file in files:
        try:
            graph = read_graph(file)
            if is_own_graph(graph):
                results[file] = read_own_graph(graph, file, options)
            elif _only_describes_data_set(graph):
                results[file] = source = ParsedSource(file.name, FORMAT, key=make_key(FORMAT, file.stem))
                source.notices.append(tr("It describes a data set, and holds no records."))
            else:
                graphs[file] = graph
        except InputError as error:
            results[file] = error
    all_readable = not any(isinstance(result, InputError) for result in results.values())
    usable = _find_usable_files(graphs)
    results |= {file: InputError(file.name, _NOT_RICO) for file in graphs.keys() - usable}
    if usable:
        graph = graphs.pop(usable[0])
        for file in usable[1:]:
            graph.merge(graphs.pop(file))
        sources = read_foreign_graph(graph, usable, options, all_readable)
        if any(source.units or source.records for source in sources.values()):
            results |= sources
        else:
            results |= {file: InputError(file.name, _NOTHING_DESCRIBED) for file in sources}
    return results


def _uses_rico(graph: InputGraph) -> bool:
    """True if the graph has a class or a property of RiC-O."""
    names_by_node = (graph.classes, graph.properties)
    return any(is_rico(name) for table in names_by_node for names in table.values() for name in names)


def _only_describes_data_set(graph: InputGraph) -> bool:
    """True for a VoID description without RiC-O, such as the one that comes with an export."""
    return not _uses_rico(graph) and any("void:Dataset" in classes for classes in graph.classes.values())


def _find_usable_files(graphs: dict[InputFile, InputGraph]) -> list[InputFile]:
    """Return the files that use RiC-O, then the other files that describe a node which those mention.

    A thesaurus needs no term of RiC-O to give the names of a finding aid's subjects.
    """
    rico_files = [file for file, graph in graphs.items() if _uses_rico(graph)]
    other_files = [file for file in graphs if file not in rico_files]
    if not other_files:
        return rico_files
    mentioned = {value for file in rico_files for _, _, value in graphs[file].statements()}
    mentioned.update(node for file in rico_files for node in graphs[file].properties)
    return rico_files + [file for file in other_files if not mentioned.isdisjoint(graphs[file].locations)]
