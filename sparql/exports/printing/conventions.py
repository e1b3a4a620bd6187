"""A profile's print.toml."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from faszikel.core.errors import InputError
from faszikel.core.i18n import LANGUAGES
from faszikel.ontology.registry import fields
from faszikel.shapes.profiles.loading import Profile, did_you_mean

_FILE = "print.toml"
_PLACEMENTS = ("labelled", "paragraph", "text", "usual", "period", "index", "register", "nowhere")
_KINDS = ("Person", "Family", "CorporateBody", "Agent", "Place", "Concept")
_SETTINGS = ("umlauts", "volume_size", "concordances", "preface", "fields", "unsaid", "indexes", "labels")
# What fits on A4 within the margins, and the least that holds a barcode.
_WIDTHS, _HEIGHTS = (40, 190), (30, 277)


@dataclass(frozen=True)
class IndexRule:
    titles: Mapping[str, str]
    kinds: tuple[str, ...]
    fields: tuple[str, ...]  # whose entries go here, whatever they name


@dataclass(frozen=True)
class LabelType:
    width: float
    height: float
    sections: tuple[int, ...]
    containers: tuple[str, ...]  # how the types of container begin that get this label


@dataclass(frozen=True)
class PrintConventions:
    umlauts: str
    volume_size: int
    concordances: tuple[str, ...]
    preface: tuple[str, ...]
    placements: Mapping[str, str]
    unsaid: Mapping[str, tuple[str, ...]]
    indexes: tuple[IndexRule, ...]
    labels: Mapping[str, LabelType]

    def placement(self, field: str) -> str:
        return self.placements.get(field, "labelled")

    def label_type(self, container_type: str) -> LabelType:
        """The longest match wins, so that an archive can single out one of an inherited label's containers."""
        matches = [
            (len(start), name)
            for name, label in self.labels.items()
            for start in label.containers
            if container_type.casefold().startswith(start.casefold())
        ]
        return self.labels[max(matches)[1] if matches else "standard"]


def _one_of(value: Any, known: Iterable[Any], where: str) -> Any:
    known = list(known)
    if value not in known:
        names = list(map(str, known))
        hint = f" Write one of {', '.join(names)}." if len(names) < 10 else did_you_mean(str(value), names)
        raise ValueError(f"{where} cannot have {value!r}.{hint}")
    return value


def _listed(values: Any, where: str, known: Iterable[Any] | None = None) -> tuple[Any, ...]:
    if not isinstance(values, list):
        raise ValueError(f"{where} must be a list in square brackets.")
    return tuple(str(value) if known is None else _one_of(value, known, where) for value in values)


def _table(stated: Any, where: str, keys: Iterable[str] | None = None) -> dict[str, Any]:
    if not isinstance(stated, dict):
        raise ValueError(f"{where} must be a table.")
    return stated if keys is None else {_one_of(key, keys, where): value for key, value in stated.items()}


def _index(stated: Any, where: str) -> IndexRule:
    said = _table(stated, where, ("title", "kinds", "fields"))
    titles = said.get("title")
    if not isinstance(titles, dict) or not all(isinstance(titles.get(code), str) for code in LANGUAGES):
        raise ValueError(f'{where} needs its names: title = {{ de = "…", en = "…" }}.')
    kinds = _listed(said.get("kinds", []), f"kinds in {where}", _KINDS)
    return IndexRule(titles, kinds, _listed(said.get("fields", []), f"fields in {where}", fields()))


def _label(stated: Any, where: str) -> LabelType:
    said = _table(stated, where, ("width", "height", "sections", "containers"))
    for name, (least, most) in (("width", _WIDTHS), ("height", _HEIGHTS)):
        if not isinstance(said.get(name), int | float) or not least <= said[name] <= most:
            raise ValueError(f"{where} needs a {name} from {least} to {most} (millimetres).")
    sections = _listed(said.get("sections", [1, 2, 3, 4]), f"sections in {where}", (1, 2, 3, 4))
    containers = _listed(said.get("containers", []), f"containers in {where}")
    return LabelType(said["width"], said["height"], sections, containers)


def _conventions(stated: dict[str, Any]) -> PrintConventions:
    _table(stated, "This file", _SETTINGS)
    if not isinstance(stated["volume_size"], int) or stated["volume_size"] < 10:
        raise ValueError("volume_size must be a whole number of at least 10.")
    placements = _table(stated["fields"], "[fields]", fields())
    unsaid = _table(stated.get("unsaid", {}), "[unsaid]", fields())
    indexes, labels = _table(stated["indexes"], "[indexes]"), _table(stated["labels"], "[labels]")
    return PrintConventions(
        umlauts=_one_of(stated["umlauts"], ("a", "ae"), "umlauts"),
        volume_size=stated["volume_size"],
        concordances=_listed(stated["concordances"], "concordances", fields()),
        preface=_listed(stated["preface"], "preface", fields()),
        placements={name: _one_of(place, _PLACEMENTS, name) for name, place in placements.items()},
        unsaid={name: _listed(values, f"{name} in [unsaid]") for name, values in unsaid.items()},
        indexes=tuple(_index(index, f"[indexes.{name}]") for name, index in indexes.items()),
        labels={name: _label(label, f"[labels.{name}]") for name, label in labels.items()},
    )


@cache
def read_conventions(profile: Profile) -> PrintConventions:
    try:
        return _conventions(profile.settings(_FILE))
    except ValueError as error:
        files = [folder / _FILE for folder in profile.folders if (folder / _FILE).exists()]
        raise InputError(files[-1], str(error)) from error
