"""Invented GND records, and a lobid on loopback."""

import json
import re
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import pytest

from faszikel.ontology.names.words import normalized_words

GND = "https://d-nb.info/gnd/"
TYPES = {
    "person": ["DifferentiatedPerson", "Person"],
    "place": ["TerritorialCorporateBodyOrAdministrativeUnit", "PlaceOrGeographicName"],
    "body": ["CorporateBody"],
    "subject": ["SubjectHeadingSensoStricto", "SubjectHeading"],
}


class Gnd:
    """Records in lobid's form."""

    def __init__(self, archive, folder):
        self.archive, self.folder, self.records = archive, folder, {}

    def add(self, kind, name, born=None, died=None, **more):
        digits = str(99_100_000 + len(self.records))
        check = "0123456789X"[sum(int(d) * weight for weight, d in enumerate(reversed(digits), 2)) % 11]
        gnd_id = f"{digits}-{check}"
        record = {"id": GND + gnd_id, "type": TYPES[kind], "preferredName": name}
        self.records[gnd_id] = record | {"dateOfBirth": [born], "dateOfDeath": [died]}
        for key, value in more.items():
            self.records[gnd_id][key] = [{"id": GND + value}] if value in self.records else [value]
        return gnd_id

    def imported(self):
        (self.folder / "gnd.json").write_text(json.dumps(list(self.records.values())), encoding="utf-8")
        return self.archive("gnd", "import", self.folder / "gnd.json")

    def linked(self):
        self.imported()
        return self.archive("gnd", "link", "--offline", "--lang", "en")

    def links(self, audience="staff"):
        rows = self.archive.select("SELECT * { ?n rico:name ?name ; owl:sameAs ?id }", "--audience", audience)
        return {row["name"]: row["id"].removeprefix(GND) for row in rows}

    def configure(self, **settings):
        path = self.archive.folder / "faszikel.toml"
        before = path.read_text(encoding="utf-8").partition("[gnd]")[0]
        lines = "".join(f"{name} = {json.dumps(value)}\n" for name, value in settings.items())
        path.write_text(f"{before}[gnd]\n{lines}", encoding="utf-8")


@pytest.fixture
def gnd(archive, tmp_path):
    made = Gnd(archive, tmp_path)
    made.configure(lobid="http://127.0.0.1:1/", retries=0)
    return made


@pytest.fixture
def load(archive, ead):
    """Loads one file for each piece of XML, which is its index; "closed:" before it marks it as internal."""

    def loaded(*indexes, name="aid", date="1930"):
        components = "".join(
            f'<c level="file" id="{name}{n}" audience="{"internal" if index.startswith("closed:") else "external"}">'
            f"<did><unitid>{name} {n}</unitid><unittitle>Akte {name} {n}</unittitle><unitdate>{date}</unitdate></did>"
            f"<controlaccess>{index.removeprefix('closed:')}</controlaccess></c>"
            for n, index in enumerate(indexes, 1)
        )
        archive("load", ead(components, f"{name}.xml", name, f"Bestand {name}", name))

    return loaded


class _Handler(BaseHTTPRequestHandler):
    def log_message(self, *args):
        pass

    def do_GET(self):
        self._answer(dict(parse_qsl(urlsplit(self.path).query)))

    def do_POST(self):
        self._answer(dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode())))

    def _answer(self, query):
        server, path = self.server, urlsplit(self.path).path
        server.seen.append((path, query, self.headers["User-Agent"]))
        reply = (server.script.pop(0) if server.script else None) or server.reply(path, query)
        if reply == "hang":
            server.closing.wait(20)
            return
        status, headers, body = (200, {}, "") if reply == "drip" else reply
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()
        try:
            while reply == "drip" and not server.closing.wait(0.02):
                self.wfile.write(b" ")
            self.wfile.write((body if isinstance(body, str) else json.dumps(body)).encode())
        except OSError:
            pass


class Lobid(ThreadingHTTPServer):
    """`script` has replies for the next requests: (status, headers, body), "hang", "drip", or None for the usual."""

    def __init__(self, records):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.records, self.moved, self.script, self.seen = records, {}, [], []
        self.closing = threading.Event()
        self.address = f"http://127.0.0.1:{self.server_port}"

    def _hits(self, text, kind):
        return [
            (gnd_id, record)
            for gnd_id, record in self.records.items()
            if kind in record["type"]
            and any(
                set(normalized_words(text)) <= set(normalized_words(n))
                for n in (record["preferredName"], *record.get("variantName", ()))
            )
        ]

    def reply(self, path, query):
        if path == "/reconcile":
            results = {}
            for name, asked in json.loads(query["queries"]).items():
                hits = self._hits(asked["query"], asked["type"])[: asked["limit"]]
                results[name] = {
                    "result": [{"id": i, "name": r["preferredName"], "score": 50} for i, r in hits]
                }
            return 200, {}, results
        if path == "/gnd/search":
            terms = re.search(r"preferredName:\((.*?)\)", query["q"])
            hits = self._hits(terms[1].replace(" AND ", " "), query["filter"][5:]) if terms else []
            page = hits[int(query.get("from", 0)) :][: int(query["size"])]
            return 200, {}, {"totalItems": len(hits), "member": [record for _, record in page]}
        gnd_id = path.removeprefix("/gnd/").removesuffix(".json")
        if gnd_id in self.moved:
            return 301, {"Location": f"/gnd/{self.moved[gnd_id]}?format=json"}, ""
        return (200, {}, self.records[gnd_id]) if gnd_id in self.records else (404, {}, "Not found")


@pytest.fixture
def lobid(gnd, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    server = Lobid(gnd.records)
    server.pauses = []
    monkeypatch.setattr("faszikel.authority.gnd.http.sleep", server.pauses.append)
    server.settings = {"lobid": f"{server.address}/gnd/", "reconcile": f"{server.address}/reconcile"}
    server.settings |= {"retries": 0, "searches_per_minute": 10**8, "lookups_per_minute": 10**8}
    gnd.configure(**server.settings)
    threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
    yield server
    server.closing.set()
    server.shutdown()
    server.server_close()
