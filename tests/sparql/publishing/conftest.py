"""A gate before the real server, which notes each request and can turn it away."""

import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qs

import pytest
import requests


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        gate, body = self.server, self.rfile.read(int(self.headers["Content-Length"]))
        text = body.decode("utf-8")
        if not self.path.startswith("/store"):
            [[text]] = parse_qs(text).values()
        gate.heard.append(text)
        gate.authorizations.append(self.headers["Authorization"])
        if (answer := gate.instead(text, self.headers["Authorization"])) is None:
            headers = {name: self.headers[name] for name in ("Content-Type", "Accept")}
            path = f"/{self.path.rpartition('/')[2]}"
            response = requests.post(gate.behind + path, body, headers=headers, timeout=60)
            answer = response.status_code, {}, response.content
        status, headers, content = answer
        self.send_response(status)
        for name, value in (headers | {"Content-Length": len(content)}).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(content)

    def log_message(self, *_):
        pass


@pytest.fixture
def gate(oxigraph):
    """`instead(text, authorization)` may give a status, headers and a body in the server's place."""
    with HTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.url, server.behind = f"http://127.0.0.1:{server.server_port}", oxigraph.url
        server.heard, server.authorizations, server.instead = [], [], lambda *_: None
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()
