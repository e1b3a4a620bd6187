"""Records which graphs a catalogue has published.

The record is in decisions/ and not in cache/, because a forgotten graph would never be withdrawn.
"""

import json
import uuid
from dataclasses import asdict, dataclass, field
from pathlib import Path

from pyoxigraph import NamedNode

from faszikel.catalogue.folder import Catalogue
from faszikel.core.atomic_write import replace_file
from faszikel.core.errors import FaszikelError, InputError
from faszikel.core.i18n import tr


@dataclass
class PublishedGraphs:
    # The name of the catalogue's default graph. It depends on no setting, so changing one leaves no graph behind.
    own: str = field(default_factory=lambda: uuid.uuid4().urn)
    published: dict[str, list[str]] = field(default_factory=dict)  # by the address that takes updates


def _graphs_file(catalogue: Catalogue) -> Path:
    return catalogue.decisions / "published.json"


def check_graph_name(name: str) -> str:
    try:
        return NamedNode(name).value
    except ValueError:
        raise FaszikelError(
            tr("A graph's name is a full IRI, such as https://archive.example/graph.")
        ) from None


def read_graphs(catalogue: Catalogue) -> PublishedGraphs:
    try:
        stated = json.loads(_graphs_file(catalogue).read_bytes())
        published = {url: list(map(check_graph_name, names)) for url, names in stated["published"].items()}
        return PublishedGraphs(check_graph_name(stated["own"]), published)
    except FileNotFoundError:
        return PublishedGraphs()
    except (ValueError, LookupError, TypeError, AttributeError, FaszikelError):
        raise InputError(
            _graphs_file(catalogue),
            tr(
                "The file is damaged. Restore it from a backup, or delete it and publish with --graph NAME --replace."
            ),
        ) from None


def record_graph(catalogue: Catalogue, url: str, name: str | None, published: bool) -> str:
    """Record that a graph is published or withdrawn. Return its name, which by default is the catalogue's own."""
    with catalogue.writing():
        graphs = read_graphs(catalogue)
        name = name or graphs.own
        names = set(graphs.published.pop(url, ())) - {name}
        if published:
            names.add(name)
        if names:
            graphs.published[url] = sorted(names)
        with replace_file(_graphs_file(catalogue)) as stream:
            stream.write(f"{json.dumps(asdict(graphs), indent=2, sort_keys=True)}\n".encode("ascii"))
    return name
