"""One fingerprint covers the whole package, so that no cache outlives a change to it."""

import subprocess
import sys
from pathlib import Path

from faszikel.core import software


def files_in(folder):
    return sorted(path for path in folder.rglob("*") if path.is_file())


def test_a_checkout_lists_every_file_that_is_installed(installed):
    assert set(software.package_files()) == {p.relative_to(installed).as_posix() for p in files_in(installed)}


def test_a_checkout_and_an_installation_have_the_same_fingerprint(installed):
    script = f"import {software.__name__} as module; print(module.__file__, module.software_fingerprint())"
    command = [sys.executable, "-S", "-c", script]
    printed = subprocess.run(command, cwd=installed.parent, capture_output=True, encoding="utf-8", check=True)
    file, fingerprint = printed.stdout.rsplit(maxsplit=1)
    assert Path(file).is_relative_to(installed)
    assert fingerprint == software.software_fingerprint.__wrapped__()


def test_a_change_to_any_kind_of_file_in_any_folder_changes_the_fingerprint(installed, monkeypatch):
    monkeypatch.setattr(software, "_package_folders", lambda: {"": installed})
    fingerprint = software.software_fingerprint.__wrapped__
    examples = {(path.parent, path.suffix): path for path in files_in(installed)}.values()
    seen = {fingerprint()}
    for path in examples:
        path.write_bytes(path.read_bytes() + b" ")
        seen.add(fingerprint())
    (installed / "cli.py").rename(installed / "clj.py")
    seen.add(fingerprint())
    assert len(seen) == len(examples) + 2
