"""HTTP to a SPARQL server: its addresses, the credentials, and errors that give neither away."""

import os
from base64 import b64encode
from collections.abc import Mapping
from dataclasses import dataclass
from urllib.parse import urlsplit

import requests
from requests.auth import HTTPDigestAuth

from faszikel.core.errors import FaszikelError

USER, PASSWORD, TOKEN = (f"FASZIKEL_PUBLISH_{name}" for name in ("USER", "PASSWORD", "TOKEN"))
_WHERE = f"{USER} and {PASSWORD}, or {TOKEN}"
_SECONDS = 20, 3600  # to connect, and for an answer: emptying or adding up a large graph takes long
_QUOTED = 300  # characters of a server's complaint


@dataclass(frozen=True)
class ServerEndpoints:
    update: str
    query: str
    store: str | None  # of the Graph Store protocol


def _checked(url: str) -> str:
    """No refusal repeats the address, which may hold a secret."""
    if any(sign in url for sign in "@?#"):
        raise FaszikelError(
            f"A server's address may hold neither credentials nor a query (@, ?, #). Put credentials in {_WHERE}."
        )
    try:
        parts = urlsplit(url)
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0 and url.isprintable():
            return url
    except ValueError:
        pass
    raise FaszikelError("A server's address looks like https://HOST:PORT/PATH.")


def find_endpoints(url: str, query: str | None = None, store: str | None = None) -> ServerEndpoints:
    """`url` takes updates, or is an Oxigraph server's root. Endpoints that are not named are taken to lie beside it."""
    path, bare = urlsplit(_checked(url)).path.rstrip("/"), url.rstrip("/")
    if path in ("", "/update", "/query", "/store"):
        root = bare.removesuffix(path)
        usual = ServerEndpoints(f"{root}/update", f"{root}/query", f"{root}/store")
    else:
        usual = ServerEndpoints(
            url, f"{bare.removesuffix('update')}query" if path.endswith("/update") else url, None
        )
    return ServerEndpoints(
        usual.update, _checked(query or usual.query), _checked(store) if store else usual.store
    )


class ServerConnection:
    def __init__(self) -> None:
        self._user, self._password, self._token = (
            os.environ.get(name, "") for name in (USER, PASSWORD, TOKEN)
        )
        if not (self._token.isascii() and self._token.isprintable() and self._user.isprintable()):
            raise FaszikelError(
                f"{TOKEN} or {USER} holds a line break or another character that cannot be sent."
            )
        if self._password and not self._user:
            raise FaszikelError(f"{PASSWORD} is set, but {USER} is not.")
        self._basic = b64encode(os.fsencode(f"{self._user}:{self._password}")).decode("ascii")
        self._authorization = f"Bearer {self._token}" if self._token else ""
        self.session = requests.Session()
        self.session.auth = self._authorize  # which also keeps a .netrc out of it

    @property
    def has_credentials(self) -> bool:
        return bool(self._user or self._token)

    def _authorize(self, request: requests.PreparedRequest) -> requests.PreparedRequest:
        if self._authorization:
            request.headers["Authorization"] = self._authorization
        return request

    def _takes_up(self, refusal: requests.Response) -> bool:
        """The password is sent only once the server has asked, and not at all if it offers Digest."""
        if not self._user or self._authorization or isinstance(self.session.auth, HTTPDigestAuth):
            return False
        if refusal.headers.get("WWW-Authenticate", "").lower().startswith("digest"):
            self.session.auth = HTTPDigestAuth(self._user, self._password)
        else:
            self._authorization = f"Basic {self._basic}"
        return True

    def _complaint(self, response: requests.Response) -> str:
        text = response.content.decode("utf-8", "replace")
        for secret in sorted(filter(None, (self._token, self._password, self._basic)), key=len, reverse=True):
            text = text.replace(secret, "…")
        line = text.strip().partition("\n")[0][:_QUOTED]
        return f": {''.join(filter(str.isprintable, line))}" if line and not line.startswith("<") else "."

    def post(
        self,
        url: str,
        body: bytes | Mapping[str, str],
        headers: Mapping[str, str] | None = None,
        parameters: Mapping[str, str] | None = None,
    ) -> requests.Response:
        try:
            response = self.session.post(
                url, body, headers=headers, params=parameters, timeout=_SECONDS, allow_redirects=False
            )
        except requests.exceptions.SSLError:
            raise FaszikelError(
                f"No secure connection to {url} came about. REQUESTS_CA_BUNDLE can name your own certificates."
            ) from None
        except (requests.RequestException, ValueError) as error:
            raise FaszikelError(f"{url} cannot be reached, or broke off ({type(error).__name__}).") from None
        status = response.status_code
        if status in (401, 403):
            if self._takes_up(response):
                return self.post(url, body, headers, parameters)
            problem = (
                "refuses the credentials in" if self.has_credentials else "wants credentials. Put them in"
            )
            raise FaszikelError(f"{url} (status {status}) {problem} {_WHERE}.")
        if 300 <= status < 400:
            raise FaszikelError(
                f"{url} redirects elsewhere (status {status}). Neither data nor credentials follow a redirect:"
                " name the final address."
            )
        if status >= 400:
            raise FaszikelError(f"{url} answers with status {status}{self._complaint(response)}")
        return response
