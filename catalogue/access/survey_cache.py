"""Keeps each survey in cache/access/, under the fingerprint of all that it was made from."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from faszikel.catalogue.access.survey import SourceSurvey
from faszikel.catalogue.access.surveyor import survey_source
from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.tree import JoinedBlocks
from faszikel.core.atomic_write import read_with_checksum, write_with_checksum
from faszikel.core.i18n import tr
from faszikel.core.parallel import ProgressReporter, parallel_map
from faszikel.core.software import software_fingerprint
from faszikel.ontology.keys import make_key
from faszikel.ontology.rdf.source_graph import SourceGraph

_SUFFIX = ".survey"


def read_survey(path: Path) -> SourceSurvey | None:
    """Return the survey in a file, or None if the file is missing, damaged or of another form."""
    try:
        return SourceSurvey.unpack(read_with_checksum(path))
    except (OSError, ValueError, TypeError, KeyError):
        return None


def _write_survey(task: tuple[SourceGraph, Path]) -> None:
    graph, path = task
    write_with_checksum(path, survey_source(graph).pack())


class Surveys:
    """The surveys of a catalogue's sources in one state. Each is made when it is first needed."""

    def __init__(
        self, catalogue: Catalogue, graphs: Iterable[SourceGraph], progress: ProgressReporter
    ) -> None:
        self._folder = catalogue.surveys
        self._graphs = {graph.key: graph for graph in graphs}
        self._progress = progress
        # By source. A name changes whenever the survey may have.
        self.file_names = {
            key: f"{key}-{make_key(graph.fingerprint, software_fingerprint())}{_SUFFIX}"
            for key, graph in self._graphs.items()
        }

    def _path(self, key: str) -> Path:
        return self._folder / self.file_names[key]

    def prepare(self, keys: Iterable[str]) -> None:
        """Make those of these sources' surveys that are missing."""
        paths = {key: self._path(key) for key in keys if key in self._graphs}
        tasks = [(self._graphs[key], path) for key, path in paths.items() if not path.exists()]
        if tasks:
            written = parallel_map(_write_survey, tasks, sum(graph.units for graph, _ in tasks))
            list(self._progress(written, tr("Reading access"), len(tasks)))

    def keep(self, key: str) -> None:
        """See that a source's survey can still be read once its file in holdings/ has been replaced."""
        if key in self._graphs and not read_survey(self._path(key)):
            self._path(key).unlink(missing_ok=True)
            self.prepare([key])

    @property
    def needed_files(self) -> set[str]:
        """The names of the files in the cache that belong to this state."""
        blocks = (graph.blocks for graph in self._graphs.values() if isinstance(graph.blocks, JoinedBlocks))
        return {
            *self.file_names.values(),
            *(joined.facts_file.name for joined in blocks if joined.facts_file),
        }

    def graph(self, key: str) -> SourceGraph:
        return self._graphs[key]

    def read(self, key: str) -> SourceSurvey:
        """Return a source's survey. That of a source which does not exist in this state is empty."""
        if key not in self._graphs:
            return SourceSurvey()
        return read_survey(self._path(key)) or survey_source(self._graphs[key])

    def read_each(self, keys: Iterable[str]) -> Iterator[tuple[str, SourceSurvey]]:
        """Yield the key and the survey of each of these sources. Missing surveys are made side by side."""
        keys = list(keys)
        self.prepare(keys)
        return ((key, self.read(key)) for key in keys)
