"""The words in which archives speak of access, by their meaning.

Each entry is a list of patterns, separated by blanks. A pattern matches a whole word in lower case, with "ae" for "ä"
and without accents. "_" joins the words of a phrase, and "~" stands for any letters. A word has the first meaning
that fits it.
"""

_INFLECTED = "(?:e[mnrs]?)?"
_USE = "(?:be)?nue?tzung"
_READING = "(?:einsicht~|vorlage|benue?tzung)"
_COPYING = "(?:repro~|kopien?|veroeffentlichung|abdruck|vervielfaeltigung)"
_ACCESS = f"(?:von_)?(?:(?:der|jeder)_)?(?:{_READING}|nutzung|online_?stellung|veroeffentlichung)"
_WEEKDAY = "(?:montag|dienstag|mittwoch|donnerstag|freitag|samstag|sonntag)s?"
_PERMIT = "(?:genehmigung|bewilligung|erlaubnis)"
_FEW = "(?:zwei|drei|vier|fuenf|acht|zehn|vierzehn)"
_PUBLIC_BODY = "~(?:gemeinde|stadt|landes|kreises|kantons|archivs|kirche|bistums|universitaet)"

# Words that would be misread by their parts or by a later entry.
_SET_PHRASES = {
    "label": """
        opentothepublic oeffentlichkeitsstatus classification klassifi[zk]~ status zugangsstatus
        otheraccessconditions accessconditionsnotes conditions_governing_access ~(?:zugangs|tzungs)hinweise?
    """,
    "nothing": """
        undefined nicht_definiert nicht_nur not_only open_access_policy wie_folgt (?:am|vor)_ende in_der_regel
        als_solche des_~archivs
    """,
    "closed": f"""
        nicht_(?:ins|in_das|fuer_das|fuers)_\\w*(?:findbuch|findmittel|katalog) nicht_(?:fuer_den|in_den)_lesesaal
        von_{_ACCESS}(?:_(?:und|oder|sowie)_{_ACCESS})?_ausgenommen
        aus_der_benue?tzung_(?:heraus)?(?:genommen|gezogen)
    """,
    # Copying that is named beside reading is no matter of its own.
    "use": f"{_READING}_(?:und|oder|noch|sowie)_{_COPYING} {_COPYING}_(?:und|oder|noch|sowie)_{_READING}",
    "records": "depositum",
    "law": f"""
        archives_publiques regime dispositions? (?:gueltigen|geltenden)_fassung
        ~(?:ordnung|satzung|gesetz)_de[rs]_{_PUBLIC_BODY}
    """,
    "still": "alle_anderen",
    "ordering": f"""
        {_WEEKDAY}(?:_geschlossen)? (?:bis|ab|von|um)_\\d\\d?(?:[.:]\\d\\d)?_uhr (?:selben|naechsten)_tag
        {_FEW}_(?:(?:werk|arbeits)?tagen?|wochen) mit_(?:der|vollstaendiger)_signatur ausser_haus
        (?:karten|lese)(?:tisch|platz) pfarrbuero
    """,
    "not": "auf_keinen_fall unter_keinen_umstaenden",
    "shortening": "~verkue?rz~",
    "copying": """
        kopien?_nur_(?:zum|fuer_den)_(?:privaten|persoenlichen|eigenen)_gebrauch
        ~urheber~(?:_erlischt)? copyrights? (?:nutzungs|verwertungs|bild|leistungsschutz)recht~
        ~(?:repro|kopier)genehmigung~
        (?:veroeffentlichungs|publikations|abdruck)(?:genehmigung|recht|erlaubnis)~ public_domain gemeinfrei~
    """,
    "damage": """
        nicht_(?:auffindbar|abspielbar|lesbar) bestandsschutz~ schutzgruende~ schutz_de[rs]_original~
        (?:etat|mauvais)_(?:materiel|etat) poor_condition
    """,
    "commerce": "kommerziell~ gewerblich~ commercial~",
    "surrogate": """
        (?:schutz|benue?tzungs|nutzungs|arbeits|lese|sichtungs|ansichts)(?:kopie|film|digitalisat|medi)~
        (?:als|in)_(?:foto)?kopie (?:use|access|viewing)_cop(?:y|ies)
        (?:online|digital)_(?:verfuegbar|available|bestellbar)
    """,
}

