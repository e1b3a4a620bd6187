"""Several commands at once, and real kills."""

import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.views.view import open_view
from faszikel.sparql.exports.folder import write_files
from faszikel.sparql.exports.job import ExportFile, ExportJob


def start(site, *words):
    command = [sys.executable, "-m", "faszikel", "-C", str(site.folder), *words]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, encoding="utf-8")


def test_writers_take_turns(site):
    site.revise()
    site.save()
    commands = [("load", "a.csv"), ("load", "b.csv"), ("load", "a.csv", "b.csv"), ("verify",)]
    site(*commands[2])
    expected = site.holdings(), site.graph()
    site.restore()
    client = site.serve()
    with Catalogue(site.folder).writing():
        writers = [start(site, *words) for words in commands]
        for writer in writers:
            assert "Waiting for another command" in writer.stderr.readline()
    while any(writer.poll() is None for writer in writers):
        assert client.get("/names").status_code == 200
        threading.Event().wait(0.1)
    said = [writer.communicate() for writer in writers]
    assert [writer.returncode for writer in writers] == [0] * len(commands), said
    assert not site.shows(client)
    assert (site.holdings(), site.graph()) == expected


def test_after_a_killed_load_a_server_does_not_take_the_next_writer_for_it(site, suffer):
    site.revise()
    site.save()
    arguments = ["-C", site.folder, "load", "a.csv"]
    site.serve()
    steps = suffer("kill", 0, arguments)[1]
    after = next(
        n for n, step in enumerate(steps, 2) if step.startswith("os.rename") and step.endswith(".draft")
    )
    site.restore()
    client, waits = site.serve(), threading.Event()
    site.apps[-1].extensions["faszikel"].catalogue.notify = lambda text: waits.set()
    suffer("kill", after, arguments)
    with ThreadPoolExecutor(1) as pool:
        with Catalogue(site.folder).writing():
            shown = pool.submit(site.shows, client)
            shown.add_done_callback(lambda _: waits.set())
            assert waits.wait(60)
        assert not shown.result()


def test_an_export_leaves_the_stage_of_a_running_one_alone(site):
    def files():
        yield ExportFile("first.txt", b"1")
        site("export", "beacon", "-o", "out")
        yield ExportFile("second.txt", b"2")

    with open_view(Catalogue(site.folder), "public") as view:
        written = write_files(files(), ExportJob(view), site.folder / "out")
    assert [path.read_bytes() for path in written] == [b"1", b"2"]


def test_workers_end_with_a_killed_command():
    script = (
        "import time; from faszikel.core.parallel import parallel_map\n"
        "for _ in parallel_map(time.sleep, [0, 90, 90], 10**6): print(flush=True)"
    )
    environment = os.environ | {"FASZIKEL_JOBS": "2"}
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, env=environment) as command:
        command.stdout.readline()
        workers = psutil.Process(command.pid).children(recursive=True)
        command.kill()
        with ThreadPoolExecutor(1) as pool:
            # Each of them holds the pipe open.
            ended = pool.submit(command.stdout.read)
            try:
                ended.result(30)
            except TimeoutError:
                for worker in workers:
                    worker.kill()
                pytest.fail("The workers outlived their command.")
    assert len(workers) >= 2
