"""CQL and the guard of SPARQL queries. Both are only parsed here: no query is run."""

from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from faszikel.sparql.guard import refuse_unsafe
from faszikel.sparql.run import QueryError
from faszikel.webapp.protocols.cql import SruDiagnosticError, read_cql
from faszikel.webapp.search.query import SearchQuery

fuzz = settings.get_profile("fuzz")

CQL = 'and or not ( ) " "" \\ / = < >= <> any within cql. title date isad.reference descriptionlevel Bau* - 1950 ² 0'
SPARQL = "SELECT ASK * { } ( ) ?s a . ; <urn:x> ' \" ''' \\ \\u0053 \\uD800 # PREFIX : FILTER SERVICE INSERT \ud800"


def jumble(words):
    pieces = st.tuples(st.sampled_from(words.split()), st.sampled_from(["", " ", " ", "\n"]))
    return st.lists(pieces.map("".join), max_size=10).map("".join)


@fuzz
@given(jumble(CQL) | st.text(max_size=20))
def test_any_cql_gives_a_query_or_a_diagnostic(text):
    with suppress(SruDiagnosticError):
        query = read_cql(text)
        assert read_cql(f"( {text} )") == query


@fuzz
@given(st.text(min_size=1, max_size=12).map(str.strip).filter(lambda code: not code.endswith("*")))
def test_a_quoted_term_stays_text(code):
    quoted = code.replace("\\", "\\\\").replace('"', '\\"')
    assert read_cql(f'isad.reference = "{quoted}"') == SearchQuery(reference=code)


@fuzz
@given(jumble(SPARQL))
def test_any_sparql_is_passed_or_refused_in_words(text):
    try:
        refuse_unsafe(text)
    except QueryError as error:
        assert str(error)
    else:
        assert "SELECT" in text or "ASK" in text


keyword = st.tuples(
    *(
        st.sampled_from([c, c, c.lower(), c.lower(), f"\\u{ord(c):04X}", f"\\U{ord(c.lower()):08x}"])
        for c in "SERVICE"
    )
).map("".join) | st.sampled_from(["SERVICE", "service"])
gaps = st.sampled_from(["", " ", "\t", "\r", "#'\n", '#"\r', "# service\n"])
HARMLESS = ["", "?s ?p ?o .", "?s ?p 1", "?s ?p true", "?s ?p 'service'", '?s ?p """a"#service"""', "{}"]
HARMLESS += [
    "?s ?p <urn:x#service>",
    "?s ?p ?service .",
    "?s :service :a\\#b .",
    "FILTER(1<2)",
    "?s ?p 'a'@en .",
]
frames = st.sampled_from(
    ["ASK{%s}", "SELECT*{OPTIONAL{%s}}", "ASK{FILTER EXISTS{%s}}", "SELECT(EXISTS{%s}AS?x){}"]
)


@fuzz
@given(frames, st.sampled_from(HARMLESS), keyword, st.sampled_from(["", "SILENT"]), st.data())
def test_service_is_refused_however_it_is_written(frame, before, word, silent, data):
    target = data.draw(st.sampled_from(["<urn:x>", "?s", ":x", ":"]))
    clause = "".join(piece + data.draw(gaps) for piece in (before, word, silent, target, "{}"))
    refuse_unsafe("PREFIX : <urn:x:> " + frame % before)
    with pytest.raises(QueryError):
        refuse_unsafe("PREFIX : <urn:x:> " + frame % clause)


def test_a_query_too_deep_for_the_parser_does_not_reach_it():
    refuse_unsafe("ASK" + "{" * 200 + "}" * 200)
    with pytest.raises(QueryError, match="nests more than 200"):
        refuse_unsafe("ASK" + "{" * 20_000 + "}" * 20_000)
