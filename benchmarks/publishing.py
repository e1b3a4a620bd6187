"""Publishing to an Oxigraph server on this machine: everything, one changed finding aid, and no change."""

import argparse
import socket
import subprocess
import sysconfig
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from benchmarks.generate import write_archive
from benchmarks.measure import FASZIKEL, PYTHON, report, run

_DUMP = """
import sys
from pyoxigraph import DefaultGraph, RdfFormat, Store
Store.read_only(sys.argv[1]).dump(sys.stdout.buffer, RdfFormat.N_TRIPLES, from_graph=DefaultGraph())
"""


@contextmanager
def _server(folder: Path) -> Iterator[str]:
    with socket.create_server(("127.0.0.1", 0)) as free:
        address = f"127.0.0.1:{free.getsockname()[1]}"
    command = [Path(sysconfig.get_path("scripts")) / "oxigraph", "serve", "-l", folder, "--bind", address]
    with subprocess.Popen(command, stderr=subprocess.PIPE) as server:
        try:
            assert server.stderr and b"Listening" in server.stderr.readline()
            yield f"http://{address}"
        finally:
            server.kill()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--units", type=int, default=100_000)
    units = parser.parse_args().units
    with tempfile.TemporaryDirectory() as scratch, _server(Path(scratch, "server")) as url:
        catalogue = Path(scratch, "catalogue")
        faszikel = (*FASZIKEL, "-C", catalogue)
        files = write_archive(Path(scratch, "files"), units, max(1, units // 500))
        run(*FASZIKEL, "init", catalogue)
        run(*faszikel, "load", files[0].parent)
        run(*faszikel, "query", "ASK {}")
        dump = run(*PYTHON, "-c", _DUMP, next(catalogue.glob("cache/views/public/*/store")))
        whole = run(*faszikel, "publish", url)
        report(f"publish {units:,} units", whole, "dumping the view's store", dump)
        for options in ([], ["--quick"]):
            name = " ".join(["publish", *options])
            text = files[0].read_text("utf-8")
            files[0].write_text(text.replace("</unittitle>", " neu</unittitle>"), "utf-8")
            run(*faszikel, "load", files[0])
            run(*faszikel, "query", "ASK {}")
            for what in ("one finding aid with new titles", "no change"):
                report(f"{name}, {what}", run(*faszikel, "publish", url, *options), "everything", whole)


if __name__ == "__main__":
    main()
