"""Tells, without reading the holdings, whether anything that a view is made from has changed."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from faszikel.catalogue.entities.resolver import decision_fingerprints
from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.inventory import open_inventory
from faszikel.core.software import software_fingerprint
from faszikel.ontology.keys import make_key
from faszikel.shapes.profiles.loading import load_profile


class ViewFingerprints(NamedTuple):
    stamp: str  # of everything
    glance: str  # of what can be looked at on every request
    terms: str  # of the base address and the software
    profiles: dict[str, str]  # the fingerprint of each that a source was loaded under


def _changed(path: Path) -> str:
    return str(path.stat().st_mtime_ns) if path.exists() else ""


def quick_fingerprint(catalogue: Catalogue) -> str:
    settings = catalogue.settings
    decisions = decision_fingerprints(catalogue.decisions)
    return make_key(settings.base_iri, settings.unstated_access, _changed(catalogue.holdings), *decisions)


def profile_fingerprints(catalogue: Catalogue, profiles: Iterable[str]) -> dict[str, str]:
    return {name: load_profile(catalogue.locate_profile(name)).fingerprint for name in profiles}


def view_fingerprints(catalogue: Catalogue) -> ViewFingerprints:
    quick = quick_fingerprint(catalogue)
    with open_inventory(catalogue) as inventory:
        sources = inventory.stamps_and_profiles()
    profiles = profile_fingerprints(catalogue, sorted({profile for _, profile in sources}))
    terms = make_key(catalogue.settings.base_iri, software_fingerprint())
    whole = make_key(quick, terms, *profiles.values(), *(stamp for stamp, _ in sources))
    return ViewFingerprints(whole, quick, terms, profiles)
