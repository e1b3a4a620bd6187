"""The words of a report, in German and English."""

from collections.abc import Mapping
from itertools import islice

from faszikel.core.i18n import LANGUAGES
from faszikel.ontology.headings import heading_for
from faszikel.ontology.registry import fields
from faszikel.shapes.validation.cache_format import AT_HAND
from faszikel.shapes.validation.findings import FindingLocation
from faszikel.shapes.validation.grouping import (
    HABIT,
    MOSTLY,
    NO_COLUMN,
    OTHER,
    DescriptionDepth,
    FindingGroup,
)
from faszikel.shapes.validation.report import CheckReport
from faszikel.shapes.validation.source_result import SourceResult

# German, then English. A bar parts singular and plural.
_WORDS = {
    "error": ("Fehler", "Error"),
    "warning": ("Warnung", "Warning"),
    "info": ("Hinweis", "Note"),
    "n error": ("{} Fehler", "{} error|{} errors"),
    "n warning": ("{} Warnung|{} Warnungen", "{} warning|{} warnings"),
    "n info": ("{} Hinweis|{} Hinweise", "{} note|{} notes"),
    "n units": ("{} Einheit|{} Einheiten", "{} unit|{} units"),
    "n files": ("{} Datei|{} Dateien", "{} file|{} files"),
    "n findings": ("{} Befund|{} Befunde", "{} finding|{} findings"),
    "n rules": ("{} Regel|{} Regeln", "{} rule|{} rules"),
    "n more": ("… und {} weitere", "… and {} more"),
    "n waived": (
        "{} Befund ist hingenommen und ausgeblendet (--all zeigt ihn)."
        "|{} Befunde sind hingenommen und ausgeblendet (--all zeigt sie).",
        "{} finding is waived and not shown (--all shows it)."
        "|{} findings are waived and not shown (--all shows them).",
    ),
    "checked": (
        "{units} in {files}, geprüft nach {profiles}",
        "{units} in {files}, checked against {profiles}",
    ),
    "clean": ("keine Befunde", "no findings"),
    "see all": (
        "Alle Befunde zeigt „-o bericht.html“ oder „-o bericht.xlsx“.",
        "For every finding, add '-o report.html' or '-o report.xlsx'.",
    ),
    "lacks field": (
        "„{field}“ fehlt in der ganzen Datei: {units}",
        "“{field}” is absent from the whole file: {units}",
    ),
    "lacks on level": (
        "„{field}“ fehlt auf dieser Stufe durchweg: {units}",
        "“{field}” is absent throughout on this level: {units}",
    ),
    "lacks mostly": (
        "„{field}“ fehlt fast überall: {units}",
        "“{field}” is absent nearly everywhere: {units}",
    ),
    "lacks column": (
        "Die Tabelle hat keine Spalte „{field}“: {units}",
        "The table has no column “{field}”: {units}",
    ),
    "alike": ("{units}, alle aus demselben Grund", "{units}, all for the same reason"),
    "such as": ("{units}, etwa mit {values}", "{units}, such as with {values}"),
    "compare": ("vgl. {}", "compare {}"),
    "n unread": (
        "{} Datei ließ sich nicht lesen und ist nicht geprüft."
        "|{} Dateien ließen sich nicht lesen und sind nicht geprüft.",
        "{} file could not be read, and is not checked.|{} files could not be read, and are not checked.",
    ),
    "notices": ("Beim Lesen aufgefallen", "Noticed while reading"),
    "in line": ("Zeile {}", "line {}"),
    "in row": ("Zeile {}", "row {}"),
    "in sheet": ("Blatt {}", "sheet {}"),
    "in column": ("Spalte {}", "column {}"),
    "quoted": ("„{}“", "“{}”"),
    "report": ("Prüfbericht", "Check report"),
    "summary": ("Übersicht", "Summary"),
    "findings": ("Befunde", "Findings"),
    "work list": ("Arbeitsliste", "Work list"),
    "table": ("Tabelle", "Table"),
    "severity": ("Schwere", "Severity"),
    "rule": ("Regel", "Rule"),
    "section": ("Abschnitt", "Section"),
    "message": ("Was zu tun ist", "What to do"),
    "reference": ("Signatur", "Reference code"),
    "title": ("Titel", "Title"),
    "unit": ("Einheit", "Unit"),
    "units": ("Einheiten", "Units"),
    "field": ("Feld", "Field"),
    "value": ("Wert", "Value"),
    "suggestion": ("Vorschlag", "Suggestion"),
    "file": ("Datei", "File"),
    "line": ("Zeile", "Line"),
    "place": ("Stelle", "Where"),
    "fonds": ("Bestand", "Fonds"),
    "count": ("Anzahl", "Count"),
    "done": ("Erledigt", "Done"),
    "all": ("alle", "all"),
    "search": ("Suche", "Search"),
    "show more": ("Weitere zeigen", "Show more"),
    "no match": ("Kein Befund passt zu dieser Auswahl.", "No finding matches these filters."),
    "needs script": (
        "Die einzelnen Befunde erscheinen nur mit JavaScript.",
        "The single findings appear only with JavaScript.",
    ),
    "completeness": ("Vollständigkeit nach Feldern", "Completeness by field"),
    "completeness note": (
        "Anteil der Einheiten, die das Feld selbst ausfüllen. Nicht jedes Feld ist auf jeder Stufe nötig.",
        "The share of units that fill in the field themselves. Not every field is needed at every level.",
    ),
    "depth": ("Verzeichnungstiefe", "Depth of description"),
    "reaches": ("erreicht „{}“", "reaches “{}”"),
    "reaches none": ("erreicht noch keine Tiefe", "reaches no depth yet"),
    "next needs": ("Für „{}“ fehlt", "Missing for “{}”"),
    "limits": ("Was dieser Bericht nicht belegt", "What this report does not prove"),
    "limits note": (
        "Diese Abschnitte der Richtlinie kann kein Programm ganz prüfen.",
        "No program can check these sections of the guideline in full.",
    ),
    "applies to": ("Gilt für", "Applies to"),
    "status": ("Stand", "Status"),
    "rules": ("Regeln", "Rules"),
    "note": ("Anmerkung", "Note"),
    "switched off": ("Abgeschaltet", "Switched off"),
    "ledger": ("Die Richtlinie, Abschnitt für Abschnitt", "The guideline, section by section"),
}


