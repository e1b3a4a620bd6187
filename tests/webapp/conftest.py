"""A site for a catalogue: in this process, on a loopback port, and in Chromium."""

import os
import shutil
import threading

import pytest

from faszikel.catalogue.folder import Catalogue
from faszikel.webapp.app import create_app
from faszikel.webapp.server import create_server, listen, start_address


@pytest.fixture
def make_app():
    """`make_app(folder, audience, as_of, ...)`, with the arguments of `create_app`."""
    apps = []

    def make(folder, *args, **options):
        apps.append(create_app(Catalogue(folder), *args, **options))
        apps[-1].testing = True
        return apps[-1]

    yield make
    for app in apps:
        app.extensions["faszikel.pool"].close()
        app.extensions["faszikel"].close()


@pytest.fixture
def visit(archive, make_app):
    """`visit(audience, as_of, ...)` is a test client for `archive` that reads English and has the staff's token."""

    def client_for(*args, **options):
        app = make_app(archive.folder, *args, **options)
        client = app.test_client()
        client.environ_base["HTTP_ACCEPT_LANGUAGE"] = "en"
        if "TOKEN" in app.config:
            client.get("/", query_string={"token": app.config["TOKEN"]})
        return client

    return client_for


@pytest.fixture
def live():
    """`live(app)` serves it on a free loopback port, and returns the address that `faszikel serve` would print."""
    running = []

    def start(app):
        listener = listen("127.0.0.1", 0)
        server = create_server(app, listener)
        thread = threading.Thread(target=server.run, daemon=True)
        thread.start()
        running.append((server, thread))
        return start_address(app, listener)

    yield start
    for server, thread in running:
        server.task_dispatcher.shutdown()
        server.trigger.pull_trigger(lambda server=server: server.asyncore.close_all(server._map))
        thread.join(5)


@pytest.fixture(scope="session")
def chromium():
    """The system's Chromium, else Playwright's own. In CI a missing browser is a failure."""
    from playwright.sync_api import Error, sync_playwright

    system = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    with sync_playwright() as playwright:
        for path in dict.fromkeys((system, None)):
            try:
                browser = playwright.chromium.launch(executable_path=path)
                break
            except Error as error:
                reason = f"needs Chromium; 'make browser' installs it ({error.message.splitlines()[0]})"
        else:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
        yield browser
        browser.close()


@pytest.fixture
def new_page(chromium):
    """`new_page(**options of a Playwright context)`. A script's error or a breach of the policy fails the test."""
    contexts, faults = [], []

    def make(**options):
        contexts.append(chromium.new_context(**{"locale": "en-GB", **options}))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: faults.append(error.message))
        page.on("console", lambda said: "Content Security Policy" in said.text and faults.append(said.text))
        return page

    yield make
    for context in contexts:
        context.close()
    assert not faults


@pytest.fixture(scope="session")
def assert_accessible():
    """Runs axe-core on a Playwright page."""
    from axe_playwright_python.sync_playwright import Axe

    def check(page):
        results = Axe().run(page)
        assert results.violations_count == 0, f"{page.url}\n{results.generate_report()}"

    return check
