"""Declares every table and key of faszikel.toml, each with its help text."""

import re
from typing import Any

from faszikel.core.i18n import Text, tr
from faszikel.core.setting_types import (
    TableSetting,
    ValueSetting,
    always,
    choice,
    flag,
    is_table,
    matching,
    text,
)
from faszikel.ontology.audiences import AUDIENCES

FORMAT = 2
AUTOMATIC, REVIEWED = "automatic", "reviewed"

BASE_ADDRESS = (
    r"https?://(?:[\w.-]+|\[[0-9a-fA-F:]+\])(?::[0-9]+)?(?:/(?:[\w.~/+,;=:@!$&'()*-]|%[0-9A-Fa-f]{2})*)?"
)
EMAIL_ADDRESS = r"[^\s@]+@(?:[^\s@.]+\.)+[^\s@.]+"
_SERVICE_ADDRESS = r"https?://[^\s/?#]+(?:/[^\s?#]*)?"
_PAGE_ADDRESS = r"\s*(?i:https?://[^\s/\\\x00-\x1f][^\x00-\x1f]*)?\s*"
_TILES_ADDRESS = r"(?=.*\{z\})https?://(?:\{s\}\.)?[A-Za-z0-9.-]+(?::[0-9]+)?/\S*"


def _address(pattern: str, example: str, **options: Any) -> ValueSetting:
    return matching(pattern, tr('an address such as "{example}"', example=example), **options)


def _amount(help: Text, whole: bool = False, allows_zero: bool = False) -> ValueSetting:
    """Declare a limit, a rate or a duration."""

    def accepts(value: Any) -> bool:
        if type(value) not in ((int,) if whole else (int, float)):
            return False
        return bool(0 < value < 10**9 or (allows_zero and value == 0))

    a_number = tr("a whole number") if whole else tr("a number")
    if allows_zero:
        expected = tr("{a_number} without quotation marks, and not negative", a_number=a_number)
    else:
        expected = tr("{a_number} above 0, without quotation marks", a_number=a_number)
    return ValueSetting(accepts, expected, help=help)


def _legal_page(example: str, help: Text) -> ValueSetting:
    return _address(_PAGE_ADDRESS, example, help=help, tolerates=always)


_GND = TableSetting(
    {
        "lobid": _address(
            _SERVICE_ADDRESS,
            "https://lobid.org/gnd/",
            help=tr("The address for fetching GND records and for searching."),
        ),
        "reconcile": _address(
            f"(?:{_SERVICE_ADDRESS})?",
            "https://reconcile.gnd.network/",
            help=tr("The service that finds candidates. If it is empty, each name is searched at lobid."),
        ),
        "contact": matching(
            "[ -~]*",
            tr("an e-mail or web address without umlauts"),
            help=tr("Your e-mail or web address, which is sent with each request."),
        ),
        "index": matching(
            "(?s).+", tr("a file's name in quotation marks"), help=tr("The file of the local GND index.")
        ),
        "timeout": _amount(tr("How many seconds to wait for an answer.")),
        "retries": _amount(tr("How often to repeat a failed request."), allows_zero=True),
        "lookups_per_minute": _amount(tr("The most records to fetch in a minute.")),
        "searches_per_minute": _amount(tr("The most searches to send in a minute.")),
        "cache_days": _amount(tr("For how many days a cached answer is used."), allows_zero=True),
    },
    help=tr("How names are looked up in the GND."),
)

_EXPORT = TableSetting(
    {
        "sector": text(help=tr("The archive's sector in Archivportal-D.")),
        "country": text(help=tr("The country as two letters. The default is the ISIL's prefix.")),
        "description_licence": text(help=tr("The licence for descriptions that state none.")),
        "copy_licence": text(help=tr("The licence for digital copies that state none.")),
        "link_units": flag(help=tr("Whether a unit without a permalink is linked to its page on your site.")),
        "source_ids": flag(help=tr("Whether the ids from the loaded files replace Faszikel's ids.")),
    },
    help=tr("What exports and deliveries to portals contain."),
)

