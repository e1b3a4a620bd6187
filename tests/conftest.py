"""Fixtures for every test: real data where it is at hand, and the command line in this process."""

import os
from pathlib import Path

import pytest
from click.testing import CliRunner

ROOT = Path(__file__).parent.parent
SHARED = Path(os.environ.get("FASZIKEL_SHARED", ROOT.parent / "shared"))


def _shared(name):
    folder = SHARED / name
    if not folder.is_dir():
        reason = f"needs the third-party files in {folder}, which are not part of the project"
        if os.environ.get("FASZIKEL_REQUIRE_SHARED"):
            pytest.fail(reason)
        pytest.skip(reason)
    return folder


@pytest.fixture(scope="session")
def corpus():
    return _shared("corpus")


@pytest.fixture(scope="session")
def guidelines():
    return _shared("guidelines")


@pytest.fixture(scope="session")
def cases():
    return ROOT / "tests" / "cases"


@pytest.fixture(scope="session")
def run():
    """Runs `faszikel ARGS...` and returns Click's result (`stdout`, `stderr`, `exit_code`).

    The exit status must be `status`; pass None to accept any.
    """
    from faszikel.cli import cli

    def invoke(*args, status=0, input=None):
        result = CliRunner().invoke(cli, [str(arg) for arg in args], input=input, catch_exceptions=False)
        assert status is None or result.exit_code == status, result.output
        return result

    return invoke