_OPENING = {
    "open": f"""
        ~frist(?:en)?frei frei{_INFLECTED} offen freigegeben{_INFLECTED} oeffentlich{_INFLECTED} entsperrt ungesperrt
        un(?:be|einge)schraenkt{_INFLECTED} unbedenklich sofort deklassifiziert offengelegt entklassifiziert
        open public publi(?:que|c)s? unrestricted unclassified declassified free(?:ly)? libre(?:ment|s)? liber[oa]
        liberamente openbaar
    """,
    "usable": f"""
        (?:(?:be)?nue?tzbar|zugaenglich|einsehbar|vorlegbar|konsultierbar){_INFLECTED} verfuegbar sichtbar
        zur_verfuegung
        accessibles? available communicables? consultables? consultabil[ei] accessibil[ei]
    """,
    "allowed": """
        moeglich gestattet erlaubt zulaessig zugelassen permitted allowed possible autorisee?s? consentit[oa]
    """,
    "expired": """
        abgelaufen aufgehoben entfaellt entfallen erloschen verstrichen ausgelaufen beendet expired lifted echue?s?
        expiree?s? scadut[oi]
    """,
}

_CLOSING = {
    "closed": f"""
        gesperrt{_INFLECTED} gesp sperren unter_verschluss sekretiert{_INFLECTED} unzugaenglich{_INFLECTED}
        zurueckhalten zurueckgehalten offline nichtoeffentlich{_INFLECTED} verschlossen_halten zu_sperren
        sperr(?:akten?|bestand|bestaende|unterlagen|dossiers?|archiv|sachen?) weggeschlossen blockiert
        closed sealed embargoed restricted withheld withhold incommunicables? riservat[oaie]
    """,
    "secret": f"""
        vertraulich{_INFLECTED} geheim{_INFLECTED} geheim_?zu_?halten intern{_INFLECTED}
        (?:archiv|amts|haus|verwaltungs)intern verschlusss?achen? vs_(?:sache|nfd|v|vertr~|nur) nfd
        ~dienstgebrauch confidential confidentiel(?:le)?s? confidenziale secret segreto classified internal interne?
        vertr geheim(?:sachen?|akten?)
    """,
    "forbidden": """
        verboten untersagt ausgeschlossen~ verweigert verwehrt entzogen~ vorenthalten ausgesetzt tabu
        unterlassen unzulaessig prohibited forbidden denied interdite?s? vietat[oa]
    """,
    # These name a block or a period.
    "block": f"""
        ~(?:sperr|schutz|schon|verschluss|geheimhaltungs|einschraenkungs)frist~ frist(?:en|ende|ablauf)? sperrvermerk~
        schutzvermerk sperr(?:e|ung|jahr|grund|status|liste|gut) sperr schutzfr sperrfr verschlussakte?
        (?:{_USE}s|zugangs|zugriffs|archiv|akten|einsichts|online|voll|teil|auskunfts)(?:sperr(?:e|en|ung)|verbot)
        (?:vorlage|veroeffentlichungs|publikations)(?:verbot|sperre) embargo closure(?:_period)? protection_periods?
        hasprivacyprotection delais?(?:_de_(?:protection|communica~))? sf
    """,
    "restriction": f"""
        (?:{_USE}s|zugangs|zugriffs|einsichts)?(?:be|ein)schraenkung(?:en)? auflagen? {_USE}sauflagen?
        restrict(?:ions?)? restrizion[ei] limitazion[ei]
    """,
    "limited": f"""
        eingeschraenkt{_INFLECTED} beschraenkt bedingt geschuetzt{_INFLECTED} verschlossen versiegelt privat private
        unter_schutz(?!_(?:ge|zu_)?stell|_de[rs]) limited protected restreinte?s? reservee?s? beperkt
    """,
    # The legal reasons for a block
    "privacy": """
        ~datenschutz~ dsgvo gdpr personenschutz~ personenbez~ personendaten persoenlichkeits(?:recht|schutz|profil)~
        schutzwuerdig~ schuetzenswert~ schutzbeduerftig~ sensib~ heik(?:el|le[mnrs]?) geheimhaltung~ geheimschutz~
        (?:steuer|sozial|arzt|bank|amts|berufs|beicht|adoptions|patienten|statistik|geschaefts|betriebs)geheimnis~
        ~schweigepflicht ~verschwiegenheit~ (?:privat|intim)sphaere
        (?:gesundheits|kranken|sozial|patienten|personal|steuer)daten vertraulichkeit rechte_dritter
        (?:rechtlichen|gesetzlichen)_gruenden anonymisier(?:en|ung) schwaerzen data_protection
        personal_(?:data|information) privacy sensitive vie_privee donnees_personnelles
    """,
    "permission": f"""
        (?:sonder|ausnahme|einzel|benue?tzungs|einsichts)?{_PERMIT}(?:en|spflicht~|svorbehalt)?
        zustimmung~ einwilligung~ einverstaendnis~ (?:einsichts)?gesuch~ vollmacht permission consent approval
        autorisation autorizzazione accord derogations?
    """,
    "consulting": """
        ruecksprache absprache rueckfrage (?:nach)?fragen (?:sonder)?antrag einzelfall~ berechtigte[ms]_interesse~
        tresor (?:gift|panzer)schrank
    """,
    "unchecked": """
        ungeprueft ~pruefen ~pruefung geprueft klaeren ungeklaert ausstehend steht_(?:noch_)?aus unreviewed review
    """,
    "endless": """
        unbefristet~ dauerhaft~ dauernd unbegrenzt~ fuer_immer (?:bis_)?auf_weiteres (?:bis_)?auf_widerruf
        indefinite~ permanent~ until_further_notice
    """,
    # These may take a period beyond the end that is stated.
    "later": """
        ~verlaenger~ danach anschliessend darueber_hinaus weiterhin laenger~ auch_nach nach_ablauf erneut erneuer~
        extended thereafter afterwards
    """,
    "event": """
        tode?s? ableben lebzeiten solange mindestens fruehestens vorerst vorlaeufig zunaechst bis
        death lifetime until at_least deces
    """,
}

