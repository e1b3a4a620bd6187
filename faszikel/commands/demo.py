"""`faszikel demo`."""

import shlex
import shutil
from pathlib import Path

import click

from faszikel import examples
from faszikel.commands._shared import echo
from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import (
    Text,
    join_texts,
    tr,
)

_NAME = "Stadtarchiv Musterau (erfunden)"
_EXAMPLES = Path(examples.__file__).parent

# What each step shows, its arguments, and its expected exit status.
_STEPS = (
    (tr("Load EAD, tables and authority records."), ["load", "files"], 0),
    (tr("Check them. The faults are deliberate."), ["check"], 1),
    (tr("Read a GND dump. Its records are invented too."), ["gnd", "import", "gnd/musterau.ttl"], 0),
    (tr("Link names to it, where the evidence is strong."), ["gnd", "link", "--offline"], 0),
    (tr("List the fonds that the public sees."), ["query", "fonds"], 0),
    (
        tr("Count the files on schools, by provenance."),
        ["query", "files-by-provenance", "--set", "word=Schul"],
        0,
    ),
    (tr("Find what an office and its predecessors left."), ["query", "body-and-predecessors"], 0),
    (tr("See how many names are linked."), ["query", "names-linked"], 0),
    (tr("See why a file is closed."), ["explain", "A 3/4"], 0),
)


def _run(title: Text, arguments: list[str], expected: int = 0) -> None:
    """Print a step's title and command line, and run the command."""
    echo(join_texts("", ["\n# ", title]))
    click.secho(f"$ faszikel {shlex.join(arguments)}", bold=True)
    root = click.get_current_context().find_root().command
    status = root.main(arguments, "faszikel", standalone_mode=False) or 0
    if status not in (0, expected):
        raise FaszikelError(tr("The demo stopped at this step."))


def _prepare(folder: Path) -> None:
    """Make the demo's catalogue and copy its files. Refuse a folder that is neither empty nor an earlier demo."""
    from faszikel.catalogue.folder import Catalogue
    from faszikel.catalogue.settings import SETTINGS_FILE

    if not folder.exists() or not any(folder.iterdir()):
        settings = ["--name", _NAME, "--isil", "DE-0000", "--state", "Bayern"]
        _run(tr("Make a catalogue."), ["init", str(folder), *settings])
    elif not (folder / SETTINGS_FILE).exists() or Catalogue(folder).settings.name != _NAME:
        raise FaszikelError(
            tr("{folder} holds something else. Name an empty or new folder for the demo.", folder=folder)
        )
    for origin, name in (("demo", "files"), ("gnd", "gnd")):
        for source in (_EXAMPLES / origin).rglob("*"):
            target = folder / name / source.relative_to(_EXAMPLES / origin)
            # A file that is there may have been mended, to see the findings go away.
            if source.suffix in (".xml", ".csv", ".ttl") and not target.exists():
                target.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(source, target)


@click.command()
@click.argument(
    "folder", metavar="[DIR]", default="faszikel-demo", type=click.Path(file_okay=False, path_type=Path)
)
@click.option("--serve", is_flag=True, help="End by serving the demo to the browser.")
@click.option("--port", type=click.IntRange(0, 65535), default=8000, show_default=True, help="For --serve.")
def command(folder: Path, serve: bool, port: int) -> None:
    """Try Faszikel on a small invented archive, in DIR or else in ./faszikel-demo. It needs no network."""
    _prepare(folder)
    here = ["-C", str(folder)]
    for title, arguments, expected in _STEPS:
        _run(title, [*here, *arguments], expected)
    if serve:
        _run(tr("Browse it."), [*here, "serve", "--port", str(port)])
    else:
        click.echo()
        echo(tr("To browse it: faszikel {options} serve", options=shlex.join(here)))
