"""Damage to what cannot be made again is named, with the way out, and `verify` finds all of it."""

import gzip
import os
import shutil

import pytest

from faszikel.catalogue import holdings

COMMANDS = [("list",), ("query", "fonds"), ("check",), ("export", "rdf", "-o", "out"), ("load", "b.csv")]
DAMAGE = {
    "emptied": lambda content: b"",
    "cut": lambda content: content[:-20],
    "flipped": lambda content: content[:300] + bytes([content[300] ^ 4]) + content[301:],
    "unpacked": gzip.decompress,
    "cut and packed again": lambda content: gzip.compress(gzip.decompress(content)[:-50]),
    "something else": lambda content: gzip.compress(b"Dear colleague,\n\n"),
}


def rot(path):
    """As a disk does it: neither size nor time changes."""
    status = path.stat()
    path.write_bytes(DAMAGE["flipped"](path.read_bytes()))
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_source_is_named_and_the_way_out_works(site, damage):
    path, before = site.file_of("a.csv"), site.graph()
    key = path.name.partition(".")[0]
    path.write_bytes(DAMAGE[damage](path.read_bytes()))
    for said in [site("verify", status=1).stdout, *(site(*words, status=2).stderr for words in COMMANDS)]:
        assert f"{path}: The file is damaged" in said and f"faszikel remove {key}" in said
    site("remove", key)
    site("load", "a.csv")
    assert site.graph() == before


def test_a_garbled_block_before_the_checksum_is_put_down_to_the_file(site, monkeypatch):
    path = site.file_of("a.csv")
    content = gzip.decompress(path.read_bytes())
    garbled = gzip.compress(content.replace(b'"isadg"', b'"is\\u"', 1))
    path.write_bytes(garbled[:-8] + gzip.compress(content)[-8:])
    monkeypatch.setattr(holdings, "_CHUNK_BYTES", 512)
    assert f"{path}: The file is damaged" in site("list", status=2).stderr


def test_a_server_refuses_while_a_source_is_damaged_and_lets_it_be_removed(site):
    client, path = site.serve(), site.file_of("a.csv")
    path.unlink()
    path.write_bytes(b"?")
    assert client.get("/names").status_code == 503
    assert str(path) in str(site.notices[-1])
    site("remove", path.name.partition(".")[0])
    assert not site.shows(client)


@pytest.mark.parametrize(
    ("name", "line", "command"),
    [
        ("entities.jsonl", b'{"id": "d1", "when', ("query", "fonds")),
        ("entities.jsonl", b"[]", ("gnd", "history")),
        ("entities.jsonl", b"\0\0\xff", ("gnd", "link", "--offline")),
        ("gnd-records.jsonl", b'{"id": 5}', ("query", "fonds")),
        ("gnd-records.jsonl", b'{"id": "1", "related": [3]}', ("check",)),
        ("waivers.tsv", b"rule\tkey", ("waive", "--list")),
        ("baseline.tsv", b"\0\0\0", ("waive", "--list")),
    ],
)
def test_a_damaged_decision_is_named_with_its_line(site, name, line, command):
    path = site.folder / "decisions" / name
    path.write_bytes(b"\n" + line + b"\n")
    for said in (site("verify", status=1).stdout, site(*command, status=2).stderr):
        assert f"{path}, line 2: " in said and "delete" in said
    path.write_bytes(b"")
    site("verify", "--keep-cache")


def test_verify_names_every_damaged_file_and_changes_none(site):
    paths = list((site.folder / "holdings").iterdir())
    for path in paths:
        rot(path)
    for name in (
        "entities.jsonl",
        "waivers.tsv",
        "offered/public-oai_dc.txt",
        "deliveries/ead-ddb-public.tsv",
    ):
        paths.append(site.folder / "decisions" / name)
        paths[-1].parent.mkdir(exist_ok=True)
        paths[-1].write_bytes(b"\0" * 40)
    paths.append(site.folder / "faszikel.toml")
    paths[-1].write_bytes(paths[-1].read_bytes() + b"[gnd]\nlobit = 1\n")
    before = [path.read_bytes() for path in paths]
    lines = site("verify", status=1).stdout.splitlines()
    assert [sum(line.startswith(str(path)) for line in lines) for path in paths] == [1] * len(paths)
    assert [path.read_bytes() for path in paths] == before


def test_two_damaged_sources_can_be_removed_under_a_server(site):
    client, paths = site.serve(), list((site.folder / "holdings").iterdir())
    for path in paths:
        path.write_bytes(b"?")
    assert str(paths[1]) in site("remove", paths[0].name.partition(".")[0], status=None).stderr
    site("remove", paths[1].name.partition(".")[0])
    assert not site.holdings() and not site.shows(client)


def test_verify_names_a_profile_that_is_damaged_or_gone(site):
    own = site.folder / "own"
    own.mkdir()
    (own / "profile.toml").write_text('extends = "isadg"\n', encoding="utf-8")
    site("load", "a.csv", "--profile", own)
    # A process reads the profile in one place only once.
    site.folder = site.folder.rename(site.root / "moved")
    own = site.folder / "own"
    (own / "visibility.toml").write_text("[", encoding="utf-8")
    assert "visibility.toml" in site("verify", status=1).stdout
    shutil.rmtree(own)
    assert "own" in site("verify", status=1).stdout
    assert "own" in site("query", "fonds", status=2).stderr


def test_a_newer_format_is_refused_and_left_alone(site):
    def files():
        return {path: path.stat().st_mtime_ns for path in site.folder.rglob("*")}

    client, settings = site.serve(), site.folder / "faszikel.toml"
    settings.write_bytes(settings.read_bytes().replace(b"format = 2", b"format = 3\nnew_setting = [1]"))
    before = files()
    for words in [*COMMANDS, ("verify",), ("remove", "a.csv"), ("gnd", "link", "--offline")]:
        assert "has format 3" in site(*words, status=2).stderr
    assert client.get("/names").status_code == 503
    assert files() == before
