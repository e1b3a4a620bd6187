"""An outside server holds nothing closed, even one that was given the staff's view before."""

import pytest

EVERYTHING = "SELECT * { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }"


@pytest.mark.parametrize("audience", ["public", "reading-room"])
def test_a_server_holds_what_its_audience_may_see(planted, run, oxigraph, audience):
    def published(*options):
        said = run("-C", planted.catalogue.folder, "publish", oxigraph.url, *options).output
        return said + "\n".join(oxigraph.rows(EVERYTHING))

    assert planted.leaks(published("--audience", "staff", "--including-closed-data"), audience)
    text = published(*(() if audience == "public" else ("--audience", audience, "--including-closed-data")))
    assert planted.leaks(text, audience) == []
    assert planted.missing(text, audience) == []
