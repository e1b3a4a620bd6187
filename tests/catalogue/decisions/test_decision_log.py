"""The log of decisions: the form of its lines, and its messages."""

import json

import pytest

from faszikel.catalogue.decisions import log_writer
from faszikel.catalogue.decisions.log import LINK, MERGE, read_decisions, read_records
from faszikel.catalogue.folder import Catalogue
from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import in_language, use_language
from faszikel.ontology.gnd_records import GndRecord


def test_a_line_has_the_same_keys_and_values_in_every_language(archive):
    catalogue = Catalogue(archive.folder)
    with use_language("de"):
        link = log_writer.make_decision(log_writer.AUTOMATIC, LINK, "place/1", "4000001-1", "Mühlau")
        log_writer.append_decisions(catalogue, [link])
    assert json.loads((catalogue.decisions / "entities.jsonl").read_bytes()) == {
        "id": link.id,
        "when": link.when,
        "by": "faszikel gnd link",
        "action": "link",
        "node": "place/1",
        "target": "4000001-1",
        "name": "Mühlau",
    }
    assert read_decisions(catalogue.decisions) == [link]


def test_a_record_keeps_the_former_ids_of_the_records_that_it_replaces(archive):
    catalogue = Catalogue(archive.folder)
    log_writer.store_gnd_records(catalogue, [GndRecord("2", "Place", "Au", former_ids=("1",))])
    log_writer.store_gnd_records(catalogue, [GndRecord("3", "Place", "Au", former_ids=("2",))])
    [record] = read_records(catalogue.decisions).values()
    assert (record.id, record.former_ids) == ("3", ("1", "2"))


def test_a_damaged_line_is_reported_in_german(archive):
    (archive.folder / "decisions").mkdir(exist_ok=True)
    (archive.folder / "decisions" / "entities.jsonl").write_text('\n{"id": 1}\n', "utf-8")
    message = archive("query", "ASK {}", "--lang", "de", status=2).stderr
    assert "entities.jsonl, Zeile 2: Die Zeile ist beschädigt." in message


def test_a_decision_without_a_name_is_refused_in_german():
    with pytest.raises(FaszikelError, match="needs the name") as refused:
        log_writer.make_decision(" ", MERGE, "place/1", "place/2")
    assert "Namen der Person" in in_language(refused.value, "de")