# What is allowed or barred
_ACTS = {
    "use": f"""
        {_USE} benue?tzbarkeit (?:be)?nue?tz(?:en|t) (?:akten)?einsicht(?:nahme)? ein(?:zu|ge)?sehen zugang zugriff
        zugaenglichkeit einsehbarkeit vorlage vor(?:zu)?legen vorgelegt
        (?:he)?(?:r?aus|weiter)(?:gabe|(?:zu|ge)?geben) freigabe freigeben auskunft auskuenfte (?:an)?zeigen oeffnen
        oeffentlichkeit (?:archiv)?(?:be)?nue?tzer~ dritte forschung(?:en)? forschende gebrauch verwendung access
        use used consult(?:ation|ed)? produced? research(?:ers?)? released? disclos~ viewing acces communication
        communicabilite accesso consultazione (?:an)?gezeigt frei(?:zu|ge)?schalte[nt] aus(?:zu|ge)?haendig~
        verwenden hochladen communiquer show shown share geoeffnet (?:he)?raus nach_(?:dr)?aussen ausfolg~ ausgefolgt
        einblick~ aushaendigung (?:an|ein)(?:zu|ge)?schau(?:en|t) gelesen oeffnung offenlegung aussenstehende~
        externen? publikum allgemeinheit ausgehoben opened seen viewed inspect(?:ion|ed) readers?
    """,
    "publishing": "veroeffentlich~ publi[kz]~ publish~ publications? publier diffus~ pubblica~",
    "online": "online~ internet ~portal web website homepage netz export(?:ieren)? en_ligne",
    "description": "findbuch findmittel verzeichnung~ titel(?:aufnahme)? metadaten datensatz eintrag finding_aid",
    "persons": """
        ~mitarbeite~ (?:archiv)?personal archivar~ ~leitung betroffene~ berechtigte[nr]? befugte[nr]? ~angehoerige~
        familie~ erben eigentuemer~ depos(?:it|n)~ deponent~ leihgeber~ schenker~ stifter~ nachlass(?:geber|er)~
        hinterbliebene~ abgebende[nr]?_(?:stelle|behoerde) abliefernde[nr]?_stelle aktenbildner~ verwaltung
        chef(?:in)? staff donors? owners? family archivists? deposant donateur
    """,
}

