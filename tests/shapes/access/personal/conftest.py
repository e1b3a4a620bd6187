"""Reads invented tables, and returns what is decided about their files."""

import pytest

from faszikel.loaders.files import find_files
from faszikel.loaders.formats import read_source
from faszikel.loaders.graph.keys import assign_keys
from faszikel.loaders.graph.units import build_source_blocks
from faszikel.shapes.access.derived_facts import decide_units
from faszikel.shapes.access.questions import NO_ANSWERS
from faszikel.shapes.access.source_access import SourceAccess
from faszikel.shapes.profiles.loading import load_profile


@pytest.fixture
def decide(table):
    """The last unit of a table in which each row stands below the one before it."""

    def read(*rows, profile="isadg", answers=NO_ANSWERS):
        upper = [{"Stufe": "Bestand", "Titel": "Musterau"}, *({"Stufe": "Serie"} | row for row in rows[:-1])]
        units = [*upper, {"Stufe": "Akte", "Laufzeit": "2005-2015"} | rows[-1]]
        path = table(
            *(
                {"Signatur": f"A {number}", "Übergeordnete Einheit": f"A {number - 1}" if number else ""}
                | row
                for number, row in enumerate(units)
            )
        )
        loaded = load_profile(profile)
        options = loaded.options(None)
        source = read_source(next(iter(find_files([path], print))), options)
        assign_keys(source)
        decided = decide_units(build_source_blocks(source, options), loaded, SourceAccess(answers=answers))
        return [unit for unit in decided if unit.block.kind == "unit"][-1]

    return read
