"""Which graphs a catalogue has published. It is kept in decisions/: a forgotten graph would never be withdrawn."""

import json
import uuid
from dataclasses import asdict, dataclass, field
from pathlib import Path

from pyoxigraph import NamedNode

from faszikel.catalogue.folder import Catalogue
from faszikel.core.atomic_write import replace_file
from faszikel.core.errors import FaszikelError, InputError


@dataclass
class PublishedGraphs:
    # The default name follows from no setting, so that no change of one leaves a graph behind.
    own: str = field(default_factory=lambda: uuid.uuid4().urn)
    published: dict[str, list[str]] = field(default_factory=dict)  # by the address that takes updates


def _file(catalogue: Catalogue) -> Path:
    return catalogue.decisions / "published.json"


def checked_name(name: str) -> str:
    try:
        return NamedNode(name).value
    except ValueError:
        raise FaszikelError("A graph's name is a full IRI, such as https://archive.example/graph.") from None


def read_graphs(catalogue: Catalogue) -> PublishedGraphs:
    try:
        stated = json.loads(_file(catalogue).read_bytes())
        published = {url: list(map(checked_name, names)) for url, names in stated["published"].items()}
        return PublishedGraphs(checked_name(stated["own"]), published)
    except FileNotFoundError:
        return PublishedGraphs()
    except (ValueError, LookupError, TypeError, AttributeError, FaszikelError):
        raise InputError(
            _file(catalogue),
            "The file is damaged. Restore it from a backup, or delete it and publish with --graph NAME --replace.",
        ) from None


def note_graph(catalogue: Catalogue, url: str, name: str | None, published: bool) -> str:
    """Returns the graph's name, which is the catalogue's own if none is given."""
    with catalogue.writing():
        graphs = read_graphs(catalogue)
        name, before = name or graphs.own, set(graphs.published.pop(url, ()))
        if now := before | {name} if published else before - {name}:
            graphs.published[url] = sorted(now)
        with replace_file(_file(catalogue)) as stream:
            stream.write(f"{json.dumps(asdict(graphs), indent=2, sort_keys=True)}\n".encode("ascii"))
    return name
