from base64 import b64encode
from hashlib import md5

import pytest
from requests.utils import parse_dict_header

from faszikel.sparql.publishing.connection import PASSWORD, TOKEN, USER, ServerEndpoints, find_endpoints

SECRET = "s3hr-geheim"
BASIC = f"Basic {b64encode(f'anna:{SECRET}'.encode()).decode()}"


def is_digest(authorization):
    def digest(*words):
        return md5(":".join(words).encode()).hexdigest()

    said = parse_dict_header(authorization.removeprefix("Digest "))
    return said.get("response") == digest(
        digest("anna", "r", SECRET), "n", digest("POST", said.get("uri", ""))
    )


@pytest.fixture
def password(monkeypatch, oxigraph):
    monkeypatch.setenv(USER, "anna")
    monkeypatch.setenv(PASSWORD, SECRET)


@pytest.mark.parametrize(
    ("url", "update", "query", "store"),
    [
        ("", "/update", "/query", "/store"),
        ("/", "/update", "/query", "/store"),
        ("/update", "/update", "/query", "/store"),
        ("/ds/update", "/ds/update", "/ds/query", None),
        ("/sparql-auth", "/sparql-auth", "/sparql-auth", None),
    ],
)
def test_endpoints(url, update, query, store):
    root = "https://store.example"
    assert find_endpoints(root + url) == ServerEndpoints(root + update, root + query, store and root + store)


@pytest.mark.parametrize(
    ("challenge", "accepts"), [("Basic", BASIC.__eq__), ('Digest realm="r", nonce="n"', is_digest)]
)
def test_a_password_is_given_as_the_server_asks(
    archive, ead, gate, password, monkeypatch, challenge, accepts
):
    archive("load", ead())
    gate.instead = lambda _, said: (
        None if accepts(said or "") else (401, {"WWW-Authenticate": challenge}, b"")
    )
    assert SECRET not in archive("publish", gate.url).output
    assert (BASIC in gate.authorizations) == (challenge == "Basic")
    assert not any(
        SECRET.encode() in path.read_bytes() for path in archive.folder.rglob("*") if path.is_file()
    )
    monkeypatch.setenv(PASSWORD, "wrong")
    assert "refuses the credentials" in archive("publish", gate.url, status=2).stderr
    monkeypatch.delenv(PASSWORD)
    monkeypatch.delenv(USER)
    assert "wants credentials" in archive("publish", gate.url, status=2).stderr


def test_a_token_is_sent_and_never_shown(archive, gate, monkeypatch):
    monkeypatch.setenv(TOKEN, SECRET)
    archive("publish", gate.url)
    assert set(gate.authorizations) == {f"Bearer {SECRET}"}
    gate.instead = lambda _, said: (400, {}, f"Bad header {said}".encode())
    assert "status 400: Bad header Bearer …" in archive("publish", gate.url, status=2).stderr
    monkeypatch.setenv(TOKEN, f"{SECRET}\n")
    assert SECRET not in archive("publish", gate.url, status=2).output


@pytest.mark.parametrize("status", [301, 302, 307, 308])
def test_no_redirect_is_followed(archive, gate, monkeypatch, status):
    monkeypatch.setenv(TOKEN, SECRET)
    gate.instead = lambda *_: (status, {"Location": f"{gate.url}/other?{SECRET}"}, b"")
    said = archive("publish", gate.url, status=2).output
    assert "redirects" in said and SECRET not in said
    assert len(gate.heard) == 1


@pytest.mark.parametrize("option", [None, "--query-url", "--store-url"])
@pytest.mark.parametrize(
    "url",
    ["http://anna:{0}@{1}", "anna:{0}@{1}", "http://{0}@{1}", "http://{1}/?key={0}", "http://127.0.0.1:{0}/"],
)
def test_credentials_in_an_address_are_refused_unseen(archive, gate, option, url):
    url = url.format(SECRET, gate.url.removeprefix("http://"))
    said = archive("publish", *([gate.url, option, url] if option else [url]), status=2).output
    assert "address" in said and SECRET not in said
    assert not gate.heard


@pytest.mark.parametrize(
    "answer",
    [
        (200, {}, b"<html>Welcome</html>"),
        (200, {}, b'{"results":{"bindings":['),
        (200, {"X-SQL-State": "S1TAT"}, b'{"results":{"bindings":[]}}'),
    ],
)
def test_half_an_answer_is_no_answer(archive, gate, answer):
    gate.instead = lambda *_: answer
    assert "no complete answer" in archive("publish", gate.url, status=2).stderr
