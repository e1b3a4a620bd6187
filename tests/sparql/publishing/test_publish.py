import random
import re
import shutil
from datetime import date
from itertools import count
from xml.sax.saxutils import escape

import pytest
import requests
from pyoxigraph import Literal, NamedNode, RdfFormat, Store, parse

from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.views import view as views
from faszikel.sparql.publishing import sent_views
from faszikel.sparql.publishing.remote import STAMP, escape_for_sparql

CLOSED = "<accessrestrict><p>Gesperrt bis 31.12.2190</p></accessrestrict>"
STAFF = "--audience", "staff", "--including-closed-data"
FOREIGN = "INSERT DATA { <x:s> <x:p> 1 GRAPH <x:theirs> { <x:s> <x:p> 2 } }"


def unit(number, title="Akte", more=""):
    did = f"<did><unitid>A 1/{number}</unitid><unittitle>{title}</unittitle></did>"
    return f'<c level="file" id="u{number}">{did}{more}</c>'


def person(name):
    return f"<controlaccess><persname>{name}</persname></controlaccess>"


def in_step(archive, oxigraph, audience="public"):
    """Whether the catalogue's graph holds the view and one stamp, and nothing else."""
    query = "CONSTRUCT { ?s ?p ?o } { GRAPH ?g { ?s ?p ?o } FILTER (?g != <x:theirs>) }"
    answer = requests.post(
        f"{oxigraph.url}/query", {"query": query}, headers={"Accept": "application/n-triples"}
    )
    held = set(parse(answer.content, RdfFormat.N_TRIPLES))
    stamps = {quad for quad in held if str(quad.predicate) == STAMP}
    with views.open_view(Catalogue(archive.folder), audience) as view:
        return len(stamps) == 1 and held - stamps == set(view.store)


@pytest.fixture
def published(archive, ead, gate):
    archive("load", ead(unit(1, "Brücke", person("Huber, Anna")) + unit(2, "Kanal")))
    archive("load", ead(unit(7, "Schule"), name="b.xml", code="B 2", eadid="b", title="Schulamt"))
    assert "replaced with" in archive("publish", gate.url).stdout
    gate.heard.clear()
    return archive


def test_nothing_is_written_when_nothing_has_changed(published, gate, oxigraph):
    assert "0 triples withdrawn, 0 added" in published("publish", gate.url).stdout
    assert all(text.startswith("SELECT") for text in gate.heard)
    assert in_step(published, oxigraph)


def test_only_changes_are_sent_and_withdrawals_first(published, gate, oxigraph, ead, monkeypatch):
    published(
        "load", ead(unit(1, "Brücke", CLOSED + person("Huber, Anna")) + unit(2, "Kanal") + unit(3, "Wehr"))
    )
    read, read_blocks = set(), sent_views.read_blocks
    monkeypatch.setattr(sent_views, "read_blocks", lambda path: read.add(path.name) or read_blocks(path))
    published("publish", gate.url)
    [withdrawal] = [n for n, text in enumerate(gate.heard) if "Brücke" in text]
    [addition] = [n for n, text in enumerate(gate.heard) if "Wehr" in text]
    assert withdrawal < addition and "Huber" in gate.heard[withdrawal]
    assert not re.search("Kanal|Schule|DROP", "".join(gate.heard))
    assert len(read) == 1
    assert in_step(published, oxigraph)


def test_a_view_that_was_made_anew_is_not_sent_again(published, gate):
    shutil.rmtree(published.folder / "cache" / "views")
    assert "0 triples withdrawn, 0 added" in published("publish", gate.url).stdout


def test_what_opens_with_time_is_added(archive, ead, oxigraph, monkeypatch):
    class Later(date):
        @classmethod
        def today(cls):
            return date(2200, 1, 1)

    archive("load", ead(unit(1, "Brücke", CLOSED)))
    archive("publish", oxigraph.url)
    monkeypatch.setattr(views, "date", Later)
    assert "withdrawn" in archive("publish", oxigraph.url).stdout
    assert oxigraph.rows('SELECT ?s { GRAPH ?g { ?s ?p "Brücke" } }')