# Matters that keep nobody from reading a description
_OTHER_MATTERS = {
    "damage": """
        konserv~ ~restaur~ ~erhaltung~ ~zustand(?:e?s)? ~schimmel~ ~pilz~ ~schaden ~schaeden ~schaedig~ schadhaft~
        fragil~ bruechig~ brand~ verbrannt~ ~zerfall~ ~frass ~befall~ kontamin~ entsaeuer~ physisch~ verblockt~
        zerbrechlich~ empfindlich~ vermodert~ verschmutz~ reinigung nitr(?:o|at)~ essigsyndrom verlust~ vermisst
        verschollen conserva~ preservation damaged? mou?ld~ brittle physical deteriorat~ zerfaellt buchbinder~
        ausstellung werkstatt ueberformat glasplatten? gefaehrdet
    """,
    "surrogate": """
        original~ mikro(?:fi|form)~ micro(?:fi|form)~ ~fiches? ~verfilm~ film ~digitalis~ digital~ digiti[sz]~
        faksimile~ abzuege ersatz~ surrogates? scans?
    """,
    "copying": """
        repro~ ~kopie~ ~fotografier~ ~photograph~ fotoverbot abbildung~ ablichtung~ vervielfaeltig~ abdruck~
        zit(?:at|ier)~ quellen(?:angabe|nachweis)~ belegexemplar~ ~lizenz~ cc(?:_by)?(?:_(?:nc|sa|nd))*
        creative_commons rechte~ namensnennung cop(?:y|ies|ying) cit(?:e|ation)
        quot(?:e|ation) licen[cs]e~ rights riproduzion[ei]
    """,
    "ordering": """
        ~saal(?:es|s)? leseraum benue?tzer(?:raum|saal) vor_ort ~bestell~ ~anmeld~ ~termin~ ~vereinbarung voranfrage
        anfrage ~magazin~ ~depot ausgelagert ~ausheb~ vorlauf~ ~oeffnungszeit~ ~ausleih~ fernleihe wochen?
        (?!geburts|todes)~tage?n? stunden aufsicht
        handschuh~ ~geraet~ ~gebuehr~ kostenlos (?:benue?tzungs|benue?tzer)(?:antrag|ausweis)
        ~raeumen im_\\w*archiv contact enquir~ inquir~ repository kontakt~ wenden reading_room search_?room
        appointment advance notice off_?site storage request(?:ed|s)? hours days salles?_de_(?:lecture|consultation)
        rendez_vous sur_place sala_(?:di_)?studio
    """,
    "law": """
        ~gesetz~ ~arch(?:iv)?g bga idg ~ordnung(?:en)? ~satzung~ ~reglement~ ~bestimmung(?:en)? ~vorschrift~
        ~regel(?:n|ung~) ~bedingungen ~richtlinien? rechtsgrundlage~ (?:archiv)?rechtlich~ ueblich~ allgemein~
        regulaer~ einschlaegig~ kao gueltig~ geltend~ act law legislation regulations? rules statutory usual
        standard loi code_du_patrimoine legge
    """,
}

_GRAMMAR = {
    "no": "nein false falsch",
    "yes": "ja yes true wahr oui",
    "not": "nicht nichts kein~ nie(?:mals|mand~)? weder no not none never non pas aucune? nessun[oa]? niet",
    "without": "ohne without sans senza",
    "only": "nur ausschliesslich lediglich erst vorbehalten only solely seulement uniquement solo",
    "required": """
        erforderlich noetig notwendig bedarf beduerfen einholen einzuholen required requires? necessaire
    """,
    "some": """
        teilweise teils teile?n? einzel(?:ne[mnrs]?|stueck~) vereinzelt~ einige[mnrs]? manche[mnrs]? wenige[mnrs]?
        z_t tlw teilw bestimmte[mnrs]? juengere[mnrs]? neuere[mnrs]? soweit sofern ggf gegebenenfalls evtl eventuell
        moeglicherweise some parts? partly partially certain(?:e?s)? individual where alcuni vermerkt noted
        (?:gekennzeichnet|markiert)(?:en?)?
    """,
    "past": "war waren ehemals ehemalig~ frueher vormals urspruenglich damals was were formerly previously",
    "may": "kann koennen may might peu(?:t|vent) sous_reserve",
    "container": """
        kartons? kisten? schachteln? box(?:es|en)? nr nummern? signaturen bl blatt mappen? faszikel series articles
    """,
    "still": """
        noch vollstaendig komplett gesamte?[nr]? ganze?[nr]? saemtliche alle laeuft laufen~ still entire all whole
        aufrecht in_kraft
    """,
    "because": """
        wegen wg aufgrund auf_grund da weil infolge laut lt gemaess gem auf_wunsch durch due_to because en_raison
    """,
    "section": "abs absatz art artikel satz ziff ff section",
    "records": """
        akte?n? aktenband unterlagen dossiers? bestand(?:e?s)? bestaende archivgut(?:e?s)? archivalien?
        ~einheit(?:en)? band baende nachlass(?:es)? sammlung serie dokumente?n? schriftgut stuecke?n? inhalte? daten
        angaben informationen vorgang vorgaenge vorlass
        material(?:s|ien)? files? records? collection fonds items? documents? papers
        folder contents? fascicolo gruppe klasse reihe abteilung
    """,
    "nothing": """
        der die das des dem den ein(?:e[mnrs]?)? diese[mnrs]? es sie sich ist sind wird werden wurden? bleib(?:t|en)
        sein besteh(?:t|en) gilt gelten unterlieg(?:t|en) lieg(?:t|en) steh(?:t|en) gibt hat haben darf duerfen muss
        muessen soll erfolg(?:t|en) richtet enthaelt enthalten vorhanden bekannt beachten beachtung stellen machen
        behandeln setzen und oder bzw sowie auch aber jedoch als so mehr bereits daher deshalb somit derzeit zurzeit
        zzt aktuell momentan in im ins an am auf aus bei mit nach von vom vor zu zum zur fuer unter ueber ab seit
        per je jede[mnrs]? rahmen bitte achtung vorsicht hinweis vermerk wichtig streng strikt grundsaetzlich
        generell voll sehr stark~ besonder~ schriftlich~ vorherig~ ausdruecklich~ jeweil~ gruenden? grund zwecken?
        ende endet ablauf laufzeit~ entstehung aktenschluss abschluss gleitend~ jahre?n? eingestuft versehen belegt
        massgabe siehe vgl the an? this these is are be been has have of to for in on at by with and or from as
        under per please must do does subject appl(?:y|ies) there contains? strictly top prior written currently
        known date creation period le la les l de du d des un une est sont ne n et ou au aux en pour par sur selon
        avec ensemble terme soumise? il lo di del della e con bedenken aufnehmen lassen jedermann entgegen~
        voruebergehend beim dass gehoer(?:t|en) faellt fallen untersteh(?:t|en) jederzeit rest uebrige[mnrs]? reste
        ce bestimmt seither seitdem inzwischen mittlerweile nunmehr vorher vorab im_voraus
    """,
}

