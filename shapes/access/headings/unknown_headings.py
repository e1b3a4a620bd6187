"""What the heading of an unknown column or note suggests about who may read it, and about access to its unit.

A heading is read as a topic, such as secrecy or release, which a negation turns round. The patterns match folded
words, which have no umlauts and no "e" after a, o or u.
"""

import re
from functools import lru_cache
from typing import NamedTuple

from faszikel.loaders.tables.heading_words import heading_words, is_for_staff

# The topics. Under the first five a tick closes, and under the next two it opens.
RESTRICTION = "restriction"
INTERNAL_UNIT = "internal"
PERSONAL_DATA = "personal"
ON_SITE = "on site"
COPY_RESTRICTION = "copies"
RELEASE = "release"
USE = "use"
STATUS = "status"

_BLOCK = (
    r"(?<!tal)(?<!strassen)sperr(?!holz|mull|gut|ig|stund|gebiet|bezirk|zone|werk|konto)"
    r"|\bgesp\b|\bsp ?(?:fr|v|verm)\w*"
    r"|embargo|closed|closure|sealed(?! by)|\b(?:un)?b?locked|\bblock$|blockiert|bloqu|bloccat|chius[oa]|\bferme\b"
    r"|withh[eo]ld|zuruck(?:ge)?halt|\bexempt(?:ion)?|\btabu\b|verschlossen|geschlossen (?:zu )?halten"
)
_PROTECTION = (
    r"schutz ?fr(?:ist)?|\b(?:daten|personen|personlichkeits|geheim|informanten|identitats)schutz"
    r"|geschutzt|\bsch?fr?\b|\bsfr?\b"
    r"|\bschutz(?=$| |bis|ende|dau|jahr|stuf|grad"
    r"|klass|stat|bed|wurd|grund|art|kat|verm|zeit|abl|code|kenn|pflicht)"
    r"|schutzenswert|\b(?:benutzungs|zugangs|archiv|warte|karenz)?frist(?=$| |en|abl|jahr|dau|frei|beginn)"
    r"|protect(?:ion)?|protege|protett|\bdelai"
)
_LIMIT = (
    r"(?:be|ein|einge)schrank|restri[ck]t|restrizion|restreint|derogation|vincol|benutzungs(?:auflage|verbot|vorbehalt)"
    r"|(?:genehmigung|bewilligung|zustimmung|einwilligung|erlaubnis|antrag|rucksprache"
    r"|permission|consent|autorisation)s? ?"
    r"(?:pflicht|vorbehalt|erforderlich|notig|notwendig|required|needed|requise)|\bnur (?:mit|nach|auf) \w+"
    r"|(?:zugangs|(?:be)?nutzungs|\bben )beschr\b|\bmuss (?:\w+ ){1,3}(?:zustimmen|einwilligen|genehmigen)"
    r"|anonymisieren|anonymisierung (?:notig|erforderlich)|schwarzen\b|\bredact(?:ion required)?\b"
)
_CLASSIFIED = (
    r"verschluss(?:sache|$)|\bvs\b|\bnf ?d\b|geheimhaltung|vertraulichkeit|confidentialit|riservatezza"
    r"|^(?:sicherheits ?)?(?:einstufung|eingestuft)$|\b(?:de|un)?classified"
    r"|sensitivity|sicherheits(?:stufe|klasse)|security (?:level|class\w*)"
)
_SECRET = (
    r"(?:\b|archiv|amts|haus|dienst|verwaltungs|behorden)intern(?=e?[mnrs]?\b|al\b|[oa]\b)|vertraulich|\bvertr\b"
    r"|\bgeheim(?=e?\b|sache|akte)|\bsecret(?:at[oa])?\b|segret"
    r"|confiden[tz]i[ae]l|riservat|\bpriv(?:at[eo]?|ee?)\b|dienst(?:gebrauch|lich$)"
    r"|hidden|\bhide\b|versteck|verb[eo]rg|aus(?:ge)?blend|unterdruck|suppress|masqu|\bcacher?\b|nasco[ns]|offline"
    r"|staff only|\bnur (?:fur )?\w*(?:mitarbeite|personal|archiv|dienst|verwaltung)\w*"
)
_PERSONAL = (
    r"pers(?:onen)? ?bez(?:ogen|ug)?|personal (?:data|info\w*)|(?:pers(?:onen)? ?|gesundheits|sozial|patienten)daten"
    r"|\b(?:dsgvo|ds gvo|dsg|ds|gdpr|rgpd|pii|pb ?d|ferpa|hipaa)\b"
    r"|sensib(?:el|le|il)|sensitiv|heikel|privacy|privatsphare"
    r"|personlichkeitsrecht|(?:steur|sozial|arzt|bank|amts|berufs)geheimnis|schweigepflicht|(?<!un)bedenk(?:lich|en)"
    r"|donnees personnelles|vie privee|dati personali"
)
_READING_ROOM = (
    r"lesesaal|\bvor ort|intranet|reading ?room|\bon ?site|salle de lecture|sur place|sala (?:di )?studio"
)
_APPROVAL = r"frei(?:gabe|geb|gegeb|g\b|schalt|geschalt|zugeben)|releas|\bcleared|\bfrg\b"
_RELEASE = (
    rf"{_APPROVAL}|(?:ver)?offentl(?!iche[mnrs]? (?!akte|dat|einheit))(?:ich)?|\b(?:ver)?off\b(?! ?(?:line|site))"
    r"|pub+li(?:[kc]ation|[cz]ier|cazione|sh(?!er)|c|k\b|e|able|qu)|\bpubl?\b"
    r"|sichtb(?:ar)?|visib|\bon ?line|online|\ben ligne|\bin linea|internet|\b(?:inet|www|netz|opac|ddb)\b|homepage"
    r"|\bweb(?!er|st[ou])(?:site|seite)?|(?:\b|archiv)portal(?=$| |frei|anz|stat|sicht|exp)"
    r"|\banzeig(?=e\b|en\b|bar|estat)"
    r"|(?:\b|an)gezeigt|\bzeig(?:en|bar)|\bshown\b|display|\bshow\b|affich"
    r"|diffus|recherchierbar|\bextern$|\bfur (?:externe|dritte|publikum)"
)
_USE = (
    r"(?:be)?nutzbar|\bbenutzung(?!en)|\bnutzung(?=$| ?(?:erlaubt|moglich|frei|ab|stat))"
    r"|einsehbar|einsicht(?!nahmen)(?:nahme)?|zuganglich"
    r"|\bzugang(?=$| |s?(?:stat|stuf|recht|klass|kat|code|regel|level|berecht))"
    r"|zugriff|\bacc?es(?:s(?!ion|or| point)|\b)|co?mm?unicab"
    r"|consulta(?:b|tion|zione)|\bopen(?:ing)?\b|\boffen\b|\bfrei\b|\bouvert|\blib(?:re|er[oa])\b|\baperto"
    r"|vorlegbar|vorlagefahig|unbedenklich|\boffnung(?=$|sjahr|sdat)|\bberechtigung"
    r"|\bfur (?:be)?nutze\w+|\b(?:be)?nutzer(?:gruppe|kreis)|leserecht|^(?:keine |zur )?vorlage$"
)
# A heading such as "Darf das jemand lesen?" asks for leave, whatever its verb.
_PERMISSION = (
    r"\b(?:darf|durfen|erlaubt|gestattet|zulassig|allowed|permitted)\b|^(?:may|can) (?:we|it|this|be)\b"
)
_HANDED_OUT = r"\b(?:vorgelegt|eingesehen|benutzt|(?:he)?rausgegeben|gesehen|gelesen) werden"
_STATUS = r"^(?:(?:akten|datensatz|record) ?)?(?:status|statut|stato|ampel|ampelfarbe|flag|markierung)$"
# The first that a heading has is its topic.
_TOPICS = (
    (RESTRICTION, f"{_BLOCK}|{_PROTECTION}|{_LIMIT}|{_CLASSIFIED}"),
    (PERSONAL_DATA, _PERSONAL),
    (INTERNAL_UNIT, _SECRET),
    (RELEASE, _RELEASE),
    (ON_SITE, _READING_ROOM),
    (USE, f"{_USE}|{_HANDED_OUT}|{_PERMISSION}"),
    (STATUS, _STATUS),
)