def test_random_reloads_need_no_replacement(archive, ead, oxigraph):
    dice = random.Random(1)
    for step in range(8):
        aids = ["", "", ""]
        for number in dice.sample(range(12), 9):
            more = dice.choice(["", "", CLOSED]) + person(
                dice.choice(["Huber, Anna", "Öz, Ali", "Roth, Eva"])
            )
            more += f"<relatedmaterial><p>Siehe A 1/{dice.randrange(12)}</p></relatedmaterial>"
            aids[dice.randrange(3)] += unit(number, dice.choice(["Brücke", "Kanal"]), more)
        for n in dice.sample(range(3), 2):
            archive("load", ead(aids[n], name=f"{n}.xml", code=f"A {n}", eadid=f"aid{n}"))
        if step == 5:
            archive("remove", f"{n}.xml")
        assert ("replaced" in archive("publish", oxigraph.url).stdout) == (step == 0)
        assert in_step(archive, oxigraph)
    assert len(list(archive.folder.glob("cache/published/*/*/store"))) == 1


@pytest.mark.parametrize("options", [(), ("--replace",)])
def test_a_run_can_break_off_at_any_request(published, gate, oxigraph, ead, options):
    for failing in count(1):
        published("load", ead(unit(1, f"Plan {failing}", person(f"Huber, Anna{'a' * failing}"))))
        gate.heard.clear()

        def instead(text, _, failing=failing):
            if len(gate.heard) == failing:
                if text.startswith(("DELETE", "INSERT", "DROP")):
                    oxigraph.update(text)  # only the answer is lost
                return 500, {}, b"out of order"

        gate.instead = instead
        if published("publish", gate.url, *options, status=None).exit_code == 0:
            break
        gate.instead = lambda *_: None
        published("load", ead(unit(1, "Plan", CLOSED) + unit(2)))
        published("publish", gate.url, "--quick")  # the stamp alone must be enough
        assert in_step(published, oxigraph), failing
        published("publish", gate.url)  # or the next run would replace a graph that was never added up
    assert failing > 5


@pytest.mark.parametrize(
    "meddling",
    [
        "CLEAR NAMED",
        "DROP NAMED",
        'DELETE WHERE { GRAPH ?g { ?s ?p "Kanal" } }',
        f"INSERT {{ GRAPH ?g {{ <x:s> <x:p> [] }} }} WHERE {{ GRAPH ?g {{ ?g {STAMP} ?stamp }} }}",
        'DELETE { GRAPH ?g { ?s ?p ?o } } INSERT { GRAPH ?g { ?s ?p "Banal" } }'
        ' WHERE { GRAPH ?g { ?s ?p ?o } FILTER (?o = "Kanal") }',
    ],
)
def test_a_graph_that_someone_changed_is_put_right(published, gate, oxigraph, meddling):
    oxigraph.update(meddling)
    assert not in_step(published, oxigraph)
    assert "replaced" in published("publish", gate.url).stdout
    assert in_step(published, oxigraph)


def test_a_withdrawal_that_the_server_ignores_is_noticed(published, gate, oxigraph, ead):
    published("load", ead(unit(1, "Brücke", CLOSED)))
    gate.instead = lambda text, _: (204, {}, b"") if text.startswith("DELETE") else None
    assert "does not hold what was sent" in published("publish", gate.url).stderr
    assert in_step(published, oxigraph)
    gate.instead = lambda text, _: (204, {}, b"") if "DROP" in text else None
    assert "did not empty" in published("publish", gate.url, "--replace", status=2).stderr


def test_a_withdrawal_that_the_comparison_misses_is_noticed(published, gate, oxigraph, ead, monkeypatch):
    published("load", ead(unit(1, "Brücke", CLOSED)))
    monkeypatch.setattr(sent_views, "_have_same_content", lambda *_: True)
    assert "replaced" in published("publish", gate.url).stdout
    assert in_step(published, oxigraph)


def test_quick_runs_leave_the_sum_right_without_asking_for_it(published, gate, ead):
    published("load", ead(unit(1, "Steg")))
    published("publish", gate.url, "--quick")
    assert "COUNT" not in "".join(gate.heard)
    assert "0 triples withdrawn, 0 added" in published("publish", gate.url).stdout


def _damage(archive, pattern):
    paths = list(archive.folder.glob(f"cache/{pattern}"))
    assert paths
    for path in paths:
        path.unlink()  # it may be a hard link
        path.write_bytes(b"damaged" * 50)