VOCABULARY = (_SET_PHRASES, _OPENING, _CLOSING, _ACTS, _OTHER_MATTERS, _GRAMMAR)

# What is "gesperrt" in the world outside the archive
BLOCKED_THINGS = """
    ~strassen? ~bruecken? ~wege? ~platz ~plaetze ~gassen? ~strecken? ~bahn ~tunnel ~uebergang ~pass ~fahrt ~verkehr
    ~gebiet ~gelaende ~halle ~bad ~hafen ~schule ~kirche ~turm ~haus ~gebaeude ~friedhof ~grenzen? ~brunnen ~wald
    ~kont(?:o|en) ~mittel ~stellen? ~wagen ~spieler ~schrift ~satz ~druck gedruckt roads? streets? bridges? shops?
    schools? factory mines?
"""

# Records of one kind, which are seldom all that a fonds holds
KINDS_OF_RECORDS = """
    ~[a-z](?:akten?|unterlagen|dossiers?|daten) ~protokolle? ~briefe? ~gutachten ~fotos? ~buecher ~korrespondenz
"""

# Words with a closing stem that name a subject
SUBJECT_COMPOUNDS = """
    ~(?:ab|ein|aus|ver)(?:ge)?sperr~
    ~(?:tal|strassen|wege|grenz|panzer|bau|haushalts|veraenderungs|verkehrs|zuzugs|ausgangs)sperr~
    sperr(?:muell|holz|stunde|zeit|gebiet|bezirk|zone|mauer|werk|konto|konten|mark|ig|gitter|sitz)~
    geheim(?:rat|raet|dienst|polizei|bund|buend|schrift|sprache|kabinett|mittel|nisvoll)~ ~[a-z]verschluss
"""

# Names of offices and set phrases with a closing stem
SUBJECT_NAMES = """
    geh(?:eime[mnrs]?)?_~(?:rat|rats|rates|raete|archiv|archivs|kabinett|kanzlei|polizei|ministerium|konferenz)
    geheime[mnrs]?_(?:wahl|abstimmung)~ ~datenschutzbeauftragte~ ~beauftragte~_fuer_(?:den_)?datenschutz
    vertr_(?:durch|von|d)
"""

# Whoever gives records to an archive can set terms that no law limits.
PRIVATE_TERMS = """
    ~vertrag~ ~vertraeg~ ~vereinbarung~ vereinbart depos~ depon~ schenk~ stifter~ ~leihgeb~ nachlass(?:geb|er)~
    ~eigentuem~ testament~ erben familie contract~ agreement donors? deed owners?
"""
