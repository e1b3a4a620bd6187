"""Loading and checking with a real Dask scheduler and workers, each a process of its own on loopback."""

import json
import os
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import psutil
import pytest

from faszikel.catalogue.cluster import client, worker_checks
from faszikel.catalogue.folder import Catalogue
from faszikel.core import parallel
from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import in_language
from faszikel.core.parallel import parallel_map

# Runs in every Python process of the workers. It logs the databases that they open, and while the file "hold"
# exists it stops the first process that has staged a source.
SPY = """
import os, sys, time
from pathlib import Path

here = Path(__file__).parent

def spy(event, arguments):
    if event == "sqlite3.connect":
        with open(here / "databases", "a", encoding="utf-8") as log:
            print(arguments[0], file=log)
    if event == "os.rename" and str(arguments[1]).endswith(".draft"):
        try:
            (here / "hold").rename(here / f"held-{os.getpid()}")
        except FileNotFoundError:
            return
        time.sleep(100)

sys.addaudithook(spy)
"""
LOOPBACK = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"


def eventually(find):
    for _ in range(1200):
        if found := find():
            return found
        time.sleep(0.05)
    pytest.fail("waited in vain")


class Cluster:
    def __init__(self, folder):
        self.folder, self.processes = folder, []
        (folder / "sitecustomize.py").write_text(SPY, "utf-8")

    def _start(self, program, *options):
        search = os.pathsep.join(filter(None, [str(self.folder), os.environ.get("PYTHONPATH")]))
        with (self.folder / "log").open("ab") as log:
            self.processes.append(
                subprocess.Popen(
                    [sys.executable, "-m", f"distributed.cli.dask_{program}", *LOOPBACK, *options],
                    cwd=self.folder,
                    env=os.environ | {"PYTHONPATH": search, "DASK_TEMPORARY_DIRECTORY": str(self.folder)},
                    stdout=log,
                    stderr=log,
                )
            )

    def start(self, workers):
        file = self.folder / "scheduler.json"
        self._start("scheduler", "--port", "0", "--scheduler-file", file)
        eventually(lambda: file.exists() and file.read_bytes().endswith(b"}"))
        self.address = json.loads(file.read_bytes())["address"]
        for _ in range(workers):
            self._start("worker", self.address, "--nthreads", "1", "--no-nanny")
        eventually(lambda: (self.folder / "log").read_bytes().count(b"Registered to") == workers)
        return self

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in self.processes:
            process.kill()
            process.wait()


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with Cluster(tmp_path_factory.mktemp("cluster")) as cluster:
        yield cluster.start(workers=2)


@pytest.fixture
def local(archive, tmp_path, run):
    return type(archive)(tmp_path / "local", run)


def units(*numbers):
    return "".join(
        f'<c level="file" id="u{n}"><did><unitid>X {n % 5}</unitid><unittitle>Akte {n}</unittitle>'
        f"<unitdate>1950-194{n % 3}</unitdate></did></c>"
        for n in numbers
    )


@pytest.fixture
def files(ead, tmp_path):
    (tmp_path / "files").mkdir()
    for n in range(6):
        ead(units(2 * n, 2 * n + 1), name=f"files/{n}.xml", code=f"A {n}", eadid=f"aid{n}")
    return Path("..", "files")


def holdings(archive):
    return {path.name: path.read_bytes() for path in (archive.folder / "holdings").iterdir()}


def run_both_ways(archive, local, cluster, *command):
    """Run a command on the cluster and locally, assert that the results are equal, and return the first."""
    there = archive(*command, "--scheduler", cluster.address, status=None)
    here = local(*command, status=None)
    assert (there.exit_code, there.stdout, there.stderr) == (here.exit_code, here.stdout, here.stderr)
    assert holdings(archive) == holdings(local)
    return there


def test_load_and_check_give_what_they_give_locally(archive, local, cluster, files, ead, tmp_path):
    (tmp_path / "files" / "broken.xml").write_text("<ead>", "utf-8")
    ead(units(0, 1), name="files/copy.xml", code="A 0", eadid="aid0")
    assert "broken.xml" in run_both_ways(archive, local, cluster, "load", files).stderr
    assert len(holdings(archive)) == 7
    assert (
        "reference-used-elsewhere"
        in run_both_ways(archive, local, cluster, "check", "--format", "json").stdout
    )
    assert json.loads(run_both_ways(archive, local, cluster, "check", files, "--format", "json").stdout)[
        "findings"
    ]
    assert not list(archive.folder.glob("cache/cluster/*"))
    # A write-ahead log is not safe across machines.
    opened = (cluster.folder / "databases").read_text("utf-8").splitlines()
    assert opened and all(name.endswith("?immutable=1") for name in opened)


def test_files_of_one_load_that_affect_each_other_load_as_they_do_locally(
    archive, local, cluster, table, ead
):
    def sheet(name, *numbers):
        rows = (
            {"UUID": f"00000000-0000-4000-8000-{n:012}", "Signatur": f"{name} {n}", "Titel": "Akte"}
            for n in numbers
        )
        return table(*rows, name=f"{name}.csv")

    for catalogue in (archive, local):
        catalogue("load", sheet("a", 1, 2, 3, 4), sheet("b", 5, 6, 7))
    moved = sheet("a", 1, 2, 3), sheet("b", 4, 5, 6, 7)
    whole, extract = ead(units(*range(50))), ead(units(1), name="extract.xml")
    messages = run_both_ways(archive, local, cluster, "load", *moved, whole, extract).stderr
    assert "IRIs of their own" not in messages and "lacks 49" in messages


