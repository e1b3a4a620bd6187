"""Reads a profile's access.toml and visibility.toml. docs/access.md describes both."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from typing import Any, TypeVar

from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import tr
from faszikel.core.settings_validator import SettingsError
from faszikel.ontology.headings import fold
from faszikel.ontology.rdf.blocks import PredicateSet
from faszikel.ontology.registry import fields
from faszikel.shapes.profiles.declarations import PERIODS as PERIODS
from faszikel.shapes.profiles.loading import Profile

T = TypeVar("T")

_BETWEEN_GROUNDS = re.compile(r"\s*(?:[\n;|]|,(?=\s*(?:§|Sperrung|Vorlage|Ggf)))\s*")


@dataclass(frozen=True)
class PeriodGround:
    """A reason for a protection period. Of death, birth and end, the first that the unit states counts."""

    death: int | None = None  # years after the death
    birth: int | None = None  # years after the birth
    end: int | None = None  # years after the end of the dates
    free: bool = False  # there is no period
    forever: bool = False  # unless the unit states an end
    records_only: bool = False  # the period keeps the records from use, and never hides the description
    firm: bool = False  # no setting releases the description early


@dataclass(frozen=True)
class PeriodRule:
    """How one kind of period is read from a unit's fields, and from whom it hides the unit."""

    section: str = ""  # of the guideline
    end: list[str] = field(default_factory=list)  # the fields that state its last day
    duration: list[str] = field(default_factory=list)  # the fields whose years replace the ground's
    ground: list[str] = field(default_factory=list)  # the fields that state its ground
    grounds: Mapping[str, PeriodGround] = field(default_factory=dict)  # by folded term
    closed_list: bool = False  # any other ground is unclear, rather than read as words
    required: bool = False  # a file that leaves the table's column empty is unclear
    hides_from: str = "reading-room"  # hides the description from this audience and wider ones; or "nobody"
    per_unit: bool = (
        False  # on a fonds or class that is shown, it does not hold for units with their own ground
    )

    def split_grounds(self, text: str) -> list[str]:
        """Return the grounds that a text lists."""
        return [text] if fold(text) in self.grounds else list(filter(None, _BETWEEN_GROUNDS.split(text)))


@dataclass(frozen=True)
class TermEffect:
    """The effect of one term in a field about access."""

    audience: str = "public"  # the widest audience that may ever see the unit or its copies
    add: int = 0  # years that the online period runs beyond the one on site
    personal: bool = False  # where there is no period on site, the one for personal data takes its place
    release: bool = False  # visible although a period runs


@dataclass(frozen=True)
class AccessField:
    """A field whose terms govern access to a unit's description, or to its digital copies."""

    section: str = ""
    of: str = "description"  # or "copies"
    terms: Mapping[str, TermEffect] = field(default_factory=dict)


@dataclass(frozen=True)
class PersonFields:
    """The fields that name the persons of whom each counts for a personal period."""

    count_all: bool = False
    section: str = ""
    subject: str = ""  # names the person whom the fields for birth and death describe
    # The fields whose persons count even without dates, each with the field for their dates of birth.
    parties: Mapping[str, str] = field(default_factory=dict)
    names: list[str] = field(default_factory=list)  # a date beside a name is a life date
    texts: list[str] = field(default_factory=list)  # a date must be recognisable as a life date


@dataclass(frozen=True)
class MinimumRule:
    """The least restrictive terms that groups of files allow in some settings."""

    section: str = ""
    groups: list[str] = field(default_factory=list)  # the fields that name a group
    settings: list[str] = field(default_factory=list)
    terms: Mapping[str, str] = field(default_factory=dict)  # by the vocabulary that lists the groups


@dataclass(frozen=True)
class AnonymisedTitles:
    """How to recognise an anonymised title. With marks, only a unit that has such a title leaves a stub."""

    section: str = ""
    marks: list[str] = field(default_factory=list)
    # A capitalised word that follows one of the first, or comes before one of the second, may be a name.
    before_names: list[str] = field(default_factory=list)
    after_names: list[str] = field(default_factory=list)
    not_names: list[str] = field(default_factory=list)  # the endings, in lower case, of words that are none


