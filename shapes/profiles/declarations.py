"""Declares every table and key of a profile's TOML files. docs/profiles.md leads to their explanations."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from faszikel.core.i18n import LANGUAGES, tr
from faszikel.core.setting_types import (
    ListSetting,
    Setting,
    TableSetting,
    ValueSetting,
    always,
    choice,
    flag,
    is_table,
    number,
    text,
)
from faszikel.loaders.model import ParsedName
from faszikel.ontology.audiences import AUDIENCES
from faszikel.ontology.dates.conventions import DATES_FILE
from faszikel.ontology.levels import levels
from faszikel.ontology.rdf.namespaces import PREFIXES
from faszikel.ontology.registry import fields

PERIODS = ("protection", "block", "online")
LEDGER_STATUSES = ("checked", "calculated", "stored", "judgement", "physical", "none")

_PLACEMENTS = ("labelled", "paragraph", "text", "usual", "period", "index", "register", "nowhere")
_ENTITY_KINDS = ("Person", "Family", "CorporateBody", "Agent", "Place", "Concept")
# The format of a profile asks for these. A name in any further language of Faszikel's is optional.
_REQUIRED_LANGUAGES = ("de", "en")
_ANYTHING = ValueSetting(always)


def _field_name() -> ValueSetting:
    return choice(fields(), advice=tr("'faszikel mapping --fields' lists the fields."))


def _by_field(setting: Setting) -> TableSetting:
    return TableSetting(dict.fromkeys(fields(), setting))


def _by_language(name: ValueSetting, required: tuple[str, ...] = ()) -> TableSetting:
    return TableSetting(dict.fromkeys(LANGUAGES, name), required=required, tolerates_unknown=always)


def _profile_file() -> TableSetting:
    return TableSetting(
        {
            "name": text(),
            "extends": text(),
            "title": _by_language(text(tolerates=always)),
            "guideline": text(),
            "abstract": flag(),
            "depth": text(),
            "depths": TableSetting(free_keys=_by_language(text(tolerates=always), _REQUIRED_LANGUAGES)),
            "template": ListSetting(_field_name()),
            "headings": TableSetting(free_keys=_field_name()),
        }
    )


def _access_file() -> TableSetting:
    words, switch, years = text(tolerates=is_table), flag(tolerates=is_table), number(tolerates=is_table)
    field_names = ListSetting(
        _field_name(), tolerates=lambda value: is_table(value) and value.keys() <= fields().keys()
    )
    ground = TableSetting(
        dict.fromkeys(("death", "birth", "end"), years)
        | dict.fromkeys(("free", "forever", "records_only", "firm"), switch)
    )
    period = TableSetting(
        {
            "section": words,
            "end": field_names,
            "duration": field_names,
            "ground": field_names,
            "grounds": TableSetting(free_keys=ground),
            "closed_list": switch,
            "required": switch,
            "hides_from": choice(["public", "reading-room", "nobody"]),
            "per_unit": flag(),
        }
    )
    effect = TableSetting(
        {"audience": choice(AUDIENCES), "add": years, "personal": switch, "release": switch}
    )
    access_field = TableSetting(
        {"section": words, "of": choice(["description", "copies"]), "terms": TableSetting(free_keys=effect)}
    )
    field_list = ListSetting(_field_name())
    persons = TableSetting(
        {
            "count_all": flag(),
            "section": text(),
            "subject": _field_name(),
            "parties": _by_field(_field_name()),
            "names": field_list,
            "texts": field_list,
        }
    )
    minimum = TableSetting(
        {
            "section": text(),
            "groups": field_list,
            "settings": field_list,
            "terms": TableSetting(free_keys=text()),
        }
    )
    word_lists = ("marks", "before_names", "after_names", "not_names")
    anonymised = TableSetting({"section": text(), **dict.fromkeys(word_lists, ListSetting(text()))})
    return TableSetting(
        {
            "periods": TableSetting(dict.fromkeys(PERIODS, period)),
            "settings": _by_field(access_field),
            "personal": ground,
            "prose": field_names,
            "remarks": field_names,
            "marks": ListSetting(text(tolerates=always), tolerates=is_table),
            "stub": field_names,
            "stub_title": words,
            "persons": persons,
            "minimum": minimum,
            "anonymised": anonymised,
        },
        tolerates_unknown=lambda key, _: key == "visibility",
    )


def _print_file() -> TableSetting:
    field_names, texts = ListSetting(_field_name()), ListSetting(text(tolerates=always))
    index = TableSetting(
        {
            "title": _by_language(text(), _REQUIRED_LANGUAGES),
            "kinds": ListSetting(choice(_ENTITY_KINDS)),
            "fields": field_names,
        },
        required=["title"],
    )
    sections = (1, 2, 3, 4)
    # In millimetres: the least that holds a barcode, and the most that fits on A4 within the margins.
    label = TableSetting(
        {
            "width": number(40, 190, whole=False),
            "height": number(30, 277, whole=False),
            "sections": ListSetting(choice(sections, tolerates=lambda value: value in sections)),
            "containers": texts,
        },
        required=["width", "height"],
    )
    return TableSetting(
        {
            "umlauts": choice(["a", "ae"]),
            "volume_size": number(10),
            "concordances": field_names,
            "preface": field_names,
            "fields": _by_field(choice(_PLACEMENTS)),
            "unsaid": _by_field(texts),
            "indexes": TableSetting(free_keys=index),
            "labels": TableSetting(free_keys=label),
        }
    )


def _ledger_file() -> TableSetting:
    section = TableSetting(
        {
            "title": text(),
            "status": ListSetting(choice(LEDGER_STATUSES), allows_single=True, allows_empty=False),
            "rules": ListSetting(text()),
            "note": text(),
        },
        required=["status"],
        tolerates_unknown=always,
    )
    return TableSetting(free_keys=section)


def is_property(key: str) -> bool:
    """True if a key of an example names an RDF property, as "fz:missingParent" does."""
    return ":" in key and key.partition(":")[0] in PREFIXES


def is_removal(value: object) -> bool:
    """True if a value in an example removes a field or a unit."""
    return value is False or value in ("", [])


def _examples_file() -> TableSetting:
    name_keys = dict.fromkeys(ParsedName._fields[1:], _ANYTHING)
    name = TableSetting(name_keys, required=["text"], shorthand=_ANYTHING)
    level = ValueSetting(lambda value: is_removal(value) or value in list(levels()), choices=list(levels()))
    other_keys = [
        "like",
        "parent",
        "turtle",
        "normal",
        "implied",
        "internal",
        "notes",
        "identifiers",
        "links",
        "copies",
    ]
    unit_keys: dict[str, Setting] = {
        **dict.fromkeys(fields(), ListSetting(name, allows_single=True)),
        **dict.fromkeys(other_keys, _ANYTHING),
        "level": level,
    }
    unit = TableSetting(
        unit_keys,
        lambda key, _: _ANYTHING if is_property(key) else None,
        tolerates_unknown=lambda _, value: is_removal(value),
    )

    def unit_or_property(key: str, value: Any) -> Setting | None:
        if is_table(value):
            return unit
        return _ANYTHING if value is False or is_property(key) else None

    example = _ExampleSetting(
        {**unit_keys, "suggestion": _ANYTHING}, unit_or_property, tolerates_unknown=unit.tolerates_unknown
    )
    examples = ListSetting(example, allows_single=True)
    return TableSetting(
        {"default": example, "variants": TableSetting(free_keys=example)},
        free_keys=TableSetting({"pass": examples, "fail": examples}),
    )


class _ExampleSetting(TableSetting):
    """Declares one example, in which every table is a unit, even one that has a field's name."""

    def setting_for(self, key: str, value: object) -> Setting | None:
        if is_table(value) and callable(self.free_keys):
            return self.free_keys(key, value)
        return super().setting_for(key, value)


@cache
def profile_files() -> Mapping[str, TableSetting]:
    """Return the declaration of each TOML file of a profile, by the file's name."""
    return {
        "profile.toml": _profile_file(),
        "access.toml": _access_file(),
        "visibility.toml": TableSetting({"fields": _by_field(choice(AUDIENCES))}),
        "dates.toml": DATES_FILE,
        "print.toml": _print_file(),
        "ledger.toml": _ledger_file(),
        "examples.toml": _examples_file(),
    }
