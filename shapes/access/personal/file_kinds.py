"""The kinds of personal file, and the German words that name them.

A compound is read from its end: "Lehrerpersonalakte" is an "Akte" on "Personal", whatever stands before that.
"""

from collections.abc import Mapping
from functools import cache, lru_cache
from typing import NamedTuple, TypeVar

from faszikel.ontology.names.words import normalized_words, word_set

T = TypeVar("T")

# The wordings of the questions. They are stored, and so never changed or translated.
PATIENT = "patient file"
DIAGNOSIS = "diagnosis"
CRIMINAL = "criminal file"
ADOPTION = "adoption file"
GUARDIANSHIP = "guardianship file"
WELFARE = "welfare file"
FAMILY_COURT = "family court file"
DENAZIFICATION = "denazification file"
COMPENSATION = "compensation file"
NATURALISATION = "naturalisation file"
TAX = "tax file"
PERSONNEL = "personnel file"
PUPIL = "pupil file"
CASE = "case file"
LIFE_DATES = "name with life dates"

# These tell of health, offences, the family or social assistance.
SENSITIVE = (PATIENT, DIAGNOSIS, CRIMINAL, ADOPTION, GUARDIANSHIP, WELFARE, FAMILY_COURT)
# A file that fits several wordings is asked about under the first.
WORDINGS = (*SENSITIVE, DENAZIFICATION, COMPENSATION, NATURALISATION, TAX, PERSONNEL, PUPIL, CASE, LIFE_DATES)

# The roles that a word can have
FILE = "file"  # names such a file by itself: "Patientenakte"
MATTER = "matter"  # makes a file personal beside a name: "Vormundschaft"
AMBIGUOUS = "ambiguous"  # is also said of things, and so needs a name that is certain: "Kündigung"
GROUP = "group"  # says what the names in a series of that title are: "Patienten", "Jugendamt"


class _KindStems(NamedTuple):
    """The last parts of the words for one kind of file, by their role where no head such as "akte" follows.

    A term of two words is written as one.
    """

    matters: str
    groups: str = ""
    ambiguous: str = ""
    modifiers: str = ""  # these count only before a head