_SPARQL = TableSetting(
    {
        "seconds": _amount(tr("How many seconds a query may run.")),
        "rows": _amount(tr("The most rows or triples in an answer."), whole=True),
        "answer_megabytes": _amount(tr("The largest size of an answer, in megabytes.")),
        "memory_megabytes": _amount(tr("The most memory for one query, in megabytes.")),
        "workers": _amount(tr("How many queries run at once."), whole=True),
        "waiting": _amount(tr("How many queries may wait for their turn."), whole=True, allows_zero=True),
    },
    help=tr("The limits of a visitor's query."),
)

_SITE = TableSetting(
    {
        "imprint": _legal_page("https://archiv.example/impressum", tr("The address of your legal notice.")),
        "privacy": _legal_page(
            "https://archiv.example/datenschutz", tr("The address of your privacy notice.")
        ),
        "accessibility": _legal_page(
            "https://archiv.example/barrierefreiheit", tr("The address of your accessibility statement.")
        ),
    },
    tolerates_unknown=always,
    help=tr("The links at the foot of each page."),
)

_MAP = TableSetting(
    {
        "tiles": _address(
            _TILES_ADDRESS,
            "https://tiles.example/{z}/{x}/{y}.png",
            help=tr("The address from which visitors' browsers fetch the map's pictures."),
        ),
        "attribution": text(help=tr("The credit that the map's maker asks for."), tolerates=always),
    },
    required=["tiles"],
    help=tr("The map on the site's pages."),
)

_OAI = TableSetting(
    {
        "admin_email": matching(
            f"(?:{EMAIL_ADDRESS})?",
            tr('an e-mail address such as "archiv@example.org"'),
            help=tr("The e-mail address that harvesters are given."),
            tolerates=lambda value: bool(re.fullmatch(EMAIL_ADDRESS, str(value))),
        )
    },
    help=tr("What OAI-PMH tells harvesters."),
)

# `faszikel init` writes these, each below its help text. Each is an attribute of CatalogueSettings.
TOP_SETTINGS = {
    "name": text(help=tr("The archive's name."), tolerates=is_table),
    "isil": text(
        help=tr("The archive's ISIL, such as DE-1958. Deliveries to portals need it."), tolerates=is_table
    ),
    "state": text(
        help=tr("The German state in which the archive lies. Archivportal-D needs it."), tolerates=is_table
    ),
    "base_iri": _address(
        BASE_ADDRESS,
        "https://archiv.example/katalog/",
        help=tr("The address with which every IRI begins. Changing it changes no key."),
        tolerates=is_table,
    ),
    "profile": text(
        help=tr("The profile under which files are loaded: a built-in one, or a folder."), tolerates=is_table
    ),
    "unstated_access": choice(
        AUDIENCES,
        help=tr('Who sees a unit about whose access nothing is stated: "public", "reading-room" or "staff".'),
        tolerates=is_table,
    ),
    "publication": choice(
        (AUTOMATIC, REVIEWED),
        help=tr(
            '"reviewed": nothing goes out before \'faszikel release\'. "automatic": whatever is loaded goes out.'
        ),
    ),
}
TABLES = {"gnd": _GND, "export": _EXPORT, "sparql": _SPARQL, "site": _SITE, "map": _MAP, "oai": _OAI}
FORMAT_SETTING = ValueSetting(
    lambda value: type(value) is int and 1 <= value <= FORMAT,
    str(FORMAT),
    help=tr("The version of this catalogue's format. Do not change it."),
    tolerates=always,  # `read_settings` refuses a newer or a missing version
)
CATALOGUE_FILE = TableSetting(
    {"format": FORMAT_SETTING, **TOP_SETTINGS, **TABLES}, tolerates_unknown=lambda _, value: is_table(value)
)

# In any table, one of these stops every command: its default could open what is meant to be closed.
PROTECTIVE_SETTINGS = ("unstated_access", "publication")
