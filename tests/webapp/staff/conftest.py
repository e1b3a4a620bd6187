"""The demo archive behind a site for staff, and a client that uses its forms as a browser would."""

import io
import shutil
from pathlib import Path

import pytest
from lxml import html

from faszikel import examples

EXAMPLES = Path(examples.__file__).parent


class StaffUser:
    """A member of staff who reads English. Each method returns the page that it leads to, parsed."""

    def __init__(self, app):
        self.app, self.client = app, app.test_client()
        self.client.environ_base["HTTP_ACCEPT_LANGUAGE"] = "en"
        self.client.get("/", query_string={"token": app.config["TOKEN"]})

    @staticmethod
    def _page(response, status):
        assert response.status_code == status, response.text
        return html.fromstring(response.text)

    def open(self, address, status=200):
        return self._page(self.client.get(address, follow_redirects=True), status)

    def submit(self, form, status=200, **values):
        data = {}
        for name, value in form.form_values():
            data.setdefault(name, []).append(value)
        return self._page(self.client.post(form.action, data=data | values, follow_redirects=True), status)

    def press(self, part, label, status=200, **values):
        """Press the first button in that part of a page whose text begins with the label."""
        return self.submit(
            part.xpath(".//form[starts-with(button, $label)]", label=label)[0], status, **values
        )

    def follow(self, part, label):
        return self.open(part.xpath(".//a[contains(., $label)]/@href", label=label)[0])

    def upload(self, files, status=200, **values):
        """Send the upload form. `files` maps names to their content."""
        files = [(io.BytesIO(content), name) for name, content in files.items()]
        return self.submit(
            self.open("/staff/check").get_element_by_id("upload"), status, files=files, **values
        )

    def open_unit(self, word):
        return self.open(self.open(f"/search?q={word}").xpath("//ol[@class='hits']//h3/a/@href")[0])


@pytest.fixture(scope="session")
def text():
    """`text(element)` returns the element's words, with single spaces between them."""
    return lambda element: " ".join(element.text_content().split())


@pytest.fixture(scope="session")
def _demo(run, tmp_path_factory):
    folder = tmp_path_factory.mktemp("staff") / "demo"
    run("init", folder, "--name", "Stadtarchiv Musterau")
    run("-C", folder, "load", EXAMPLES / "demo")
    run("-C", folder, "gnd", "import", EXAMPLES / "gnd" / "musterau.ttl")
    run("-C", folder, "gnd", "link", "--offline")
    return folder


@pytest.fixture
def demo(_demo, tmp_path):
    return shutil.copytree(_demo, tmp_path / "demo")


@pytest.fixture
def staff_app(make_app):
    def make(folder, *args, **options):
        app = make_app(folder, "staff", *args, **options)
        app.extensions["faszikel.checker"].max_wait_seconds = 120
        return app

    return make


@pytest.fixture
def staff_user_of(staff_app):
    return lambda folder, *args, **options: StaffUser(staff_app(folder, *args, **options))


@pytest.fixture
def user(staff_user_of, demo):
    return staff_user_of(demo)


@pytest.fixture
def faulty(table):
    """Row 3 lacks its title, and row 4 has markup for its dates."""
    top = {"Stufe": "Bestand", "Signatur": "Z 1", "Titel": "Bauamt", "Laufzeit": "1900-1950"}
    return table(
        top | {"Umfang": "1 m", "Provenienz": "Amt"},
        {"Stufe": "Akte", "Signatur": "Z 1/1", "Titel": "", "Laufzeit": "1908"},
        {"Stufe": "Akte", "Signatur": "Z 1/2", "Titel": "<em>Schule</em>", "Laufzeit": "<em>bald</em>"},
        name="Bauamt.csv",
    )
