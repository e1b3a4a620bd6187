"""Runs the site under waitress."""

import logging
import socket
from collections.abc import Callable, Collection
from datetime import date
from urllib.parse import quote

from flask import Flask
from waitress.server import BaseWSGIServer
from waitress.server import create_server as create_waitress

from faszikel.catalogue.folder import Catalogue
from faszikel.core.errors import FaszikelError, describe_os_error
from faszikel.core.i18n import tr
from faszikel.core.parallel import ProgressReporter, no_progress
from faszikel.ontology.audiences import PUBLIC
from faszikel.sparql.exports.internal import shows_future
from faszikel.webapp.app import create_app
from faszikel.webapp.security import is_loopback

_THREADS = 12  # more than visitors' queries can occupy at one time, so that a thread is always free for pages


def listen(host: str, port: int) -> socket.socket:
    """Open a listening socket, or explain why that is not possible."""
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host.strip("[]"), port), family=family)
    except OSError as error:
        raise FaszikelError(
            tr(
                "Cannot listen on {host}, port {port}: {cause}. Choose another with --host or --port.",
                host=host,
                port=port,
                cause=describe_os_error(error),
            )
        ) from None


def create_server(app: Flask, listener: socket.socket) -> BaseWSGIServer:
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    server = create_waitress(app, sockets=[listener], threads=_THREADS, ident="Faszikel")
    assert isinstance(server, BaseWSGIServer)
    return server


def start_address(app: Flask, listener: socket.socket) -> str:
    """Return the address to open in a browser on this machine, with the token if the site has one."""
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    token = f"?token={app.config['TOKEN']}" if "TOKEN" in app.config else ""
    if ":" in host:
        host = f"[{host}]"
    return f"http://{host}:{port}{quote(app.config['PREFIX'])}/{token}"


def _refuse_if_internal(audience: str, as_of: date | None, host: str) -> None:
    """Raise an error if a server that other machines can reach would show what is closed."""
    if shows_future(audience, as_of):
        raise FaszikelError(
            tr(
                "A server as of {day} shows what is still closed today, so it listens on this machine only."
                " Leave out --as-of. Or, if everyone who can reach {host} may use it, add --expose-closed-records.",
                day=as_of,
                host=host,
            )
        )
    if audience != PUBLIC:
        raise FaszikelError(
            tr(
                "A {audience} server shows what is closed to the public, so it listens on this machine only."
                " If everyone who can reach {host} may use it, add --expose-closed-records.",
                audience=audience,
                host=host,
            )
        )


def serve(
    catalogue: Catalogue,
    audience: str = PUBLIC,
    as_of: date | None = None,
    *,
    host: str = "127.0.0.1",
    port: int = 8000,
    prefix: str | None = None,
    beyond_loopback: bool = False,
    allowed_hosts: Collection[str] = (),
    announce: Callable[[str], None] = print,
    progress: ProgressReporter = no_progress,
) -> None:
    """Serve the site until the process is interrupted.

    `announce` is called with the address once the server answers. Port 0 takes any free port.
    """
    if not is_loopback(host) and not beyond_loopback:
        _refuse_if_internal(audience, as_of, host)
    with listen(host, port) as listener:
        hosts = [*allowed_hosts, host]
        app = create_app(catalogue, audience, as_of, prefix=prefix, allowed_hosts=hosts, progress=progress)
        server = create_server(app, listener)
        announce(start_address(app, listener))
        try:
            server.run()
        finally:
            app.extensions["faszikel.pool"].close()
            app.extensions["faszikel"].close()
