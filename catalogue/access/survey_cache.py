"""Keeps each survey in cache/access/, under the fingerprint of all that it was made from."""

import json
import zlib
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from datetime import date
from pathlib import Path

from faszikel.catalogue.access.survey import (
    DoubtExample,
    SourceSurvey,
    SurveyedQuestion,
    SurveyedUnit,
    survey_source,
)
from faszikel.catalogue.folder import Catalogue
from faszikel.core.atomic_write import replace_file
from faszikel.core.i18n import tr
from faszikel.core.parallel import ProgressReporter, parallel_map, without_garbage_collection
from faszikel.core.software import software_fingerprint
from faszikel.ontology.keys import make_key
from faszikel.ontology.rdf.source_graph import SourceGraph
from faszikel.shapes.access.inheritance import UnitClosure

_SUFFIX = ".survey"


def _pack(survey: SourceSurvey) -> bytes:
    """Return a survey as compressed JSON. zlib's checksum shows damage."""
    values = [
        survey.units,
        [list(map(str, closure)) for closure in survey.closures],
        list(map(sorted, survey.public_fields)),
        sorted(survey.withheld_fields),
        survey.withheld_texts,
        {question_id: vars(question) for question_id, question in survey.questions.items()},
    ]
    return zlib.compress(json.dumps(values).encode("ascii"), 1)


def _unpack(packed: bytes) -> SourceSurvey:
    with without_garbage_collection():
        units, closures, public_fields, withheld_fields, texts, questions = json.loads(
            zlib.decompress(packed)
        )
        for question in questions.values():
            question["examples"] = {
                text: DoubtExample(*values) for text, values in question["examples"].items()
            }
        return SourceSurvey(
            list(map(SurveyedUnit._make, units)),
            [UnitClosure(*map(date.fromisoformat, days)) for days in closures],
            list(map(set, public_fields)),
            set(withheld_fields),
            texts,
            {question_id: SurveyedQuestion(**values) for question_id, values in questions.items()},
        )


def read_survey(path: Path) -> SourceSurvey | None:
    """Return the survey in a file, or None if the file is missing, damaged or of another form."""
    try:
        return _unpack(path.read_bytes())
    except (OSError, zlib.error, ValueError, TypeError, KeyError):
        return None


def _is_sound(path: Path) -> bool:
    try:
        return bool(zlib.decompress(path.read_bytes()))
    except (OSError, zlib.error):
        return False


def _make_packed_survey(graph: SourceGraph) -> bytes:
    return _pack(survey_source(graph))


def survey_folder(catalogue: Catalogue) -> Path:
    return catalogue.cache / "access"


class Surveys:
    """The surveys of a catalogue's sources in one state. Each is made when it is first needed."""

    def __init__(
        self, catalogue: Catalogue, graphs: Iterable[SourceGraph], progress: ProgressReporter
    ) -> None:
        self._folder = survey_folder(catalogue)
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
        graphs = [self._graphs[key] for key in keys if key in self._graphs and not self._path(key).exists()]
        if not graphs:
            return
        results = parallel_map(_make_packed_survey, graphs, sum(graph.units for graph in graphs))
        for graph, packed in zip(
            graphs, self._progress(results, tr("Reading access"), len(graphs)), strict=True
        ):
            with replace_file(self._path(graph.key)) as stream:
                stream.write(packed)

    def keep(self, key: str) -> None:
        """See that a source's survey can still be read once its file in holdings/ has been replaced."""
        if key in self._graphs and not _is_sound(self._path(key)):
            self._path(key).unlink(missing_ok=True)
            self.prepare([key])

    def graph(self, key: str) -> SourceGraph:
        return self._graphs[key]

    def read(self, key: str) -> SourceSurvey:
        """Return a source's survey. That of a source which does not exist in this state is empty."""
        if key not in self._graphs:
            return SourceSurvey()
        if survey := read_survey(self._path(key)):
            return survey
        return _unpack(_make_packed_survey(self._graphs[key]))

    def read_each(self, keys: Iterable[str]) -> Iterator[tuple[str, SourceSurvey]]:
        """Yield the key and the survey of each of these sources. Missing surveys are made side by side."""
        keys = list(keys)
        self.prepare(keys)
        return ((key, self.read(key)) for key in keys)


def delete_other_surveys(catalogue: Catalogue, needed: Collection[str]) -> None:
    """Delete the surveys whose file names are not among `needed`. The caller holds the catalogue's lock."""
    for path in survey_folder(catalogue).glob(f"*{_SUFFIX}"):
        if path.name not in needed:
            with suppress(OSError):
                path.unlink()
