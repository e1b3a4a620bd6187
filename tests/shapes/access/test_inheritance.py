"""The filter, `opening`, `explain` and a unit's page agree on what is closed by the units above."""

import random
from collections import Counter
from datetime import date, timedelta
from functools import cache
from itertools import count

import pytest

from faszikel.catalogue.access.state import read_source_graphs
from faszikel.catalogue.checking.explain_access import explain_units
from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.views.view import open_view
from faszikel.core.i18n import ignore_notice, use_language
from faszikel.ontology.rdf.blocks import Block
from faszikel.ontology.rdf.ntriples import date_literal, fz, key_of, node_iri
from faszikel.ontology.rdf.predicates import CLOSED_ONLINE_UNTIL, PARENT
from faszikel.shapes.access.closure_dates import (
    COPIES_ONLINE,
    DESCRIPTION_ON_SITE,
    DESCRIPTION_ONLINE,
    RECORDS,
    unit_closure_dates,
)
from faszikel.shapes.access.days import FOREVER
from faszikel.shapes.access.filter import AccessFilter
from faszikel.shapes.access.inheritance import ClosureTree
from faszikel.shapes.access.redaction import has_digital_copy
from faszikel.webapp.nodes import ancestors, read_node
from faszikel.webapp.pages.unit import access_notice

YEARS = (2030, 2040, 2050)
DAYS = [date(2026, 1, 1), date(2030, 12, 31), date(2031, 1, 1), date(2041, 1, 1), date(2051, 1, 1)]
HEADINGS = ("Schutzfristende", "Sperrfrist bis", "Onlinesperre bis")
# For each audience: the aspect that is its description, and the one that is its digital copies.
ASPECTS = {"reading-room": (DESCRIPTION_ON_SITE, RECORDS), "public": (DESCRIPTION_ONLINE, COPIES_ONLINE)}


def component(dice, name, level, below=""):
    """Return a unit with a digital copy and random restrictions."""
    internal = 'audience="internal"' if dice.random() < 0.06 else ""
    restrictions = "".join(
        f"<accessrestrict><head>{heading}</head><p>31.12.{dice.choice(YEARS)}</p></accessrestrict>"
        for heading in HEADINGS
        if dice.random() < 0.17
    )
    return (
        f'<c level="{level}" id="{name}" {internal}><did><unitid>{name}</unitid><unittitle>{name}</unittitle>'
        f'</did>{restrictions}<dao href="https://example.org/{name}.jpg"/>{below}</c>'
    )


def subtree(dice, numbers, depth):
    if not depth:
        return component(dice, f"file-{next(numbers)}", "file")
    below = "".join(subtree(dice, numbers, dice.randrange(depth)) for _ in range(2))
    return component(dice, f"series-{next(numbers)}", "series", below)


def load_random_archive(archive, folder, seed):
    """Load a Tektonik and three finding aids, each under a profile with stubs or under one without."""
    dice, numbers = random.Random(seed), count()

    def load(name, kind, components):
        path = folder / f"{name}.xml"
        path.write_text(
            f'<ead><eadheader><eadid>{name}</eadid></eadheader><archdesc level="collection" type="{kind}">'
            f"<did/><dsc>{components}</dsc></archdesc></ead>",
            encoding="utf-8",
        )
        archive("load", path, "--profile", dice.choice(["isadg", "bayern"]))

    names = [f"fonds-{number}" for number in range(3)]
    groups = [component(dice, f"group-{name}", "class", component(dice, name, "file")) for name in names]
    load("tektonik", "Tektonik", component(dice, "archive", "collection", "".join(groups)))
    for name in names:
        load(name, "Findbuch", component(dice, name, "collection", subtree(dice, numbers, 2)))


def filtered(sources, audience, as_of):
    """Return the blocks that the filter passes on, by the key of their unit."""
    blocks = (
        block
        for source in sources
        for block in AccessFilter(audience, as_of).visible(source, lambda block, kept: None)
    )
    return {key_of(block.subject): block for block in blocks if block.kind == "unit"}


def visibility(block):
    if block is None:
        return "absent"
    return "stub" if block.has(fz("stub")) else "open"


