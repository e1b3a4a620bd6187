"""Whichever element is marked as internal, its text reaches staff and nobody else."""

from pathlib import Path

import pytest
from lxml import etree

from faszikel.loaders.ead.reader import read
from faszikel.loaders.files import InputFile
from faszikel.loaders.model import ReadOptions

INPUTS = sorted((Path(__file__).parent / "cases").glob("*/input.xml"))
SECRET = "Zzgeheim"


def all_content(unit):
    return repr((unit.values, unit.names, unit.notes, unit.identifiers, unit.links, unit.copies, unit.facts))


def is_closed(unit):
    return unit is not None and (unit.internal or is_closed(unit.parent))


@pytest.mark.parametrize("path", INPUTS, ids=lambda path: path.parent.name)
def test_any_element_can_be_internal(path, tmp_path):
    def parsed():
        return etree.parse(path, etree.XMLParser(recover=True, remove_comments=True, resolve_entities=False))

    for position in range(sum(1 for _ in parsed().iter("{*}*"))):
        tree = parsed()
        marked = list(tree.iter("{*}*"))[position]
        marked.set("audience", "internal")
        texts = [inner for inner in marked.iter("{*}*") if (inner.text or "").strip()]
        for number, inner in enumerate(texts):
            inner.text += f" {SECRET}{number}."
        tree.write(tmp_path / "marked.xml")
        source = read(InputFile(tmp_path / "marked.xml"), ReadOptions())
        public_texts = [all_content(unit) for unit in source.units if not is_closed(unit)] + [
            repr(source.notes),
            source.title,
        ]
        assert SECRET not in "".join(public_texts), marked.tag
        kept = "".join(all_content(part) for unit in source.units for part in (unit, unit.withheld) if part)
        assert all(f"{SECRET}{number}." in kept for number in range(len(texts))), marked.tag


def test_attributes_do_not_restate_an_internal_part_of_a_name(tmp_path):
    name = '<persname normal="Haselmaier, Emil"><part audience="internal">Haselmaier</part></persname>'
    (tmp_path / "a.xml").write_text(
        f"<ead><archdesc><index>{name}</index></archdesc></ead>", encoding="utf-8"
    )
    (unit,) = read(InputFile(tmp_path / "a.xml"), ReadOptions()).units
    assert "Haselmaier" not in all_content(unit)
    assert "Haselmaier, Emil" in all_content(unit.withheld)
