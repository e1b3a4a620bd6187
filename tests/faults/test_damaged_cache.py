"""Whatever becomes of a file in cache/, commands and pages are right, or they name the way out."""

import re
import shutil

import pytest

from faszikel.catalogue.holdings import read_blocks


def flipped(content):
    middle = len(content) // 2
    return content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1 :]


DAMAGE = {
    "emptied": lambda content: b"",
    "cut": lambda content: content[: len(content) * 3 // 4],
    "overwritten": lambda content: b"\xa5" * len(content),
    "hole": lambda content: (
        content[: len(content) // 4] + bytes(len(content) // 2) + content[-(len(content) // 4) :]
    ),
    "flipped": flipped,
    "deleted": None,
}
# Each kind of file, with the damage that is always tried.
KINDS = {
    "inventory-*.sqlite": ["hole"],
    "views/public/current": ["flipped"],
    "views/public/settlement.sqlite": ["hole"],
    "views/public/shares/*": ["emptied", "deleted"],
    "views/public/snapshot-*/contents": ["flipped"],
    "views/public/snapshot-*/store/*.sst": ["hole"],
    "views/public/snapshot-*/store/MANIFEST-*": ["cut"],
    "views/public/snapshot-*/store/[CIO]*": ["overwritten"],
    "views/public/index-*/*.json": ["cut"],
    "views/public/index-*/*.[itsfp]*": ["flipped"],
    "views/public/harvest/*.sqlite": ["hole"],
    "check/*": ["flipped"],
    "named/*": ["flipped"],
    "gnd/index.sqlite": ["hole"],
    "gnd/cases.sqlite": ["overwritten"],
}


def spoil(paths, damage):
    assert paths
    for path in paths:
        content = path.read_bytes()
        path.unlink()  # a store's files are hard links
        if DAMAGE[damage]:
            path.write_bytes(DAMAGE[damage](content))


def answer(site, *command):
    """Its output, if need be after following its advice."""
    result = site(*command, status=None)
    if result.exit_code == 2:
        assert "faszikel verify" in result.stderr.splitlines()[-1]
        site("verify")
        result = site(*command, status=None)
    assert result.exit_code in (0, 1), result.output
    return sorted(result.stdout.splitlines())


def shown(site):
    """A harvester may be asked to come again, once."""
    client = site.serve()
    assert client.get("/oai?verb=ListIdentifiers&metadataPrefix=oai_dc").status_code in (200, 503)
    return site.shows(client)


EVERYTHING = ("query", "SELECT * { ?s ?p ?o }", "--format", "tsv")


@pytest.fixture(scope="module")
def expected():
    return {}


@pytest.mark.parametrize("kind", KINDS)
def test_damage_at_rest(site, kind, thorough, expected):
    def outcome(paths=(), damage=None, read_first=True):
        site.restore()
        if damage:
            spoil(paths, damage)
        found = {}
        if read_first:
            found = {"before": answer(site, *EVERYTHING), "check": answer(site, "check") if checked else None}
            assert shown(site)
        site.revise()
        answer(site, "load", "a.csv")
        found["after"] = answer(site, *EVERYTHING)
        assert not shown(site)
        return found

    checked = kind.startswith(("check", "inventory", "named"))
    site("gnd", "link", "--offline")
    if checked:
        site("check", status=None)
    site.shows(site.serve())
    site.stop()
    site.save()
    if checked not in expected:
        expected[checked] = outcome()
        site.restore()
    paths = [path for path in (site.folder / "cache").glob(kind) if path.stat().st_size]
    for damage in DAMAGE if thorough else KINDS[kind]:
        assert outcome(paths, damage) == expected[checked], damage
        assert outcome(paths, damage, read_first=False)["after"] == expected[checked]["after"], damage


@pytest.mark.parametrize("damage", ["hole", "overwritten"])
def test_a_damaged_gnd_index_is_named_and_deleted(site, damage):
    index = site.folder / "cache" / "gnd" / "index.sqlite"
    spoil([index], damage)
    assert re.search(
        "index.sqlite is damaged.*faszikel verify", site("gnd", "link", "--offline", status=2).stderr
    )
    assert "gnd import" in site("verify").stdout
    assert "gnd import" in site("gnd", "link", "--offline", status=2).stderr


@pytest.mark.parametrize("part", ["cache", "cache/views/public/snapshot-*", "cache/views/public/[isch]*"])
def test_deletion_under_a_running_server(site, part):
    client = site.serve()
    for closed in (False, True):
        for path in list(site.folder.glob(part)):
            shutil.rmtree(path) if path.is_dir() else path.unlink()
        if closed:
            site.revise()
            site("load", "a.csv")
        assert site.shows(client) != closed


def test_a_server_rebuilds_a_damaged_source_view_after_one_refusal(site):
    client = site.serve()
    shutil.rmtree(site.folder / "cache/views/public/harvest")
    shares = list(site.folder.glob("cache/views/public/shares/*"))
    spoil(shares, "cut")
    refused = client.get("/oai?verb=ListRecords&metadataPrefix=oai_dc")
    assert (refused.status_code, str(site.folder) in refused.text) == (503, False)
    notice = str(site.notices[0])
    assert "faszikel verify" in notice and "faszikel remove" not in notice
    assert site.shows(client)
    assert all(list(read_blocks(path)) for path in shares)
