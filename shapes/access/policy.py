"""A profile's access.toml and visibility.toml. docs/access.md describes both."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

from faszikel.core.errors import FaszikelError
from faszikel.ontology.audiences import AUDIENCES
from faszikel.ontology.headings import fold
from faszikel.ontology.registry import fields
from faszikel.shapes.profiles.loading import Profile

T = TypeVar("T")

PERIODS = ("protection", "block", "online")


@dataclass(frozen=True)
class PeriodGround:
    """A reason for a period. The first of its bases that the unit states counts."""

    death: int | None = None  # years after the death
    birth: int | None = None
    end: int | None = None  # years after the end of the dates
    free: bool = False  # there is no period
    forever: bool = False  # unless the unit states an end
    records_only: bool = False  # it keeps the records from use, and never hides the description
    firm: bool = False  # no setting releases the description early


@dataclass(frozen=True)
class PeriodRule:
    section: str = ""
    end: list[str] = field(default_factory=list)  # the fields that state its last day
    duration: list[str] = field(default_factory=list)  # those that state its years, in place of the ground's
    ground: list[str] = field(default_factory=list)
    grounds: Mapping[str, PeriodGround] = field(default_factory=dict)  # by folded term
    closed_list: bool = False  # any other ground is unclear, rather than read as words
    required: bool = False  # a file that leaves the table's column empty is unclear
    hides_from: str = "reading-room"  # the description, from this audience and wider ones; or "nobody"


@dataclass(frozen=True)
class TermEffect:
    """What one term of a setting does."""

    audience: str = "public"  # the widest that may ever see it
    add: int = 0  # years that the online period runs beyond the one on site
    personal: bool = False  # where there is no period on site, the one for personal data takes its place
    release: bool = False  # visible although a period runs


@dataclass(frozen=True)
class AccessField:
    section: str = ""
    of: str = "description"  # or "copies"
    terms: Mapping[str, TermEffect] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class AccessPolicy:
    periods: Mapping[str, PeriodRule]
    settings: Mapping[str, AccessField]  # by field name
    visibility: Mapping[str, str]  # field name, to the widest audience that sees it
    personal: PeriodGround = field(default_factory=PeriodGround)
    prose: list[str] = field(default_factory=list)  # fields that speak of access in words
    remarks: list[str] = field(
        default_factory=list
    )  # fields on anything, in which only "gesperrt bis ..." counts
    marks: list[str] = field(
        default_factory=list
    )  # in a reference code or title, these say that the unit is blocked
    stub: list[str] = field(
        default_factory=list
    )  # the fields that remain of a blocked unit; empty if nothing does
    stub_title: str = ""

    @cached_property
    def stating(self) -> frozenset[str]:
        """The fields that have a rule here."""
        of_periods = (name for p in self.periods.values() for name in (*p.end, *p.duration, *p.ground))
        return frozenset({*of_periods, *self.settings, *self.prose})


def _made(kind: type[T], stated: Mapping[str, Any], **nested: Any) -> T:
    made = kind(**{**stated, **nested})
    for name, value in stated.items():
        default = None if name in nested else getattr(kind, name, [])
        expected = int if default is None else type(default)
        if name not in nested and not isinstance(value, dict) and type(value) is not expected:
            raise TypeError(f"'{name}' cannot be {value!r}")
    return made


def _terms(kind: type[T], stated: Mapping[str, Any]) -> dict[str, T]:
    """A key may list several spellings, with | between them."""
    return {fold(term): _made(kind, value) for terms, value in stated.items() for term in terms.split("|")}


def _read(access: Mapping[str, Any], visibility: Mapping[str, str]) -> AccessPolicy:
    periods = {
        name: _made(PeriodRule, stated, grounds=_terms(PeriodGround, stated.get("grounds", {})))
        for name, stated in access.get("periods", {}).items()
    }
    settings = {
        name: _made(AccessField, stated, terms=_terms(TermEffect, stated.get("terms", {})))
        for name, stated in access.get("settings", {}).items()
    }
    personal = _made(PeriodGround, access.get("personal", {}))
    policy = _made(
        AccessPolicy, access, periods=periods, settings=settings, personal=personal, visibility=visibility
    )
    choices = (
        ("field", {*policy.stating, *policy.remarks, *policy.stub, *visibility}, fields()),
        ("period", periods, PERIODS),
        (
            "audience",
            {period.hides_from for period in periods.values()},
            ("public", "reading-room", "nobody"),
        ),
        (
            "audience",
            {*visibility.values(), *(e.audience for s in settings.values() for e in s.terms.values())},
            AUDIENCES,
        ),
        ("subject of a setting", {setting.of for setting in settings.values()}, ("description", "copies")),
    )
    for what, stated, known in choices:
        if unknown := sorted(set(stated) - set(known)):
            raise ValueError(f"there is no {what} '{unknown[0]}'")
    return policy


_policies: dict[str, AccessPolicy] = {}


def policy_of(profile: Profile) -> AccessPolicy:
    if profile.fingerprint not in _policies:
        visibility = dict(profile.settings("visibility.toml"))
        try:
            by_field = visibility.pop("fields", {})
            if visibility:
                raise ValueError(f"'{next(iter(visibility))}' must stand in the table [fields]")
            _policies[profile.fingerprint] = _read(profile.settings("access.toml"), by_field)
        except (TypeError, ValueError, AttributeError) as error:
            cause = str(error).rpartition("got an ")[2].replace("keyword argument", "key")
            raise FaszikelError(
                f"{profile.folders[-1]}: access.toml or visibility.toml is wrong: {cause}."
            ) from None
    return _policies[profile.fingerprint]