_NEGATION = (
    r"\b(?:nicht|kein(?:e[mnrs]?)?\b|ohne\b|nie\b|not\b|no\b(?=.)|non|never|don ?t\b|pas\b|sans\b|senza\b"
    r"|n (?=off|publ))|(?<!\bja )(?<!\d )(?<!oder )(?<=\w )nein$"
    r"|\b(?:un|in|ent|de)(?=(?:ge)?sperr|(?:ver)?offentl|(?:be|einge)schrank|geschutzt|sichtb|zugangl|benutzb"
    r"|publish|restrict|b?lock|classif|visib|communic|access)"
)
_LIFTED = (
    r"abgelaufen|aufgehoben|erloschen|entfall\w+|verstrichen|vorbei|expired?|lifted|echu|scadut\w|frei\b|\bok\b"
    r"|gepruft|geklart|unbedenklich|konform|checked|cleared|reviewed"
)
_FORBIDDEN = (
    r"verbot\w*|untersagt|verweigert|aus(?:ge)?schl\w+|exclu\w+|denied|interdit\w*|vietat\w"
    r"|\b(?:(?:widerspruch|einwande?|veto) )?gegen\b|widerspr[ou]ch\w*|\bobjections?"
)
_ONLY = r"\b(?:nur|only|seulement|uniqument|solo)\b"
_SCALE = r"stufe|level|klasse|grad|kategorie|category|niveau|livello|code"
_FILLER = (
    rf"{_SCALE}|{_LIFTED}|{_FORBIDDEN}|{_ONLY}|status|statut|stato"
    r"|vermerk|kenn(?:zeichen|ung)|flag|art|typ|grund|regel|recht"
    r"|bis|datum|date|jahre?|years?|ende?|ablauf|frist|daur|seit"
    r"|durch|until|from|erlaubt|moglich|erteilt|gestattet|allowed"
    r"|darf|soll|kann|werden|ist|fur|for|the|der|die|das|den|dem"
    r"|von|vom|ins|zur|zum|auf|aus|und|oder|nein|yes|noch|unter"
    r"|akten?|dossier|einheit|datensatz|record|file|item|metadaten|beschreibung|findbuch|findmittel|verzeichnung|archiv"
    r"|enthalt|contains|daten|data|inhalt|relevant|gebrauch|zweck"
    r"|use|stell|setz|geben|streng|allgemein|all|nutzer|benutzer"
    r"|wurdig|bedurftig|bedarf|pflichtig|export|ampel|farbe|vorhanden|gultig|gesetzt|beginn|angabe|daurhaft"
    r"|durfen|gibt|sind|wird|sein|bleiben|muss|eine|diese|jemand|jeder|spricht|etwas|heraus|sehen|lesen|this|there"
    r"|offentliche|appl(?:y|ies)|gilt|besteht|liegt|vor|unterliegt|hat|has|is|ja|zu"
    r"|keit|heit|lich|ung|bar|ig|ing|ion|able|ible|ile|ility|ilite|ilita|ilit|ation|ato|ata|le|[a-z]"
)