def notice(view, key):
    """Return the access notice on the unit's page, in English."""
    unit = read_node(view, f"{view.base}unit/{key}")
    with use_language("en"):
        tone, label, notes = access_notice(view, [*ancestors(view, unit), unit])
        return tone, str(label), " ".join(map(str, notes))


@pytest.mark.parametrize("seed", [1, 3])
def test_filter_dates_explanation_and_page_agree(archive, tmp_path, seed):
    load_random_archive(archive, tmp_path, seed)
    catalogue = Catalogue(archive.folder, ignore_notice)
    sources = read_source_graphs(catalogue)
    dates = {key_of(block.subject): days for source in sources for block, days in unit_closure_dates(source)}
    assert any(source.context for source in sources)
    seen = Counter()
    for as_of in DAYS:
        shown = {audience: filtered(sources, audience, as_of) for audience in ("staff", *ASPECTS)}
        assert shown["staff"].keys() == dates.keys()
        with open_view(catalogue, "staff", as_of) as staff_view:
            staff_notices = {key: notice(staff_view, key) for key in dates}
        for key, last_days in dates.items():
            (explanation,) = explain_units(catalogue, key, as_of, "en")
            explained = dict(zip(last_days, explanation.aspects, strict=True))
            for aspect, last_day in last_days.items():
                assert explained[aspect].closed == (as_of <= last_day)
            for audience, (description, copies) in ASPECTS.items():
                block = shown[audience].get(key)
                state = visibility(block)
                seen[audience, state] += 1
                assert explained[description].closed == (state != "open")
                assert ("a stub" in explained[description].status) == (state == "stub")
                # The records behind a stub can be ordered, although the stub shows no copy.
                if (audience, state) != ("reading-room", "stub"):
                    assert explained[copies].closed == (block is None or not has_digital_copy(block))
            tone, _, notes = staff_notices[key]
            assert (tone == "limited") == any(aspect.closed for aspect in explanation.aspects)
            assert ("description is kept offline" in notes) == explained[DESCRIPTION_ONLINE].closed
        for audience in ASPECTS:
            with open_view(catalogue, audience, as_of) as view:
                for key, block in shown[audience].items():
                    if visibility(block) == "stub" or not has_digital_copy(block):
                        assert notice(view, key)[0] == "limited"
    assert all(seen[audience, state] for audience in ASPECTS for state in ("open", "stub", "absent"))
    assert any(days[DESCRIPTION_ONLINE] > days[DESCRIPTION_ON_SITE] for days in dates.values())


@pytest.mark.parametrize("audience", ASPECTS)
def test_the_filter_gives_the_same_result_on_every_day_for_which_it_says_so(archive, tmp_path, audience):
    load_random_archive(archive, tmp_path, 1)
    for source in read_source_graphs(Catalogue(archive.folder, ignore_notice)):
        on_day = cache(lambda as_of, source=source: filtered([source], audience, as_of))
        for as_of in DAYS:
            access_filter = AccessFilter(audience, as_of)
            list(access_filter.visible(source, lambda block, kept: None))
            first = max(access_filter.valid_from, date.min + timedelta(days=1))
            assert on_day(first) == on_day(as_of) == on_day(access_filter.valid_until)


def unit(key, parent=None, *values):
    parents = [(PARENT, node_iri("unit", parent))] if parent else []
    return Block(node_iri("unit", key), "").with_values([*parents, *values])


def test_a_unit_inherits_from_the_units_of_another_source():
    top = unit("top", None, (CLOSED_ONLINE_UNTIL, date_literal(date(2040, 1, 1))))
    closure = ClosureTree([unit("middle", "top"), top]).add(
        unit("file", "middle"), node_iri("unit", "middle")
    )
    assert closure.online == closure.absent_online == date(2040, 1, 1)


@pytest.mark.parametrize("context", [[], [unit("a", "b"), unit("b", "a")]], ids=["unknown", "circle"])
def test_a_unit_is_closed_if_the_units_above_it_cannot_be_followed(context):
    closure = ClosureTree(context).add(unit("file", "a"), node_iri("unit", "a"))
    assert set(closure) == {FOREVER}
