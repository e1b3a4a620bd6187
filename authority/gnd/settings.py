"""Reads the table [gnd] of faszikel.toml."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.setting_declarations import CATALOGUE_FILE
from faszikel.core.errors import InputError
from faszikel.core.i18n import tr
from faszikel.core.nearest_name import nearest_name
from faszikel.core.setting_types import declared_keys
from faszikel.core.settings_validator import SettingProblem

DEFAULT_ADDRESSES = {"lobid": "https://lobid.org/gnd/", "reconcile": "https://reconcile.gnd.network/"}

_GND_NAMES = ("gnd", "lobid", "reconcile")
_MENTIONS_GND = re.compile("gnd|lobid|reconcil", re.IGNORECASE)
_LOOKS_LIKE_ADDRESS = re.compile(r"://|localhost|^[\w.-]+:\d+|^[\w-]+(?:\.[\w-]+)+(?:/|$)")


@dataclass(frozen=True)
class GndSettings:
    """The table [gnd], with its defaults. catalogue/setting_declarations.py explains each setting."""

    lobid: str = DEFAULT_ADDRESSES["lobid"]
    reconcile: str = DEFAULT_ADDRESSES["reconcile"]
    contact: str = ""
    index: str = "cache/gnd/index.sqlite"
    timeout: float = 30
    retries: float = 3
    lookups_per_minute: float = 3000
    searches_per_minute: float = 30
    cache_days: float = 30


def _is_default(name: str, address: str) -> bool:
    return address.rstrip("/") == DEFAULT_ADDRESSES[name].rstrip("/")


def read_gnd_settings(catalogue: Catalogue) -> GndSettings:
    """Return the table [gnd]. Code that sends requests uses `read_online_settings`."""
    values = dict(catalogue.settings.section("gnd"))
    lobid = values.setdefault("lobid", DEFAULT_ADDRESSES["lobid"])
    # Whoever runs a lobid of their own does not expect names to go to the public service all the same.
    values.setdefault("reconcile", DEFAULT_ADDRESSES["reconcile"] if _is_default("lobid", lobid) else "")
    return GndSettings(**values)


def _keys_and_values(key: str, value: object) -> Iterator[tuple[str, object]]:
    """Yield a key with its value, and then every key and list member inside that value."""
    yield key, value
    if isinstance(value, dict):
        for inner_key, inner_value in value.items():
            yield from _keys_and_values(inner_key, inner_value)
    elif isinstance(value, list):
        for member in value:
            yield from _keys_and_values(key, member)


def _may_be_meant_as_address(problem: SettingProblem) -> bool:
    """True if an ignored key or table has a name like the GND's, or an address that no other setting explains."""
    other_keys = [path[-1] for path, _ in declared_keys(CATALOGUE_FILE) if path[0] != "gnd"]
    for key, value in _keys_and_values(problem.path[-1], problem.value):
        if _MENTIONS_GND.search(key) or nearest_name(key, _GND_NAMES):
            return True
        if not isinstance(value, str):
            continue
        if _MENTIONS_GND.search(value):
            return True
        if _LOOKS_LIKE_ADDRESS.search(value.strip()) and not nearest_name(key, other_keys, 0.8):
            return True
    return False


def read_online_settings(catalogue: Catalogue) -> GndSettings:
    """Return the table [gnd] for a command that sends requests.

    Raise an error if names would go to a default address although the file may have been meant to set another.
    """
    settings = read_gnd_settings(catalogue)
    addresses = {"lobid": settings.lobid, "reconcile": settings.reconcile}
    defaults = [address for name, address in addresses.items() if _is_default(name, address)]
    suspects = list(filter(_may_be_meant_as_address, catalogue.settings.problems))
    if defaults and suspects:
        cause = tr(
            "Nothing was sent. Faszikel would ask the default address {address}, but '{key}' may have been meant"
            " to set another. {problem} Correct or remove it, or work with --offline.",
            address=defaults[0],
            key=".".join(suspects[0].path),
            problem=suspects[0].cause,
        )
        raise InputError(suspects[0].file, cause)
    return settings
