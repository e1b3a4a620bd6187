"""Reads a profile's print.toml, which says how a finding aid and its labels are printed."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from faszikel.core.i18n import LANGUAGES, TextByLanguage
from faszikel.shapes.profiles.loading import Profile


@dataclass(frozen=True)
class IndexRule:
    """One printed index, and the entries that go into it."""

    titles: Mapping[str, str]  # by language
    kinds: tuple[str, ...]  # of the entities that it lists, such as "Person"
    fields: tuple[str, ...]  # whose entries go here, whatever they name


@dataclass(frozen=True)
class LabelType:
    """One kind of label for containers. Its size is in millimetres."""

    width: float
    height: float
    sections: tuple[int, ...]
    containers: tuple[str, ...]  # a container gets this label if its type begins with one of these


@dataclass(frozen=True)
class PrintConventions:
    """A profile's print.toml. docs/printing.md explains each setting."""

    umlauts: str
    volume_size: int
    concordances: tuple[str, ...]
    preface: tuple[str, ...]
    placements: Mapping[str, str]
    unsaid: Mapping[str, tuple[str, ...]]
    indexes: tuple[IndexRule, ...]
    labels: Mapping[str, LabelType]

    def placement(self, field: str) -> str:
        """Return where and how a field is printed."""
        return self.placements.get(field, "labelled")

    def label_type(self, container_type: str) -> LabelType:
        """Return the label for a type of container.

        The longest match wins, so that an archive can single out one of an inherited label's containers.
        """
        matches = [
            (len(start), name)
            for name, label in self.labels.items()
            for start in label.containers
            if container_type.casefold().startswith(start.casefold())
        ]
        return self.labels[max(matches)[1] if matches else "standard"]


def _index_rule(table: Mapping[str, Any]) -> IndexRule:
    titles = TextByLanguage({code: title for code, title in table["title"].items() if code in LANGUAGES})
    return IndexRule(titles, tuple(table.get("kinds", ())), tuple(table.get("fields", ())))


def _label_type(table: Mapping[str, Any]) -> LabelType:
    sections = tuple(table.get("sections", (1, 2, 3, 4)))
    return LabelType(table["width"], table["height"], sections, tuple(map(str, table.get("containers", ()))))


@cache
def read_conventions(profile: Profile) -> PrintConventions:
    """Return a profile's print.toml. Raise a SettingsError if it has a serious mistake."""
    settings = profile.checked_settings("print.toml")
    return PrintConventions(
        umlauts=settings["umlauts"],
        volume_size=settings["volume_size"],
        concordances=tuple(settings["concordances"]),
        preface=tuple(settings["preface"]),
        placements=settings["fields"],
        unsaid={name: tuple(map(str, values)) for name, values in settings.get("unsaid", {}).items()},
        indexes=tuple(map(_index_rule, settings["indexes"].values())),
        labels={name: _label_type(table) for name, table in settings["labels"].items()},
    )
