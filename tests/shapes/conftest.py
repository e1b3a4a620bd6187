"""What the tests of the check share."""

import json

import pytest


@pytest.fixture
def report(run):
    """The JSON report of `faszikel check ARGS...`."""

    def check(*args, status=None):
        result = run("check", *args, "--format", "json", "--lang", "en", status=status)
        assert result.stdout, result.stderr
        return json.loads(result.stdout)

    return check


@pytest.fixture
def component():
    """A file as EAD, for the fixture `ead`."""

    def write(code, title="Schule", date="1908", more=""):
        did = f"<unitid>{code}</unitid><unittitle>{title}</unittitle><unitdate>{date}</unitdate>"
        return f'\n<c level="file"><did>{did}{more}</did></c>'

    return write


@pytest.fixture
def fonds(ead):
    """A finding aid whose fonds, of 1900 to 1950, breaks no rule of `isadg`."""

    def write(*components, **options):
        path = ead("".join(components), **options)
        said = "<unitdate>1900-1950</unitdate><physdesc><extent>1 m</extent></physdesc><origination>Amt</origination>"
        path.write_text(path.read_text("utf-8").replace("</did>", f"{said}</did>", 1), "utf-8")
        return path

    return write
