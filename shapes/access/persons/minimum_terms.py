"""Finds the least restrictive term that a unit's group of files allows, in the profile's vocabularies."""

import re
from collections.abc import Iterator
from functools import lru_cache

from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import tr
from faszikel.ontology.headings import fold
from faszikel.shapes.access.persons.unit_persons import MinimumTerm
from faszikel.shapes.access.policy import read_access_policy
from faszikel.shapes.profiles.loading import Profile


@lru_cache(maxsize=16)
def _terms_by_group(profile: Profile) -> dict[str, list[str]]:
    """Return the minimum terms by each folded name of a group."""
    from faszikel.shapes.profiles.shapes_graph import local_name, read_shapes
    from faszikel.shapes.profiles.vocabularies import add_vocabularies

    vocabularies = add_vocabularies(read_shapes(profile))
    terms: dict[str, list[str]] = {}
    for name, term in read_access_policy(profile).minimum.terms.items():
        named = [vocabulary for scheme, vocabulary in vocabularies.items() if local_name(scheme) == name]
        if not named:
            raise FaszikelError(
                tr(
                    "The access.toml of the profile {profile} names the vocabulary {name} in [minimum.terms], but"
                    " no concept of the profile is in it. Correct the name.",
                    profile=profile.name,
                    name=name,
                )
            )
        for vocabulary in named:
            for label in vocabulary.term_by_label:
                terms.setdefault(label, []).append(term)
    return terms


def find_minimums(profile: Profile, field: str, text: str) -> Iterator[MinimumTerm]:
    """Yield the minimum of each group that the text names, as a whole or in a list."""
    terms = _terms_by_group(profile)
    groups = [text] if fold(text) in terms else re.split(r"\s*[;,|/\n]\s*", text)
    for group in groups:
        yield from (MinimumTerm(field, group, term) for term in terms.get(fold(group), ()))