@pytest.mark.parametrize(
    "event",
    [
        lambda archive: shutil.rmtree(archive.folder / "cache"),
        lambda archive: archive.set("base_iri", "https://neu.example/"),
        lambda archive: _damage(archive, "published/*/receipt*"),
        lambda archive: _damage(archive, "published/*/*/shares/*"),
        lambda archive: _damage(archive, "published/*/*/store/*"),
        lambda archive: _damage(archive, "published/*/*/*.sqlite"),
        lambda archive: _damage(archive, "views/public/settlement.sqlite"),
    ],
)
def test_it_ends_up_right_and_touches_no_other_graph(published, gate, oxigraph, ead, event):
    oxigraph.update(FOREIGN)
    published("load", ead(unit(1, "Brücke", CLOSED) + unit(2, "Kanal")))
    published.titles()
    event(published)
    published("publish", gate.url)
    assert in_step(published, oxigraph)
    assert oxigraph.rows(
        "SELECT ?o { { ?s ?p ?o } UNION { GRAPH <x:theirs> { ?s ?p ?o } } } ORDER BY ?o"
    ) == ["1", "2"]


def test_another_audience_must_be_meant(published, gate, oxigraph):
    assert "--including-closed-data" in published("publish", gate.url, "--audience", "staff", status=2).stderr
    assert not gate.heard
    published("publish", gate.url, *STAFF)
    assert in_step(published, oxigraph, "staff")
    published("publish", gate.url)
    assert in_step(published, oxigraph)


def test_a_graph_of_someone_else_is_taken_only_on_request(published, gate, oxigraph):
    oxigraph.update(FOREIGN)
    for options in [(), ("--withdraw",)]:
        assert (
            "did not put there"
            in published("publish", gate.url, "--graph", "x:theirs", *options, status=2).stderr
        )
    assert oxigraph.rows("SELECT ?o { GRAPH <x:theirs> { ?s ?p ?o } }") == ["2"]
    assert (
        "leaves the catalogue's graph <urn:uuid:"
        in published("publish", gate.url, "--graph", "x:theirs", "--replace").stderr
    )
    shutil.rmtree(published.folder / "cache")
    published("publish", gate.url, "--graph", "x:theirs")
    published("publish", gate.url, "--graph", "x:theirs", "--withdraw")
    assert oxigraph.rows("SELECT ?o { GRAPH <x:theirs> { ?s ?p ?o } }") == []
    assert in_step(published, oxigraph)
    assert "full IRI" in published("publish", gate.url, "--graph", "x:a> ; DROP ALL", status=2).stderr


def test_a_damaged_list_of_graphs_is_named(published, gate):
    (published.folder / "decisions" / "published.json").write_text("[]", "ascii")
    assert "published.json: The file is damaged" in published("publish", gate.url, status=2).stderr


TEXTS = [
    '" } } ; DROP ALL ; #',
    r"C:\users\u0022 } } ; DROP ALL #\\U00000022 a\\",
    "Grüße 𝔄 <a> 100% a+b &c=d ~*'",
]


def test_text_stays_text(archive, ead, gate, oxigraph):
    oxigraph.update(FOREIGN)
    url = f"{gate.url}/data/update"  # with no Graph Store, so that additions are updates too
    for texts in (["Akte"], TEXTS, ["Akte"]):
        archive("load", ead("".join(unit(n, escape(text)) for n, text in enumerate(texts))))
        said = archive("publish", url).stdout
        assert in_step(archive, oxigraph)
    assert "withdrawn" in said
    assert oxigraph.rows("SELECT ?o { GRAPH <x:theirs> { ?s ?p ?o } }") == ["2"]


@pytest.mark.parametrize("text", TEXTS)
def test_text_stays_text_where_code_points_are_resolved_first(text):
    update = f"INSERT DATA {{ {escape_for_sparql(f'<x:s> <x:p> {Literal(text)} .')} }}"
    resolved = re.sub(r"\\u([0-9A-F]{4})|\\U([0-9A-F]{8})", lambda m: chr(int(m[1] or m[2], 16)), update)
    store = Store()
    store.update(resolved)
    assert [(quad.subject, quad.object.value) for quad in store] == [(NamedNode("x:s"), text)]