_STEMS = {
    PATIENT: _KindStems(
        """patient patientin psychiatrisch psychologisch amtsärztlich vertrauensärztlich nervenärztlich einweisung
        fürsorgerisch schwangerschaftsabbruch sterilisation sterilisierung entziehungskur psychotherapie obduktion
        schwerbehinderung anamnese arztbrief epikrise dienstunfähigkeit invalidität dienstunfall arbeitsunfall
        leichenschau""",
        groups="klinik klinikum krankenhaus spital psychiatrie heilanstalt pflegeanstalt sanatorium",
        ambiguous="ärztlich therapie entbindung attest",
        modifiers="kranken behandlung gesundheit schwerbehindert behindert arzt pflege bewohner sektion",
    ),
    DIAGNOSIS: _KindStems(
        """phrenie psychose neurose sklerose tuberkulose zirrhose itis karzinom tumor syndrom erkrankung krankheit
        infektion depression demenz epilepsie diabetes leukämie syphilis aids hiv tbc schwachsinn alkoholismus
        trunksucht magersucht drogensucht spielsucht alkoholsucht alkoholabhängigkeit drogenabhängigkeit suizid
        suizidversuch selbstmord selbstmordversuch behinderung persönlichkeitsstörung angststörung essstörung
        brustkrebs lungenkrebs darmkrebs infarkt schlaganfall autismus paranoia geisteskrank alzheimer"""
    ),
    CRIMINAL: _KindStems(
        """diebstahl betrug raub mord totschlag tötung körperverletzung vergewaltigung missbrauch unzucht nötigung
        unterschlagung veruntreuung untreue hehlerei erpressung fälschung brandstiftung hinterziehung meineid
        beleidigung trunkenheit fahrerflucht delikt verbrechen straftat strafanzeige strafbefehl strafurteil
        anklage verurteilung begnadigung bewährungshilfe strafvollzug untersuchungshaft haftbefehl haftentlassung
        verhaftung festnahme häftling gefangene angeklagte beschuldigte strafuntersuchung gerichtshilfe
        verfahrengegen strafregister führungszeugnis führerscheinentzug fahrerlaubnisentzug""",
        groups="vollzugsanstalt strafanstalt gefängnis staatsanwaltschaft jva",
        ambiguous="ermittlung anzeige bewährung vernehmung verstoß vergehen",
        modifiers="""straf strafprozess ermittlung gnaden bußgeld kriminal insassen vollzug gefangenenpersonal
        häftlingspersonal""",
    ),
    ADOPTION: _KindStems("adoption adoptivkind kindesannahme kindesstatt vaterschaft abstammung"),
    GUARDIANSHIP: _KindStems(
        """vormundschaft pflegschaft beistandschaft beiratschaft sachwalterschaft erwachsenenvertretung kuratel
        entmündigung bevormundung verbeiständung mündel erwachsenenschutz""",
        groups="kesb vormundschaftsbehörde vormundschaftsgericht",
        ambiguous="betreuung",
        modifiers="betreuung",
    ),
    WELFARE: _KindStems(
        """sozialhilfe fürsorge fürsorgeerziehung heimerziehung heimunterbringung heimeinweisung jugendhilfe
        erziehungshilfe familienhilfe eingliederungshilfe inobhutnahme pflegekind heimkind verdingkind zögling
        fremdplatzierung kindeswohlgefährdung kindesschutz wohngeld grundsicherung mindestsicherung
        lebensunterhalt arbeitslosengeld ergänzungsleistung unterhaltsvorschuss erziehungsberatung klient
        pflegeerlaubnis pflegefamilie pflegeeltern administrativeversorgung""",
        groups="jugendamt sozialamt fürsorgeamt kinderheim erziehungsheim waisenhaus jugendwohlfahrt",
        ambiguous="unterbringung unterstützung rente obdachlosigkeit versorgung",
        modifiers="sozial jugend heim iv renten versorgung wohlfahrt unterstützung",
    ),
    FAMILY_COURT: _KindStems(
        """ehescheidung scheidung ehenichtigkeit sorgerecht umgangsrecht obsorge eheschutz alimente elterlichesorge
        elterlichensorge""",
        ambiguous="unterhalt kinderzuteilung",
    ),
    DENAZIFICATION: _KindStems("entnazifizierung spruchkammer"),
    COMPENSATION: _KindStems(
        "wiedergutmachung", ambiguous="entschädigung rückerstattung lastenausgleich rehabilitierung"
    ),
    NATURALISATION: _KindStems(
        """einbürgerung ausbürgerung staatsbürgerschaft staatsangehörigkeit abschiebung ausschaffung asyl
        aufenthaltserlaubnis aufenthaltsbewilligung aufenthaltsgenehmigung""",
        groups="ausländeramt ausländerbehörde fremdenpolizei",
        ambiguous="ausweisung duldung bürgerrecht asylbewerber",
        modifiers="ausländer flüchtling",
    ),
    TAX: _KindStems(
        """einkommensteuer einkommenssteuer erbschaftsteuer erbschaftssteuer steuererklärung steuerbescheid
        privatinsolvenz verbraucherinsolvenz privatkonkurs pfändung""",
        ambiguous="insolvenz konkurs betreibung zwangsvollstreckung stundung",
        modifiers="steuer schuldner",
    ),
    PERSONNEL: _KindStems(
        "abmahnung arbeitszeugnis dienstzeugnis arbeitsvertrag dienstvergehen dienstaufsichtsbeschwerde",
        groups="personal mitarbeiter bedienstete beamte angestellte beschäftigte lehrkräfte",
        ambiguous="kündigung bewerbung beurteilung entlassung besoldung pensionierung ruhegehalt ruhestand",
        modifiers="""disziplinar dienststraf amtszucht besoldung beihilfe bewerbung berufung lehrer pfarrer kandidat
        diakonisse gehalt kader standes""",
    ),
    PUPIL: _KindStems(
        "schüler schülerin schulausschluss schulverweis schulversäumnis exmatrikulation",
        groups="schülerinnen studenten studierende",
        ambiguous="zeugnis promotion habilitation stipendium",
        modifiers="promotion habilitation stipendien bafög",
    ),
    CASE: _KindStems(
        "namensänderung",
        ambiguous="kirchenaustritt laisierung",
        modifiers="einzelfall fall personen nachlass verlassenschaft mandant",
    ),
}

_FILE_HEADS = "akt akte akten dossier dossiers bogen bögen unterlagen"
_AMBIGUOUS_HEADS = "blatt blätter"  # most are periodicals
_CASE_HEADS = """sache sachen verfahren fall fälle antrag anträge gesuch gesuche angelegenheit angelegenheiten vorgang
    prozess klage gutachten feststellung anerkennung anfechtung empfänger empfängerin bescheid bescheide
    karte"""
