"""The table [gnd] of faszikel.toml."""

import re
from dataclasses import dataclass, fields

from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.settings import SETTINGS_FILE
from faszikel.core.errors import InputError

_ADDRESS = re.compile(r"https?://[^\s/?#]+(?:/[^\s?#]*)?")


@dataclass(frozen=True)
class GndSettings:
    lobid: str = "https://lobid.org/gnd/"
    reconcile: str = "https://reconcile.gnd.network/"
    contact: str = ""
    index: str = "cache/gnd/index.sqlite"
    timeout: float = 30
    retries: float = 3
    lookups_per_minute: float = 3000
    searches_per_minute: float = 30
    cache_days: float = 30


def _fault(name: str, value: object) -> str:
    known = {setting.name: setting.default for setting in fields(GndSettings)}
    if name not in known:
        return f"does not exist; there are {', '.join(known)}"
    if isinstance(known[name], str):
        if not isinstance(value, str):
            return "must be text in quotation marks"
        if (name == "lobid" or (name == "reconcile" and value)) and not _ADDRESS.fullmatch(value):
            return f"must be an address such as {known[name]}"
        if name == "contact" and not (value.isascii() and value.isprintable()):
            return "must be an e-mail or web address without umlauts"
        return "must name a file" if name == "index" and not value else ""
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 <= value < 10**9:
        return "must be a number without quotation marks, and not negative"
    return "must be more than 0" if value == 0 and name not in ("retries", "cache_days") else ""


def gnd_settings(catalogue: Catalogue) -> GndSettings:
    stated = dict(catalogue.settings.section("gnd"))
    for name, value in stated.items():
        if fault := _fault(name, value):
            raise InputError(catalogue.folder / SETTINGS_FILE, f"The setting '{name}' under [gnd] {fault}.")
    # Whoever runs a lobid of their own does not expect names to go to the public service all the same.
    if stated.get("lobid", GndSettings.lobid).rstrip("/") != GndSettings.lobid.rstrip("/"):
        stated.setdefault("reconcile", "")
    return GndSettings(**stated)