_COPIES = r"digitalisat|\bscans?\b|digital (?:copy|object)"
_LEGAL = r"datenschutz|person|(?:schutz|sperr) ?frist|geheim|vertraulich"
# A tick, a year or a duration under these is about something other than access to the description.
_OTHER_SUBJECT = (
    r"digitali[sz]|digiti[sz]|scan|numeris|kopie|copy|repro"
    r"|urheber|lizenz|licen[cs]|nutzungsrecht|bildrecht|leih|\bloan"
    r"|versand|[ck]onserv|restaur|schimmel|schad|zustand|erhaltung|physi|verpack|umschlag|hulle|verfilm|mikrofi|denkmal"
    r"|natur|aufbewahr|\baufb\b|retention|retain|kass(?:at|ier)"
    r"|vernicht|losch|aussonder|dispos|destr[uo]|\bdua\b|bestell"
    r"|ausstell|transkri|edition|literatur|links?\b|\burl\b|\balter\b|\bage\b|haft|straf|dienst(?:zeit|jahr)|amtszeit"
    r"|pacht|miet|garantie|gultig|nutzungsdaur|ruhe(?:zeit|frist)|grab|revision|inventur|wartung|migration|jubilaum"
    r"|erfass|verzeichnet|bearbeitet|ubernahme|ubernommen|eingang|entsaur|paginier|foliier|vorhanden|geplant"
    r"|skartier|aufgestellt|wiedervorlage|vertrags(?:ende|lauf|daur)|einwohner"
)
# Beside a word that closes, these name no other subject: "Sperrvermerk vorhanden", "Sperre gültig bis".
_SAID_OF_RESTRICTION = r"vorhanden|gultig|daurhaft|signatur|wiedervorlage"
# These make the text below a heading the thing that is closed: "Vermerk (nicht für Benutzer)", "Klartitel (gesperrt)".
_TEXT = r"vermerk|merkung|notiz|kommentar|hinweis|titel|name"
_CLOSED_TEXT = rf"(?:{_TEXT})\w* (?:gesperrt|geschutzt)$|(?:{_TEXT}).* nicht fur (?:\w+ )?(?:be)?nutze"
_PROPERTY = (
    r"sprache|language|schrift|form\b|format|material|beschreibstoff|trager|technik|gattung|einband|bindung|farb"
    r"|wasserzeichen|siegel|massstab|medium|genre|condition|packag|(?:dokument|akten|objekt|archivalien)(?:art|typ)"
    r"|(?:\b|stand|wohn|geburts)ort|stadtteil|gemarkung|strasse|name\b|autor|verfasser|fotograf|verlag|beruf|thema"
)
_END = r"\b(?:bis|ab|until)\b|ende?\b|ablauf|expir|(?:offnungs|freigabe|opening |release )(?:jahr|dat|year)"
_PICTURE = r"foto|photo|\bbild|abbild|image|vorschau|thumbnail|\bpdf|volltext"
_NUMBERED = (
    r"n(?:umme)?r\b|\bno$|number|numero|\bid\b|\blfd\b|zahl|menge|seite|blatt|\bbl\b|pages?\b|folio|stuck|count|karton"
    r"|schachtel|\bbox|\bbande?\b|\bbd\b|\bheft|\bteile?\b|hohe"
    r"|breite|lange|tiefe|gewicht|grosse|umfang|\b[cm]m\b|\bplz\b"
    r"|betrag|summe|preis|wert\b|auflage\b|exemplar|position|zeile|minuten|\bdpi\b|signatur"
)
# These also head citations, accessions and the like, so that their text need not be about access.
_AMBIGUOUS = (
    r"zugang|nutzung|portal|anzeige|personenbezug|vorlage|publi[kc]ation(?:en|s|sjahr|sdatum| date| year)?"
    r"|(?:un)?(?:publiziert|published|veroffentlicht)(?: in| unter)?"
)


