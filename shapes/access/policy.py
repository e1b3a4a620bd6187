"""A profile's access.toml and visibility.toml. docs/access.md describes both."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

from faszikel.core.errors import FaszikelError
from faszikel.core.settings import SettingsError
from faszikel.ontology.headings import fold
from faszikel.shapes.profiles.declarations import PERIODS as PERIODS
from faszikel.shapes.profiles.loading import Profile

T = TypeVar("T")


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


def _by_folded_term(kind: type[T], table: Mapping[str, Any]) -> dict[str, T]:
    """Make a `kind` of each entry in a table of terms. A key may list several spellings, with | between them."""
    return {fold(term): kind(**values) for terms, values in table.items() for term in terms.split("|")}


def _period_rule(table: dict[str, Any]) -> PeriodRule:
    grounds = _by_folded_term(PeriodGround, table.pop("grounds", {}))
    return PeriodRule(**table, grounds=grounds)


def _access_field(table: dict[str, Any]) -> AccessField:
    terms = _by_folded_term(TermEffect, table.pop("terms", {}))
    return AccessField(**table, terms=terms)


def _read_policy(profile: Profile) -> AccessPolicy:
    try:
        visibility = profile.checked_settings("visibility.toml").get("fields", {})
        access = profile.checked_settings("access.toml")
    except SettingsError as error:
        # After an InputError, a command would go on with its next file.
        raise FaszikelError(error.message) from None
    access["periods"] = {name: _period_rule(table) for name, table in access.get("periods", {}).items()}
    access["settings"] = {name: _access_field(table) for name, table in access.get("settings", {}).items()}
    access["personal"] = PeriodGround(**access.get("personal", {}))
    access["visibility"] = visibility
    return AccessPolicy(**access)


_policies_by_fingerprint: dict[str, AccessPolicy] = {}


def policy_of(profile: Profile) -> AccessPolicy:
    """Return a profile's access policy. Raise an error if its files have a serious mistake."""
    if profile.fingerprint not in _policies_by_fingerprint:
        _policies_by_fingerprint[profile.fingerprint] = _read_policy(profile)
    return _policies_by_fingerprint[profile.fingerprint]
