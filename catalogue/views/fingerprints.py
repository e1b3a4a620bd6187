"""Tells, without reading the holdings, whether anything that a view is made from has changed."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from faszikel.catalogue.decisions.access_log import ACCESS_FILE
from faszikel.catalogue.decisions.release_records import RELEASES_FOLDER
from faszikel.catalogue.entities.resolver import decision_fingerprints
from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.inventory import open_inventory
from faszikel.core.software import software_fingerprint
from faszikel.ontology.keys import make_key
from faszikel.shapes.profiles.loading import load_profile


class ViewFingerprints(NamedTuple):
    fingerprint: str  # of everything that a view is made from
    quick_fingerprint: str  # of what can be checked on every request
    software_fingerprint: str  # of the software and the base IRI
    profiles: dict[str, str]  # the fingerprint of each profile that a source was loaded under


def _modification_time(path: Path) -> str:
    return str(path.stat().st_mtime_ns) if path.exists() else ""


def quick_fingerprint(catalogue: Catalogue) -> str:
    """Return a hash of the settings that affect a view, and of when the holdings and the decisions last changed."""
    settings = catalogue.settings
    decisions = decision_fingerprints(catalogue.decisions)
    changing = (catalogue.holdings, catalogue.decisions / ACCESS_FILE, catalogue.decisions / RELEASES_FOLDER)
    times = map(_modification_time, changing)
    return make_key(settings.base_iri, settings.unstated_access, settings.publication, *times, *decisions)


def profile_fingerprints(catalogue: Catalogue, profiles: Iterable[str]) -> dict[str, str]:
    """Return the present fingerprint of each of these profiles."""
    return {name: load_profile(catalogue.locate_profile(name)).fingerprint for name in profiles}


def view_fingerprints(catalogue: Catalogue) -> ViewFingerprints:
    """Return the fingerprints that an up-to-date view of the catalogue has."""
    quick = quick_fingerprint(catalogue)
    with open_inventory(catalogue) as inventory:
        sources = inventory.fingerprints_and_profiles()
    profiles = profile_fingerprints(catalogue, sorted({profile for _, profile in sources}))
    software = make_key(catalogue.settings.base_iri, software_fingerprint())
    everything = make_key(quick, software, *profiles.values(), *(fingerprint for fingerprint, _ in sources))
    return ViewFingerprints(everything, quick, software, profiles)
