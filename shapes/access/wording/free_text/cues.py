"""Rules out the texts that cannot hold a marking. This runs for all the text of every unit, and so must be cheap."""

import re

from faszikel.shapes.access.wording.words import fold_spelling

# One of these is part of some word in every marking. "_" stands for the beginning or the end of the word.
_STEMS = """
    sperr _gesp_ _sf_ frist schutzfr schutzverm verschluss verschloss versiegelt sekret zurueckhalt zurueckgehalt
    unzugaeng nichtoeff schraenk geschuetzt offline _schutz_

    geheim _geh_ vertraulich _vertr_ intern_ interne_ internes_ internen_ interner_ _vs_ _nfd_ dienstgebrauch _privat_
    _int_ _oe_ oeff_ oeffentl_

    datenschutz dsgvo personenschutz personenbez ndaten tsdaten aldaten steuerdaten persoenlichkeits schutzw
    schuetzensw schutzbed sensib _heik schweige verschwieg sphaere anonymisier schwaerzen

    gspfl gsvorb erforderlich noetig notwendig bedarf_ einholen ruecksprache ungeprueft einsichtsgesuch freigabe

    _nicht_ _kein _nie_ niemals niemand _nur_ _erst_ _frei_ tzbar_ sehbar_ gaenglich_ vorbehalten verbot untersagt
    nutzung _ausgabe_ _fragen_ _wunsch_ _bitte_ tresor giftschrank panzerschrank blockiert unterlassen
    benutz benuetz _zugang_ _oeffnung_ vorerst _jahren_
    _jahre_ _years_ _darf_ _duerfen_ _wenn_ _falls_ _sobald_ _solange_ entscheide absprache rueckfrage _antrag_
    mitarbeite archivpersonal archivar _staff_ notiz_ vermerk_ permission consent approval cannot
    ausgenommen
    ausgeschlossen weggeschlossen _weder_ _nichts_ entzogen verwehrt verweigert vorenthalten _tabu_ genehmigung_
    zustimmung erlaubnis einwilligung einverstaendnis bewilligung_ einsicht lebzeiten ableben

    closed closure sealed embargo restrict withhold withheld confiden _secret_ classified sensitive privacy protect
    gdpr _internal_ _private_ _no_ _not_ _non_ _only_ required communicab riservat segreto restreint interdit vietat
    _pas_ delai
"""
_CUES = tuple(stem.replace("_", " ") for stem in _STEMS.split())
_SIGN = re.compile(r"[*!🔒🔐🔏⛔🚫]|[(\[](?:s|g|sp|sf|v|x)[)\]]")
# It begins with a plain character, which makes the search fast. A number in a code or an id is no year.
_COMING_YEAR = re.compile(r"2(?<![\w/-]2)(?:02[6-9]|0[3-9]\d|1\d\d)(?![\w/])")
_NO_LETTERS = re.compile("[^a-z]+")
_SEPARATORS = b'0123456789"/-_.,;:'
_AS_BLANKS = bytes.maketrans(_SEPARATORS, b" " * len(_SEPARATORS))
_MAX_REMEMBERED_WORDS = 200_000
_words_without_cue: set[bytes] = set()


def _search_cue(words: bytes) -> bool:
    text = fold_spelling(words.decode("utf-8"))
    letters = f" {_NO_LETTERS.sub(' ', text)} "
    return any(map(letters.__contains__, _CUES)) or bool(_SIGN.search(text))


def has_cue_or_year(text: str) -> bool:
    """True if the text has a cue, or a number that may be a year to come."""
    return has_cue(text) or bool(_COMING_YEAR.search(text))


def has_cue(text: str) -> bool:
    """True if the text has a word or a sign that may be part of a marking. Only new words are searched."""
    words = text.encode("utf-8", "replace").translate(_AS_BLANKS).split()
    if _words_without_cue.issuperset(words):
        return False
    new_words = [word for word in words if word not in _words_without_cue]
    if _search_cue(b" ".join(new_words)):
        return True
    if len(_words_without_cue) > _MAX_REMEMBERED_WORDS:
        _words_without_cue.clear()
    _words_without_cue.update(new_words)
    return False