def words(language: str) -> Mapping[str, str]:
    return {key: texts[LANGUAGES.index(language)] for key, texts in _WORDS.items()}


def say(key: str, language: str, *values: object, **named: object) -> str:
    return _WORDS[key][LANGUAGES.index(language)].format(*values, **named)


def number(count: int, language: str) -> str:
    return f"{count:,}".replace(",", "." if language == "de" else ",")


def counted(count: int, key: str, language: str) -> str:
    forms = _WORDS[f"n {key}"][LANGUAGES.index(language)].split("|")
    return forms[0 if count == 1 else -1].format(number(count, language))


def shortened(text: str | None, most: int) -> str:
    return f"{text[: most - 1]}…" if text and len(text) > most else text or ""


def field_label(name: str, source: SourceResult, language: str) -> str:
    return heading_for(fields()[name], source.book.profile.chain, language) if name else ""


def what_was_checked(report: CheckReport, language: str) -> str:
    units, files = (
        counted(report.units, "units", language),
        counted(len(report.distinct_sources), "files", language),
    )
    return say(
        "checked",
        language,
        units=units,
        files=files,
        profiles=", ".join(b.profile.name for b in report.books),
    )


def tally(report: CheckReport, language: str) -> str:
    counts = [counted(count, severity, language) for severity, count in report.counts.items() if count]
    return ", ".join(counts) or say("clean", language)


def left_out(report: CheckReport, language: str) -> list[str]:
    """What the report does not show, without which a clean one would mislead."""
    counts = {"unread": len(report.unread), "waived": report.waived}
    return [counted(count, key, language) for key, count in counts.items() if count]


def compared(entry: FindingGroup, language: str) -> str:
    """Points to the other unit that a finding is about, such as the fonds whose dates are too narrow."""
    if (other := entry.findings[0].other) is None:
        return ""
    line = say("in row" if entry.source.columns else "in line", language, other.line) if other.line else ""
    where = line or ("" if other.finding_aid.startswith(other.name) else other.finding_aid)
    name = f"{shortened(other.name, 60)} ({shortened(where, 60)})" if where else shortened(other.name, 60)
    value = f": {say('quoted', language, shortened(other.value, 200))}" if other.value else ""
    return say("compare", language, name + value)


def folded(entry: FindingGroup, language: str) -> str:
    """What a folded entry says in the place of a unit and a value."""
    units = counted(len(entry.findings), "units", language)
    if entry.fold == OTHER:
        return f"{say('alike', language, units=units)}; {compared(entry, language)}"
    if entry.fold == HABIT:
        values = dict.fromkeys(one.value for one in islice(entry.findings, AT_HAND) if one.value)
        quoted = ", ".join(say("quoted", language, shortened(value, 40)) for value in list(values)[:3])
        return say("such as" if values else "alike", language, units=units, values=quoted)
    name = entry.findings[0].field
    key = "lacks on level" if name in entry.source.stated else "lacks field"
    label = entry.column or field_label(name, entry.source, language)
    key = {NO_COLUMN: "lacks column", MOSTLY: "lacks mostly"}.get(entry.fold, key)
    return say(key, language, field=label, units=units)


def whole_message(entry: FindingGroup, language: str) -> str:
    """For the formats that have one place for all that there is to say."""
    message = entry.message(language)
    if entry.is_folded:
        return f"{folded(entry, language)}. {message}"
    other = compared(entry, language)
    return f"{message} {other[0].upper()}{other[1:]}." if other else message


def position(place: FindingLocation, source: SourceResult, language: str) -> str:
    """Such as "sheet Akten, row 7"."""
    sheet = [say("in sheet", language, place.sheet)] if place.sheet else []
    line = [say("in row" if source.columns else "in line", language, place.line)] if place.line else []
    return ", ".join(sheet + line)


def depth_reached(depth: DescriptionDepth, language: str) -> str:
    if depth.reached is None:
        return say("reaches none", language)
    return say("reaches", language, depth.source.book.depths[depth.reached][language])


def depth_missing(depth: DescriptionDepth, language: str) -> str:
    if depth.next is None:
        return ""
    missing = (
        f"{' / '.join(field_label(name, depth.source, language) for name in rule.fields[:3]) or rule.id}"
        f" ({counted(units, 'units', language)})"
        for rule, units in depth.missing
    )
    return (
        f"{say('next needs', language, depth.source.book.depths[depth.next][language])}: {', '.join(missing)}"
    )