@dataclass(frozen=True, eq=False)
class AccessPolicy:
    """Everything that a profile says about access."""

    periods: Mapping[str, PeriodRule]
    settings: Mapping[str, AccessField]  # by field name
    visibility: Mapping[str, str]  # field name, to the widest audience that sees it
    personal: PeriodGround = field(default_factory=PeriodGround)
    prose: list[str] = field(default_factory=list)  # fields that speak of access in words
    # General fields, in which only "gesperrt bis ..." counts.
    remarks: list[str] = field(default_factory=list)
    # Signs in a reference code or a title which say that the unit is blocked.
    marks: list[str] = field(default_factory=list)
    # The fields that are still shown of a blocked unit. If there are none, the unit is not shown.
    stub: list[str] = field(default_factory=list)
    stub_title: str = ""
    persons: PersonFields = field(default_factory=PersonFields)
    minimum: MinimumRule = field(default_factory=MinimumRule)
    anonymised: AnonymisedTitles = field(default_factory=AnonymisedTitles)

    @cached_property
    def access_fields(self) -> frozenset[str]:
        """The names of the fields from which this policy reads periods or restrictions."""
        names = {*self.settings, *self.prose}
        for period in self.periods.values():
            names.update(period.end, period.duration, period.ground)
        return frozenset(names)

    @cached_property
    def restricting_fields(self) -> frozenset[str]:
        """The names of `access_fields`, and of the fields that state a restriction under any profile."""
        return self.access_fields | {name for name, known in fields().items() if known.restricts}

    @cached_property
    def restricting_predicates(self) -> PredicateSet:
        return PredicateSet(f"<{fields()[name].property}>" for name in self.restricting_fields)

    @cached_property
    def supporting_fields(self) -> frozenset[str]:
        """The names of the fields that state no restriction, but are needed to compute one."""
        return frozenset({"birthDate", "deathDate"})

    @cached_property
    def person_fields(self) -> frozenset[str]:
        """The names of the fields that say which persons count for a period, and to which group a file belongs."""
        names, rule = set(self.minimum.groups), self.persons
        if rule.count_all:
            names.update([rule.subject], rule.parties, rule.parties.values(), rule.names, rule.texts)
        if names:
            names.update(self.supporting_fields)
        return frozenset(names - {""})


def _by_folded_term(kind: type[T], table: Mapping[str, Any]) -> dict[str, T]:
    """Make a `kind` of each entry in a table of terms. A key may list several spellings, with | between them."""
    return {fold(term): kind(**values) for terms, values in table.items() for term in terms.split("|")}


def _period_rule(table: dict[str, Any]) -> PeriodRule:
    grounds = _by_folded_term(PeriodGround, table.pop("grounds", {}))
    return PeriodRule(**table, grounds=grounds)


def _access_field(table: dict[str, Any]) -> AccessField:
    terms = _by_folded_term(TermEffect, table.pop("terms", {}))
    return AccessField(**table, terms=terms)


def _check_minimum(policy: AccessPolicy, profile: Profile) -> None:
    """Raise an error if a minimum is no term of a setting for which it holds."""
    for name, term in product(policy.minimum.settings, policy.minimum.terms.values()):
        if fold(term) not in policy.settings.get(name, AccessField()).terms:
            raise FaszikelError(
                tr(
                    'The access.toml of the profile {profile} has the minimum "{term}", which is not in'
                    " [settings.{name}.terms]. Add it there, or correct it.",
                    profile=profile.name,
                    term=term,
                    name=name,
                )
            )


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
    access["persons"] = PersonFields(**access.get("persons", {}))
    access["minimum"] = MinimumRule(**access.get("minimum", {}))
    access["anonymised"] = AnonymisedTitles(**access.get("anonymised", {}))
    policy = AccessPolicy(**access)
    _check_minimum(policy, profile)
    return policy


_policies_by_fingerprint: dict[str, AccessPolicy] = {}


def read_access_policy(profile: Profile) -> AccessPolicy:
    """Return a profile's access policy. Raise an error if its files have a serious mistake."""
    if profile.fingerprint not in _policies_by_fingerprint:
        _policies_by_fingerprint[profile.fingerprint] = _read_policy(profile)
    return _policies_by_fingerprint[profile.fingerprint]