class HeadingMeaning(NamedTuple):
    """What an unknown heading says."""

    topic: str = ""
    speaks_of_access: bool = False  # also where its topic is something else, as in "Digitalisat online"
    is_understood: bool = False  # it has no word besides those of its topic
    is_ambiguous: bool = False  # it may just as well head an ordinary note
    has_other_subject: bool = False  # such as conservation or retention
    is_numbered: bool = False  # its numbers count or measure something
    is_scale: bool = False  # its digits are grades, and not yes and no
    is_signed: bool = False  # a name or a day under it says who released the unit, or when
    says_only: bool = False  # as in "nur Lesesaal"
    names_end: bool = False  # a day under it is the one on which a restriction ends
    names_excluded: bool = False  # its values are those who are shut out, as in "gesperrt für"
    says_usable: bool = False  # as in "im Lesesaal vorlegbar"
    is_descriptive: bool = False  # it names a property of the records, such as their language or form
    listed_values: tuple[tuple[str, bool], ...] = ()  # in lower case, each with whether it closes


def _has(pattern: str, words: str) -> bool:
    # The module `re` compiles each pattern when it is first needed.
    return re.search(pattern, words) is not None


def _topic_after_negation(topic: str, words: str) -> str:
    """Return the topic that counts: "nicht online" is about secrecy, and "Sperre aufgehoben" about use."""
    negations = len(re.findall(_NEGATION, words))
    if topic in (RELEASE, USE, ON_SITE):
        if (negations + _has(_FORBIDDEN, words)) % 2:
            return INTERNAL_UNIT if topic == RELEASE else RESTRICTION
        return ON_SITE if _has(_ONLY, words) and _has(_READING_ROOM, words) else topic
    # In "gesperrt (nicht online)", the negation belongs to the second word and says the same again.
    if _has(rf"(?:{_NEGATION}) ?(?:\w+ ){{0,2}}(?:{_RELEASE}|{_USE})", words):
        negations -= 1
    is_lifted = topic != INTERNAL_UNIT and _has(rf"{_LIFTED}|{_APPROVAL}", words)
    return USE if (negations + is_lifted) % 2 else topic