@pytest.mark.parametrize("chosen_by", ["locale", "option"])
def test_errors_and_notices_from_workers_are_german(
    chosen_by, archive, local, cluster, files, table, tmp_path, monkeypatch
):
    monkeypatch.setattr(parallel, "MIN_UNITS_FOR_WORKERS", 0)  # so the local run has workers too
    monkeypatch.setenv("FASZIKEL_JOBS", "2")
    monkeypatch.setenv("LANGUAGE", "de_DE" if chosen_by == "locale" else "en")
    option = ["--lang", "de"] if chosen_by == "option" else []
    (tmp_path / "files" / "broken.xml").write_text("<ead>", "utf-8")
    table({"Signatur": "B 1", "Titel": "Akte", "Zeug": "x"}, name="files/list.csv")
    messages = run_both_ways(archive, local, cluster, "load", files, *option).stderr
    assert "broken.xml, Zeile 1: " in messages
    assert "list.csv: Die Spalten wurden so gelesen" in messages


def test_workers_do_not_keep_a_profile_that_has_changed(archive, local, cluster, table, tmp_path):
    (profile := tmp_path / "own").mkdir()
    file = table({"Signatur": "A 1", "Titel": "Akte", "Zeug": "Geheimtipp"})
    for field in ("scopeAndContent", "internalNote"):
        (profile / "profile.toml").write_text(f'extends = "isadg"\n[headings]\nZeug = "{field}"\n', "utf-8")
        command = "-C", archive.folder, "load", file, "--profile", profile, "--scheduler", cluster.address
        subprocess.run([sys.executable, "-m", "faszikel", *command], check=True, capture_output=True)
        assert ("Geheim" in "".join(archive.graph())) == (field == "scopeAndContent")


def test_a_task_that_ends_every_process_is_given_up(cluster):
    with client.on_cluster(cluster.address, print), pytest.raises(FaszikelError, match="lack of memory"):
        list(parallel_map(os._exit, [1], 1))


def test_a_worker_with_other_code_is_refused(archive, cluster, files, monkeypatch):
    software = worker_checks._installed_versions() | {"Faszikel": "build 0"}
    monkeypatch.setattr(worker_checks, "_installed_versions", lambda: software)
    messages = archive("load", files, "--scheduler", cluster.address, status=2).stderr
    assert "but this machine has build 0. Install the same on both." in messages
    german = archive("load", files, "--scheduler", cluster.address, "--lang", "de", status=2).stderr
    assert f"Der Worker auf {socket.gethostname()} hat Faszikel build " in german
    assert holdings(archive) == {}


def test_a_worker_must_see_what_the_command_sees(archive, ead, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    find_unmet = worker_checks.find_unmet_requirement
    with worker_checks.prepare_requirements(Catalogue(archive.folder), [ead()], []) as requirements:
        assert find_unmet(requirements) is None
        assert "see the profile" in str(find_unmet(replace(requirements, profiles={str(tmp_path): "0"})))
        ead(title="Another file of that name")
        assert "aid.xml as this machine does" in str(find_unmet(requirements))
    assert f"does not see the catalogue {archive.folder}" in str(find_unmet(requirements))
    assert "gemeinsames Dateisystem" in in_language(find_unmet(requirements), "de")


def test_losing_one_worker_then_all_then_the_scheduler(archive, local, files, tmp_path, monkeypatch):
    (folder := tmp_path / "cluster").mkdir()
    with ThreadPoolExecutor(1) as background, Cluster(folder) as cluster:
        scheduler, *workers = cluster.start(workers=2).processes

        def kill_in_mid_task():
            task = psutil.Process(int(eventually(lambda: list(folder.glob("held-*")))[0].name[5:]))
            assert list(archive.folder.glob("holdings/.*.unfinished"))
            [worker] = [worker for worker in workers if worker.pid in {above.pid for above in task.parents()}]
            worker.kill()
            eventually(lambda: not task.is_running() or task.status() == psutil.STATUS_ZOMBIE)

        (folder / "hold").touch()
        killing = background.submit(kill_in_mid_task)
        run_both_ways(archive, local, cluster, "load", files)
        killing.result()
        assert len(holdings(archive)) == 6

        for worker in workers:
            worker.kill()
            worker.wait()
        monkeypatch.setattr(client, "WAIT_FOR_WORKER_SECONDS", 0)
        assert "has no workers" in archive("check", "--scheduler", cluster.address, status=2).stderr
        german = archive("check", "--scheduler", cluster.address, "--lang", "de", status=2).stderr
        assert "Faszikel wartet darauf" in german and "hat keine Worker" in german

        monkeypatch.setattr(client, "WAIT_FOR_WORKER_SECONDS", 100)
        monkeypatch.setattr(client, "_CONNECT_SECONDS", 2)
        with (
            pytest.raises(FaszikelError, match="was lost"),
            client.on_cluster(cluster.address, lambda _: scheduler.kill()),
        ):
            list(parallel_map(abs, [1], 1))


def test_a_missing_scheduler_and_missing_dask_are_explained(archive, monkeypatch):
    monkeypatch.setattr(client, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as not_listening:
        not_listening.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{not_listening.getsockname()[1]}"
        for wrong in (address, ""):
            assert "No Dask scheduler answers" in archive("check", "--scheduler", wrong, status=2).stderr
        assert "die Adresse ist leer" in archive("check", "--scheduler", "", "--lang", "de", status=2).stderr
        assert (
            "keine Verbindung nach"
            in archive("check", "--scheduler", address, "--lang", "de", status=2).stderr
        )
        monkeypatch.setitem(sys.modules, "distributed", None)
        assert "pip install distributed" in archive("check", "--scheduler", address, status=2).stderr
