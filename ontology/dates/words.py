"""The words of German, English and French dates, each with the token that stands for it."""

MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")

# Wintermonat and Herbstmonat are left out: their meaning varies by place and time.
_WORDS_BY_TOKEN = {
    "JAN": "januar jänner jaenner jenner jan jän jänn january janvier janv",
    "FEB": "februar feber feb febr hornung february février févr fév",
    "MAR": "märz maerz merz mär mrz march mar mars",
    "APR": "april apr avril avr",
    "MAY": "mai may",
    "JUN": "juni jun brachmonat june juin",
    "JUL": "juli jul heumonat july juillet juil juill",
    "AUG": "august aug août",
    "SEP": "september sep sept septbr septembre",
    "OCT": "oktober okt oktbr weinmonat october oct octobre",
    "NOV": "november nov novbr novembre",
    "DEC": "dezember dez dezbr christmonat december dec décembre",
    "spring": "frühjahr fruehjahr frühling spring printemps",
    "summer": "sommer summer été",
    "autumn": "herbst autumn fall automne",
    "winter": "winter hiver",
    "summerterm": "sommersemester sose ss",
    "winterterm": "wintersemester wise ws",
    "century": "jahrhundert jahrhunderts jahrh jh jhs jhd jhds jhdt jhdts jht century centuries cent"
    " siècle siècles s",
    "decade": "decade",
    "half": "hälfte haelfte h halbjahr hj half moitié",
    "third": "drittel tiers",
    "quarter": "viertel quartal vierteljahr quarter quart trimestre",
    "early": "anfang anf beginn frühes frühe frühen early beginning début",
    "mid": "mitte mid middle milieu",
    "late": "ende spätes späte späten ausgehendes late end fin",
    "1.": "erste erstes ersten erster first premier première",
    "2.": "zweite zweites zweiten zweiter second seconde deuxième",
    "3.": "dritte drittes dritten dritter troisième",
    "4.": "vierte viertes vierten vierter fourth quatrième",
    "last": "letzte letztes letzten last dernier",
    "about": "um etwa gegen ungefähr about around vers ~",
    "circa": "ca circa cirka zirka c approx approximately env environ",
    "?": "? vermutlich vermutl verm wohl wahrscheinlich evtl geschätzt probably possibly probablement",
    "before": "vor before avant ante <",
    "after": "nach after après post >",
    "since": "ab seit since from depuis dès ≥",
    "between": "zwischen zw between entre",
    "following": "f",
    "- open": "ff onwards onward",
    "open": "offen heute dato laufend lfd gegenwart present ongoing aujourdhui",
    "undated": "undatiert undat unbekannt od oj sd nd undated unknown inconnue",
    "bulk": "bulk predominantly schwerpunkt überwiegend",
    "and": "und u and et &",
    "? /": "oder or ou",
    "-": "- bis to until till through à au jusquà jusquau jusquen ≤",
    ",": ", ; | + sowie",
    "/": "/",
    "(": "(",
    ")": ")",
    "": ". von vom im am in den dem der des zum jahr jahre jahres jahren the of on de du le en",
}
_WITHOUT_ACCENTS = str.maketrans("éèêû", "eeeu")
_ROMAN_NUMERALS = "i ii iii iv v vi vii viii ix x xi xii xiii xiv xv xvi xvii xviii xix xx xxi"


def _index_words() -> dict[str, str]:
    """Return the token of each word. A Roman numeral's token is "R" and its number, such as "R19"."""
    tokens = {}
    for token, words in _WORDS_BY_TOKEN.items():
        for word in words.split():
            tokens[word] = tokens[word.translate(_WITHOUT_ACCENTS)] = token
    for number, numeral in enumerate(_ROMAN_NUMERALS.split(), 1):
        for french_ending in ("", "e", "ème", "eme"):
            tokens[numeral + french_ending] = f"R{number}"
    return tokens


TOKENS_BY_WORD = _index_words()
