"""The date conventions of the built-in profiles."""

import tomllib
from pathlib import Path

import pytest

from faszikel.ontology.dates import DateConventions


@pytest.fixture(scope="session")
def conventions():
    files = (Path(__file__).parents[3] / "shapes" / "guidelines").glob("*/dates.toml")
    found = {file.parent.name: tomllib.loads(file.read_text(encoding="utf-8")) for file in files}
    return {name: DateConventions.from_mapping(data) for name, data in (found | {"any": {}}).items()}
