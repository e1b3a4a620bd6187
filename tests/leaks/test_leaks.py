"""Nothing closed is in anything that an audience can get, and everything open is there.

Export formats and routes are taken from the code. FASZIKEL_LEAK_SEEDS="1 2 3" tries further seeds.
"""

import html
import re
import zipfile
from itertools import product
from urllib.parse import quote, unquote

import pytest
from pypdf import PdfReader

from faszikel.sparql.exports import FORMATS
from faszikel.sparql.run import named_queries
from faszikel.webapp.app import create_app

outsiders = pytest.mark.parametrize("audience", ["public", "reading-room"])
WIDEST = {"reading-room": 1, "public": 2}
EVERYTHING = "SELECT * { ?s ?p ?o }"
# What an export must hold of the open marks, by their descriptions. Of any other it holds at least nothing closed.
COMPLETE = {"rdf": "", "csv": "title of", "xlsx": "title of", "ead-ddb": "title of", "apeead": "title of"}
# What a route must be asked for it to say all that it can.
QUESTIONS = {
    "/search": ["q=", "q=Zq", "q=Verweis"],
    "/sparql": [f"query={quote(EVERYTHING)}&format=csv", f"query={quote('DESCRIBE ?s { ?s ?p ?o }')}"],
    "/oai": ["verb=ListSets", *(f"verb=ListRecords&metadataPrefix={prefix}" for prefix in ("oai_dc", "ead"))],
    "/sru": ["operation=searchRetrieve&version=1.2&maximumRecords=100&query=cql.allRecords%3D1"],
}


def text_of(path):
    if path.suffix == ".pdf":
        reader = PdfReader(path)
        pages = "".join(page.extract_text() for page in reader.pages)
        return re.sub(r"[-\xad]?\n|\xad", "", pages) + f"{pages} {reader.metadata} {reader.outline}"
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as package:
            return " ".join(package.read(name).decode("utf-8", "replace") for name in package.namelist())
    return path.read_bytes().decode("utf-8", "replace")


@pytest.mark.parametrize("audience", ["public", "reading-room", "staff"])
def test_queries(planted, run, audience):
    def answer(query):
        return run(
            "-C", planted.catalogue.folder, "query", query, "--audience", audience, "--format", "tsv"
        ).output

    whole = answer(EVERYTHING)
    assert planted.leaks(whole + "".join(map(answer, named_queries())), audience) == []
    assert planted.missing(whole, audience) == []
    assert (
        audience != "staff" or len(planted.leaks(whole, "public")) > 500
    )  # the search for leaks can find some


@outsiders
@pytest.mark.parametrize("name", FORMATS)
def test_exports(planted, run, tmp_path, name, audience):
    result = run(
        "-C", planted.catalogue.folder, "export", name, "-o", tmp_path, "--audience", audience, status=None
    )
    files = [path for path in tmp_path.rglob("*") if path.is_file()]
    # The public sees no containers, and so gets no labels.
    assert (result.exit_code, bool(files)) == (
        (2, False) if (name, audience) == ("labels", "public") else (0, True)
    )
    text = result.output + "".join(f"{path.name} {text_of(path)}" for path in files)
    assert planted.leaks(text, audience) == []
    if name in COMPLETE:
        assert planted.missing(text, audience, COMPLETE[name]) == []


def addresses(rule, planted):
    """A route with every node of the catalogue in its place, closed ones too."""
    pattern = re.sub(r"<(?:[^<>]*:)?(\w+)>", r"{\1}", rule.rule)
    fillers = ["0", planted.profile, *(mark for mark in planted.marks if len(mark) == 9 and mark.isdigit())]
    others = rule.arguments - {"key", "kind"} if "key" in rule.arguments else rule.arguments
    choices = {name: sorted(getattr(rule._converters[name], "items", fillers)) for name in others}
    nodes = [{}]
    if "key" in rule.arguments:
        paths = (path for path in planted.paths if "kind" in rule.arguments or path.startswith("unit"))
        nodes = [dict(zip(("kind", "key"), path.split("/"), strict=True)) for path in paths]
    filled = [
        pattern.format(**node, **dict(zip(choices, values, strict=True)))
        for node in nodes
        for values in product(*choices.values())
    ]
    return [*filled, *(f"{rule.rule}?{question}" for question in QUESTIONS.get(rule.rule, ()))]


@pytest.fixture
def site(planted, audience):
    app = create_app(planted.catalogue, audience)
    app.testing = True
    yield app
    app.extensions["faszikel"].close()


def said(client, address):
    with client.get(address) as response:
        assert response.status_code < 500, address
        headers = [
            header for header in response.headers if header[0] not in ("Date", "Content-Length", "ETag")
        ]
        return response.status_code, unquote(f"{headers} {response.get_data().decode('utf-8', 'replace')}")


@outsiders
def test_routes(planted, site, audience):
    client = site.test_client()
    waiting = [address for rule in site.url_map.iter_rules() for address in addresses(rule, planted)]
    seen, kinds, pages = set(waiting), {}, []
    while waiting:
        address = waiting.pop()
        status, text = said(client, address)
        for asked in planted.found(address):  # a page may repeat its own address
            text = text.replace(asked, "")
        assert planted.leaks(text, audience) == [], address
        pages += [text] if address.startswith("/unit/") and "?" not in address else []
        # Links are followed too: a few of each kind, by their route and the names of their parameters.
        for link in map(html.unescape, re.findall(r'(?:href|action)="(/[^"#]*)', text)):
            kind = re.sub(r"[0-9a-f]{20}|=[^&]*", "", link)
            if status == 200 and link not in seen and kinds.get(kind, 0) < 3 and link.count("&") < 2:
                kinds[kind] = kinds.get(kind, 0) + 1
                seen.add(link)
                waiting.append(link)
    assert planted.missing("".join(pages), audience, "title of") == []


@outsiders
def test_asking_for_something_closed_is_like_asking_for_something_unknown(planted, site, audience):
    client = site.test_client()
    closed = [mark for mark, plant in planted.marks.items() if plant.widest < WIDEST[audience]]
    words = planted.dice.sample([mark for mark in closed if mark.startswith("zq")], 5)
    paths = planted.dice.sample(
        [path for path, widest in planted.paths.items() if widest < WIDEST[audience]], 5
    )
    base = planted.catalogue.settings.base_iri
    cases = [(f"/{path}{tail}", path[-20:], "0" * 20) for path in paths for tail in ("", "?format=turtle")]
    cases += [
        (f"/oai?verb=GetRecord&metadataPrefix=oai_dc&identifier={base}{p}", p[-20:], "0" * 20) for p in paths
    ]
    cases += [(f"/gnd/{mark}", mark, "118540238") for mark in closed if len(mark) == 9 and mark.isdigit()]
    for route in ("/search?q=", "/sru?operation=searchRetrieve&version=1.2&query="):
        cases += [(route + word, word, "zqqqqqqqqx") for word in words]
    for address, known, unknown in cases:
        one, other = (said(client, asked) for asked in (address, address.replace(known, unknown)))
        texts = (re.sub("<responseDate>[^<]*", "", text).replace(known, unknown) for _, text in (one, other))
        assert (one[0], next(texts)) == (other[0], next(texts)), address
