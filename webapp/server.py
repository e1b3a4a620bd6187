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
from faszikel.core.errors import FaszikelError
from faszikel.core.parallel import ProgressReporter, no_progress
from faszikel.ontology.audiences import PUBLIC
from faszikel.webapp.app import create_app
from faszikel.webapp.security import is_loopback

_THREADS = 12  # more than may wait for visitors' queries at one time, so that pages always find one


def listen(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host.strip("[]"), port), family=family)
    except OSError as error:
        raise FaszikelError(
            f"Cannot listen on {host}, port {port}: {error.strerror}. Choose another with --host or --port."
        ) from None


def create_server(app: Flask, listener: socket.socket) -> BaseWSGIServer:
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    server = create_waitress(app, sockets=[listener], threads=_THREADS, ident="Faszikel")
    assert isinstance(server, BaseWSGIServer)
    return server


def start_address(app: Flask, listener: socket.socket) -> str:
    """What to open in a browser on this machine."""
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    token = f"?token={app.config['TOKEN']}" if "TOKEN" in app.config else ""
    return f"http://{f'[{host}]' if ':' in host else host}:{port}{quote(app.config['PREFIX'])}/{token}"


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
    """Serves until it is interrupted. `announce` is given the address once it answers. Port 0 is any free one."""
    if audience != PUBLIC and not is_loopback(host) and not beyond_loopback:
        raise FaszikelError(
            f"A {audience} server shows what is closed to the public, so it listens on this machine only."
            f" If everyone who can reach {host} may use it, add --expose-closed-records."
        )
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
