"""A mistake in the settings never sends names to a default address. Here, the defaults lead to the mock."""

import pytest

from faszikel.authority.gnd.settings import DEFAULT_ADDRESSES

OWN = '"http://127.0.0.1:1/own/"'


@pytest.fixture
def configure(archive, lobid, load, monkeypatch):
    for name in DEFAULT_ADDRESSES:
        monkeypatch.setitem(DEFAULT_ADDRESSES, name, lobid.settings[name])
    load("<persname>Alt, Anna</persname>")
    path = archive.folder / "faszikel.toml"
    top = path.read_text(encoding="utf-8").partition("[gnd]")[0]
    return lambda text: path.write_text(top + text, encoding="utf-8")


@pytest.mark.parametrize("command", ["link", "refresh"])
@pytest.mark.parametrize(
    "text",
    [
        f"[GND]\nlobid = {OWN}",
        f"[gdn]\nlobid = {OWN}",
        '[gdn]\nreconcile = ""',
        f"[gnd]\nlobbid = {OWN}",
        f"[gnd.server]\nlobid = {OWN}",
        f"[site]\nlobid = {OWN}",
        f"[export]\nreconcile = {OWN}",
        f"[normdaten]\nserver = {OWN}",
        f"lobid = {OWN}",
    ],
)
def test_a_misplaced_address_stops_the_command(archive, lobid, configure, text, command):
    configure(text)
    assert "faszikel.toml" in archive("gnd", command, status=2).stderr
    assert lobid.seen == []


def test_an_unrelated_mistake_is_only_a_warning(archive, lobid, configure):
    configure("[exprot]\nsource_ids = true")
    assert "'exprot'" in archive("gnd", "link").stderr
    assert lobid.seen


def test_offline_a_misplaced_address_is_only_a_warning(archive, gnd, lobid, configure):
    gnd.add("person", "Alt, Anna")
    configure(f"[GND]\nlobid = {OWN}")
    assert "the nearest is 'gnd'" in gnd.linked().stderr
    assert lobid.seen == []