# Whatever stands before these, they are a person's case if "gegen" and a name follow.
PROCEEDINGS = ("verfahren", "prozess", "klage", "vorwurf", "vorwürfe")
# Words that their parts do not explain. None stands for a harmless one.
_EXCEPTIONS = {
    "krankengeschichte": (PATIENT, FILE),
    "krankenblatt": (PATIENT, FILE),
    "krankenblätter": (PATIENT, FILE),
    "patientenblatt": (PATIENT, FILE),
    "personalblatt": (PERSONNEL, FILE),
    "personalblätter": (PERSONNEL, FILE),
    "patientendokumentation": (PATIENT, FILE),
    "personalfragebogen": (PERSONNEL, FILE),
    "prüfungsakte": (PUPIL, MATTER),
    "pa": (PERSONNEL, MATTER),
    "häftlingspersonalkarte": (CRIMINAL, FILE),
    "stammblatt": (CASE, MATTER),
    "nachlassunterlagen": None,
    "referent": None,
    "konkurrent": None,
    "kriegsgefangene": None,
    "entscheidung": None,
    "unterscheidung": None,
    "ausscheidung": None,
    "desinfektion": None,
    "mittelversorgung": None,
    "wasserversorgung": None,
    "stromversorgung": None,
}
_ENDINGS = ("", "s", "n", "e", "en", "es", "er", "em")  # of a case, a plural or a joint in a compound
_SHORTEST_INNER_STEM = 4  # "hiv" also ends "Archiv"
_SHORTEST_FIRST_PART = 5


class KindWord(NamedTuple):
    """What a word says about a file."""

    wording: str
    role: str


def _normalize(word: str) -> str:
    return "".join(normalized_words(word))


class _StemIndex:
    """The stems, normalized, for looking up the end of a word."""

    def __init__(self) -> None:
        self.heads = dict.fromkeys(word_set(_FILE_HEADS), FILE) | dict.fromkeys(word_set(_CASE_HEADS), MATTER)
        self.heads |= dict.fromkeys(word_set(_AMBIGUOUS_HEADS), AMBIGUOUS)
        self.alone: dict[str, KindWord | None] = {}
        self.before_head: dict[str, KindWord | None] = {}
        for wording, stems in _STEMS.items():
            for role, words in ((GROUP, stems.groups), (AMBIGUOUS, stems.ambiguous), (MATTER, stems.matters)):
                self.alone |= dict.fromkeys(word_set(words), KindWord(wording, role))
            self.before_head |= dict.fromkeys(word_set(stems.modifiers), KindWord(wording, MATTER))
        for word, meaning in _EXCEPTIONS.items():
            self.alone[_normalize(word)] = KindWord(*meaning) if meaning else None
        self.before_head = self.alone | self.before_head


_stem_index = cache(_StemIndex)


def find_last_part(word: str, parts: Mapping[str, T], endings: tuple[str, ...] = _ENDINGS) -> str:
    """Return the longest of the parts with which a normalized word ends, apart from an ending. Else return ""."""
    forms = [word.removesuffix(ending) for ending in endings if word.endswith(ending)]
    for start in range(max(len(word) - _SHORTEST_INNER_STEM, 0) + 1):
        for form in forms:
            part = form[start:]
            if part in parts and (not start or len(part) >= _SHORTEST_INNER_STEM):
                return part
    return ""


def _read_first_part(word: str) -> KindWord | None:
    """Read a compound with an unknown head, such as "Mündelvermögen"."""
    for end in range(len(word) - _SHORTEST_INNER_STEM, _SHORTEST_FIRST_PART - 1, -1):
        found = _stem_index().alone.get(word[:end])
        if found and found.role == MATTER:
            return KindWord(found.wording, AMBIGUOUS)
    return None


@lru_cache(maxsize=65536)
def read_kind_word(word: str) -> KindWord | None:
    """Return what a word says about a file, or None if it has no bearing."""
    index, word = _stem_index(), _normalize(word)
    if stem := find_last_part(word, index.alone):
        return index.alone[stem]
    head = find_last_part(word, index.heads, ("",)) or ("akt" if word.endswith("akt") else "")
    modifier = word.removesuffix(head) if head else ""
    found = index.before_head.get(find_last_part(modifier, index.before_head))
    if found is None:
        return _read_first_part(word)
    role = index.heads[head]
    return KindWord(found.wording, MATTER if found.role == AMBIGUOUS and role == FILE else role)