def _is_understood(words: str) -> bool:
    for pattern in (_NEGATION, *(pattern for _, pattern in _TOPICS)):
        words = re.sub(pattern, " ", words)
    return all(len(word) < 25 and re.fullmatch(rf"(?:{_FILLER}){{1,3}}", word) for word in words.split())


@lru_cache(maxsize=4096)
def read_meaning(label: str) -> HeadingMeaning:
    """Return what a heading says about access to the units that have a value under it."""
    words = heading_words(label)[:200]
    topic = next((topic for topic, pattern in _TOPICS if _has(pattern, words)), "")
    has_other_subject = _has(_OTHER_SUBJECT, words)
    if not topic:
        return HeadingMeaning(
            has_other_subject=has_other_subject,
            is_numbered=_has(_NUMBERED, words),
            is_descriptive=_has(_PROPERTY, words),
        )
    if _has(_CLOSED_TEXT, words) and not _has(_BLOCK, re.sub("gesperrt$", "", words)):
        return HeadingMeaning(INTERNAL_UNIT, speaks_of_access=True)
    if topic in (RESTRICTION, PERSONAL_DATA, INTERNAL_UNIT):
        has_other_subject = _has(_OTHER_SUBJECT, re.sub(_SAID_OF_RESTRICTION, "", words))
    is_secret = topic == INTERNAL_UNIT
    topic = _topic_after_negation(topic, words)
    if topic in (RELEASE, USE):
        has_other_subject |= _has(_PICTURE, words)
    if topic in (RESTRICTION, INTERNAL_UNIT) and _has(_COPIES, words):
        topic = COPY_RESTRICTION
    elif (has_other_subject and not _has(_LEGAL, words)) or (is_secret and _has(_LIFTED, words)):
        return HeadingMeaning(speaks_of_access=not is_secret, has_other_subject=True)
    return HeadingMeaning(
        topic,
        speaks_of_access=True,
        is_understood=_is_understood(words),
        is_ambiguous=re.fullmatch(_AMBIGUOUS, words) is not None,
        is_numbered=_has(_NUMBERED, words),
        is_scale=_has(_SCALE, words),
        says_only=_has(_ONLY, words),
        names_excluded=topic in (RESTRICTION, INTERNAL_UNIT) and _has(r"\b(?:fur|for|vor|from)$", words),
        says_usable=_has(rf"bar\b|zuganglich|moglich|{_PERMISSION}", words),
        names_end=_has(_END, words) and not (topic == RESTRICTION and _has(r"\bab\b", words)),
        is_signed=topic == RELEASE
        and _has(rf"(?:{_APPROVAL})\w* (?:\w+ )?(?:durch|von|vom|am|by|on)$", words),
    )


def meaning_of_heading(label: str) -> str:
    """Return the topic of a heading whose text may decide about access to the whole unit, or ""."""
    meaning = read_meaning(label)
    # "Interner Vermerk" describes the text below it, and "intern" alone the unit.
    return "" if meaning.topic == INTERNAL_UNIT and not meaning.is_understood else meaning.topic


@lru_cache(maxsize=4096)
def is_internal(label: str) -> bool:
    """True if the text under this heading is for staff. The reason for a block is, since it may name a person."""
    if is_for_staff(label) or _has(_CLOSED_TEXT, heading_words(label)):
        return True
    return read_meaning(label).topic in (RESTRICTION, PERSONAL_DATA, COPY_RESTRICTION)
