"""Sends HTTP requests to a SPARQL server. No error message reveals the credentials."""

import os
from base64 import b64encode
from collections.abc import Mapping
from dataclasses import dataclass
from urllib.parse import urlsplit

import requests
from requests.auth import HTTPDigestAuth

from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import Text, tr

USER, PASSWORD, TOKEN = (f"FASZIKEL_PUBLISH_{name}" for name in ("USER", "PASSWORD", "TOKEN"))
_CREDENTIAL_VARIABLES = tr("{user} and {password}, or {token}", user=USER, password=PASSWORD, token=TOKEN)
_TIMEOUTS = 20, 3600  # seconds to connect, and for an answer: emptying or checking a large graph takes long
_REFUSED = (401, 403)
_MAX_QUOTED = 300  # characters of a server's error message


@dataclass(frozen=True)
class ServerEndpoints:
    update: str
    query: str
    store: str | None  # of the Graph Store protocol


def _check_url(url: str) -> str:
    """Return the address, or raise an error. The error does not repeat the address, which may hold a secret."""
    if any(sign in url for sign in "@?#"):
        raise FaszikelError(
            tr(
                "A server's address may hold neither credentials nor a query (@, ?, #)."
                " Put credentials in {variables}.",
                variables=_CREDENTIAL_VARIABLES,
            )
        )
    try:
        parts = urlsplit(url)
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0 and url.isprintable():
            return url
    except ValueError:
        pass
    raise FaszikelError(tr("A server's address looks like https://HOST:PORT/PATH."))


def find_endpoints(url: str, query: str | None = None, store: str | None = None) -> ServerEndpoints:
    """Return a server's addresses. `url` takes updates, or is the root of an Oxigraph server.

    An address that is not given is taken to lie beside `url`.
    """
    path, bare_url = urlsplit(_check_url(url)).path.rstrip("/"), url.rstrip("/")
    if path in ("", "/update", "/query", "/store"):
        root = bare_url.removesuffix(path)
        usual = ServerEndpoints(f"{root}/update", f"{root}/query", f"{root}/store")
    elif path.endswith("/update"):
        usual = ServerEndpoints(url, f"{bare_url.removesuffix('update')}query", None)
    else:
        usual = ServerEndpoints(url, url, None)
    return ServerEndpoints(
        usual.update, _check_url(query or usual.query), _check_url(store) if store else usual.store
    )


class ServerConnection:
    """An HTTP session, with the credentials from the environment."""

    def __init__(self) -> None:
        self._user, self._password, self._token = (
            os.environ.get(name, "") for name in (USER, PASSWORD, TOKEN)
        )
        if not (self._token.isascii() and self._token.isprintable() and self._user.isprintable()):
            raise FaszikelError(
                tr(
                    "{token} or {user} holds a line break or another character that cannot be sent.",
                    token=TOKEN,
                    user=USER,
                )
            )
        if self._password and not self._user:
            raise FaszikelError(tr("{password} is set, but {user} is not.", password=PASSWORD, user=USER))
        self._basic = b64encode(os.fsencode(f"{self._user}:{self._password}")).decode("ascii")
        self._authorization = f"Bearer {self._token}" if self._token else ""
        self.session = requests.Session()
        self.session.auth = self._authorize  # This also stops requests from reading .netrc.

    @property
    def has_credentials(self) -> bool:
        return bool(self._user or self._token)

    def _authorize(self, request: requests.PreparedRequest) -> requests.PreparedRequest:
        if self._authorization:
            request.headers["Authorization"] = self._authorization
        return request

    def _choose_authentication(self, refusal: requests.Response) -> bool:
        """Prepare to answer a server's demand for a password. Return False if there is nothing more to try.

        The password is sent only once the server has asked, and not at all if the server offers Digest.
        """
        if not self._user or self._authorization or isinstance(self.session.auth, HTTPDigestAuth):
            return False
        if refusal.headers.get("WWW-Authenticate", "").lower().startswith("digest"):
            self.session.auth = HTTPDigestAuth(self._user, self._password)
        else:
            self._authorization = f"Basic {self._basic}"
        return True

    def _server_message(self, response: requests.Response) -> str:
        """Return the first line of an error response, without the credentials. Return "" for HTML."""
        text = response.content.decode("utf-8", "replace")
        for secret in sorted(filter(None, (self._token, self._password, self._basic)), key=len, reverse=True):
            text = text.replace(secret, "…")
        line = text.strip().partition("\n")[0][:_MAX_QUOTED]
        return "" if line.startswith("<") else "".join(filter(str.isprintable, line))

    def _describe_failure(self, url: str, response: requests.Response) -> Text:
        status, variables = response.status_code, _CREDENTIAL_VARIABLES
        if status in _REFUSED and self.has_credentials:
            return tr(
                "{url} (status {status}) refuses the credentials in {variables}.",
                url=url,
                status=status,
                variables=variables,
            )
        if status in _REFUSED:
            return tr(
                "{url} (status {status}) wants credentials. Put them in {variables}.",
                url=url,
                status=status,
                variables=variables,
            )
        if status < 400:
            return tr(
                "{url} redirects elsewhere (status {status}). Neither data nor credentials follow a redirect:"
                " name the final address.",
                url=url,
                status=status,
            )
        if message := self._server_message(response):
            return tr(
                "{url} answers with status {status}: {message}", url=url, status=status, message=message
            )
        return tr("{url} answers with status {status}.", url=url, status=status)

    def post(
        self,
        url: str,
        body: bytes | Mapping[str, str],
        headers: Mapping[str, str] | None = None,
        parameters: Mapping[str, str] | None = None,
    ) -> requests.Response:
        try:
            response = self.session.post(
                url, body, headers=headers, params=parameters, timeout=_TIMEOUTS, allow_redirects=False
            )
        except requests.exceptions.SSLError:
            raise FaszikelError(
                tr(
                    "No secure connection to {url} came about. REQUESTS_CA_BUNDLE can name your own certificates.",
                    url=url,
                )
            ) from None
        except (requests.RequestException, ValueError) as error:
            raise FaszikelError(
                tr("{url} cannot be reached, or broke off ({cause}).", url=url, cause=type(error).__name__)
            ) from None
        if response.status_code in _REFUSED and self._choose_authentication(response):
            return self.post(url, body, headers, parameters)
        if response.status_code >= 300:
            raise FaszikelError(self._describe_failure(url, response))
        return response
