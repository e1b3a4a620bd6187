"""`faszikel demo`."""

import shlex
import shutil
from pathlib import Path

import click

from faszikel import examples
from faszikel.core.errors import FaszikelError

_NAME = "Stadtarchiv Musterau (erfunden)"
_EXAMPLES = Path(examples.__file__).parent

# What each step shows, its arguments, and the exit status with which it goes well.
_STEPS = (
    ("Load EAD, tables and authority records.", ["load", "files"], 0),
    ("Check them. The faults are deliberate.", ["check"], 1),
    ("Read a GND dump. Its records are invented too.", ["gnd", "import", "gnd/musterau.ttl"], 0),
    ("Link names to it, where the evidence is strong.", ["gnd", "link", "--offline"], 0),
    ("List the fonds that the public sees.", ["query", "fonds"], 0),
    (
        "Count the files on schools, by provenance.",
        ["query", "files-by-provenance", "--set", "word=Schul"],
        0,
    ),
    ("Find what an office and its predecessors left.", ["query", "body-and-predecessors"], 0),
    ("See how many names are linked.", ["query", "names-linked"], 0),
    ("See why a file is closed.", ["explain", "A 3/4"], 0),
)


def _run(title: str, arguments: list[str], expected: int = 0) -> None:
    click.echo(f"\n# {title}")
    click.secho(f"$ faszikel {shlex.join(arguments)}", bold=True)
    root = click.get_current_context().find_root().command
    if (root.main(arguments, "faszikel", standalone_mode=False) or 0) not in (0, expected):
        raise FaszikelError("The demo stopped at this step.")


def _prepare(folder: Path) -> None:
    """A folder that is anything but empty or an earlier demo is left alone."""
    from faszikel.catalogue.folder import Catalogue
    from faszikel.catalogue.settings import SETTINGS_FILE

    if not folder.exists() or not any(folder.iterdir()):
        settings = ["--name", _NAME, "--isil", "DE-0000", "--state", "Bayern"]
        _run("Make a catalogue.", ["init", str(folder), *settings])
    elif not (folder / SETTINGS_FILE).exists() or Catalogue(folder).settings.name != _NAME:
        raise FaszikelError(f"{folder} holds something else. Name an empty or new folder for the demo.")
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
        _run("Browse it.", [*here, "serve", "--port", str(port)])
    else:
        click.echo(f"\nTo browse it: faszikel {shlex.join(here)} serve")
