"""Reads a file, together with the other RDF files of its command."""

import pickle
from collections.abc import Sequence

from faszikel.core.errors import InputError
from faszikel.core.i18n import Text
from faszikel.loaders.files import InputFile
from faszikel.loaders.model import ParsedSource, ReadOptions
from faszikel.loaders.rico.foreign_graph import FORMAT, read_sources
from faszikel.loaders.rico.graph import InputGraph, read_graph
from faszikel.loaders.rico.own_graph import is_own, read_own
from faszikel.loaders.rico.terms import is_rico
from faszikel.ontology.keys import make_key

_NO_RICO = "This is no RiC-O: it uses no term of https://www.ica.org/standards/RiC/ontology#."
_NOTHING = "It describes no record and no agent; give it in one command with the files that refer to it."

# The last batch, by its files and options. Each source is pickled, as whoever gets one goes on to change it.
_last: dict[str, dict[InputFile, bytes]] = {}


def _uses_rico(graph: InputGraph) -> bool:
    return any(
        is_rico(name) for said in (graph.classes, graph.said) for names in said.values() for name in names
    )


def _read_all(files: Sequence[InputFile], options: ReadOptions) -> dict[InputFile, ParsedSource | InputError]:
    results: dict[InputFile, ParsedSource | InputError] = {}
    graphs: dict[InputFile, InputGraph] = {}
    for file in files:
        try:
            graph = read_graph(file)
            if is_own(graph):
                results[file] = read_own(graph, file, options)
            elif not _uses_rico(graph) and any(
                "void:Dataset" in classes for classes in graph.classes.values()
            ):
                notices: list[Text] = ["It describes a data set, and holds no records."]
                results[file] = ParsedSource(
                    file.name, FORMAT, key=make_key(FORMAT, file.stem), notices=notices
                )
            else:
                graphs[file] = graph
        except InputError as error:
            results[file] = error
    whole = not any(isinstance(result, InputError) for result in results.values())
    # A thesaurus needs no term of RiC-O to give the names of a finding aid's subjects.
    used = [file for file, graph in graphs.items() if _uses_rico(graph)]
    if len(used) < len(graphs):
        named = {value for file in used for _, _, value in graphs[file].statements()}
        named.update(node for file in used for node in graphs[file].said)
        used += [file for file in graphs if file not in used and not named.isdisjoint(graphs[file].homes)]
    results |= {file: InputError(file.name, _NO_RICO) for file in graphs.keys() - used}
    if used:
        graph = graphs.pop(used[0])
        for file in used[1:]:
            graph.join(graphs.pop(file))
        sources = read_sources(graph, used, options, whole)
        found = any(source.units or source.records for source in sources.values())
        results |= {
            file: source if found else InputError(file.name, _NOTHING) for file, source in sources.items()
        }
    return results


def read(file: InputFile, options: ReadOptions) -> ParsedSource:
    if file.batch:
        mark = f"{file.batch.checksum} {options}"
        if file not in _last.get(mark, ()):
            results = _read_all(file.batch.files, options)
            if len(_last) > 2:
                _last.clear()
            _last[mark] = {other: pickle.dumps(result) for other, result in results.items()}
        result: ParsedSource | InputError = pickle.loads(_last[mark][file])
    else:
        result = _read_all([file], options)[file]
    if isinstance(result, InputError):
        raise result
    return result
