"""Nothing closed is in anything that an audience can get, and everything open is there.

Export formats and routes are taken from the code. FASZIKEL_LEAK_SEEDS="1 2 3" tries further seeds.
"""

import pytest

outsiders = pytest.mark.parametrize("audience", ["public", "reading-room"])


@pytest.mark.parametrize("audience", ["public", "reading-room", "staff"])
def test_a_query_finds_all_that_is_open_and_nothing_else(planted, run, audience):
    result = run(
        "-C",
        planted.catalogue.folder,
        "query",
        "SELECT * { ?s ?p ?o }",
        "--audience",
        audience,
        "--format",
        "tsv",
    )
    assert planted.leaks(result.output, audience) == []
    assert planted.missing(result.output, audience) == []
