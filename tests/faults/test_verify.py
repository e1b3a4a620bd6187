"""`faszikel verify` makes the cache anew, and keeps what is costly and sound."""

import shutil
from datetime import date
from pathlib import Path

from faszikel import _rebuild_cache
from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.views.view import open_view


def test_the_cache_is_made_anew_but_for_what_is_costly(site):
    site("check", status=None)
    cache, before = site.folder / "cache", site.graph()
    costly = {
        path: path.read_bytes()
        for path in (cache / "gnd/index.sqlite", *cache.glob("views/*/harvest/*.sqlite"))
    }
    made = [*cache.glob("views/*/snapshot-*"), *cache.glob("views/*/index-*/*.idx"), *cache.glob("check/*")]
    assert len(costly) == 2 and len(made) > 3
    site("verify", "--keep-cache")
    assert all(path.exists() for path in made)
    assert "2 sources are sound" in site("verify").stdout
    assert not any(path.exists() for path in made)
    assert any(cache.glob("views/public/index-*/*.idx"))
    assert {path: path.read_bytes() for path in costly} == costly
    assert site.graph() == before


def test_a_server_answers_all_the_while_and_then_takes_the_new_view(site, monkeypatch):
    client, answers = site.serve(), []

    def generation():
        return site.apps[-1].extensions["faszikel"].latest().generation

    def visited(*args, **options):
        answers.append(site.shows(client))
        return open_view(*args, **options)

    before = generation()
    monkeypatch.setattr(_rebuild_cache, "open_view", visited)
    site("verify")
    assert answers and all(answers)
    assert site.shows(client) and generation() != before


def test_a_catalogue_of_format_1_opens(run, tmp_path):
    """The folder is the demo as format 1 has it. It stays as it is, whatever later releases write."""
    folder = shutil.copytree(Path(__file__).with_name("format-1"), tmp_path / "catalogue")

    def command(*words, **options):
        return run("-C", folder, *words, **options).stdout

    assert "9 sources are sound" in command("verify")
    with open_view(Catalogue(folder), "public", date(2026, 1, 1)) as view:
        assert (view.shown, view.withheld) == (33, 4)
        said = "\n".join(map(str, view.store))
    assert "Suppenküche" in said and "Beispielhuber" not in said
    assert "https://d-nb.info/gnd/99000006-0" in said
    assert "unit/85346858773dca3b5b0e" in said
    assert "Beispielhuber" in command("explain", "A 3/4")
    assert "as agreed" in command("waive", "--list")
    assert "99000006-0" in command("gnd", "history")
    assert "place/701555ffed79fdcc1bc4" in said  # split off by a decision
    command("export", "ead-ddb", "-o", tmp_path / "out")


def test_a_catalogue_of_format_2_opens(run, tmp_path):
    """The folder is a reviewed catalogue with one of each decision. No later release may change it."""
    folder = shutil.copytree(Path(__file__).with_name("format-2"), tmp_path / "catalogue")

    def command(*words):
        return run("-C", folder, *words).stdout

    def public():
        return command("query", "SELECT ?o { ?s ?p ?o }", "--format", "tsv")

    assert "3 sources are sound" in command("verify")
    assert all(word in public() for word in ("Marktordnung", "Streifen", "Wehrs"))
    # Waiting for a release, with an open question, closed by hand, for staff, under a sign, and unreleased
    assert not any(
        word in public() for word in ("Lindenhof", "Talmühle", "Weiher", "Keller", "Bunker", "Holz")
    )
    assert "Beschwerde" in command("access", "history")
    assert "Siehe Blatt Blau" in command("access", "review", "--list")
    command("release", "--yes")
    assert "Lindenhof" in public() and "Holzverkauf" in public() and "Weiher" not in public()
