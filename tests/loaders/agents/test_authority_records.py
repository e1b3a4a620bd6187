"""EAC-CPF, EAG and tables of authority records, from the file to what each audience can query."""

import csv
import io
import re
from unicodedata import normalize

import pytest
from lxml import etree
from pyoxigraph import RdfFormat, Store

from faszikel.core.errors import InputError
from faszikel.core.i18n import in_language
from faszikel.loaders.files import InputFile
from faszikel.loaders.formats import read_source
from faszikel.loaders.model import ReadOptions
from faszikel.ontology.rdf.blocks import triples
from faszikel.ontology.rdf.namespaces import PREFIXES, RICO
from faszikel.ontology.rdf.ntriples import text_of
from faszikel.ontology.registry import field_index

EAC_2010 = """<eac-cpf xmlns="urn:isbn:1-931666-33-4" xmlns:xlink="http://www.w3.org/1999/xlink">
<control><recordId>K-17</recordId><maintenanceStatus>revised</maintenanceStatus>{control}
  <maintenanceHistory><maintenanceEvent><agent>Ida Beispiel</agent></maintenanceEvent></maintenanceHistory></control>
<cpfDescription><identity><entityType>corporateBody</entityType>
  <nameEntry><part>Bauinspektion</part><useDates><dateRange>
    <fromDate standardDate="1850">1850</fromDate><toDate standardDate="1890">1890</toDate>
  </dateRange></useDates></nameEntry>
  <nameEntry><part>Musterau</part><part>Stadtbauamt</part><authorizedForm>RNA</authorizedForm></nameEntry></identity>
<description><existDates><dateRange><fromDate standardDate="1850-04-01"/><toDate>1960</toDate></dateRange></existDates>
  <place><placeRole>Geburtsort</placeRole><placeEntry>Musterau</placeEntry></place>
  <biogHist><p>Gegründet <span>1850</span>.</p><list><item>Hochbau</item><item>Tiefbau</item></list></biogHist>
  <motto>Wir bauen</motto></description>
<relations>
  <cpfRelation cpfRelationType="temporal-later" xlink:href="K-18"><relationEntry>Baudirektion</relationEntry>
    <date>1961</date></cpfRelation>
  <cpfRelation cpfRelationType="temporal-earlier"><relationEntry>Bauhof</relationEntry></cpfRelation>
  <cpfRelation cpfRelationType="hierarchical-parent"><relationEntry>Magistrat</relationEntry></cpfRelation>
  <resourceRelation xlink:href="https://example.org/a1"><relationEntry>Bestand A 1</relationEntry></resourceRelation>
</relations></cpfDescription></eac-cpf>"""

EAC_2 = """<eac xmlns="https://archivists.org/ns/eac/v2" {root}><control {control}><recordId>P-1</recordId></control>
<cpfDescription><identity><entityType value="person"/>
  <nameEntry status="alternative" audience="internal"><part>Deckname Amsel</part></nameEntry>
  <nameEntry status="authorized"><part>Muster, Olga</part></nameEntry></identity>
<description><places><place><placeName>Musterau</placeName><placeRole>birth</placeRole>
  <address><addressLine>Geheimweg 3</addressLine></address></place></places>
  <biogHist><p>Malerin<span audience="internal"> und Spitzel</span> in Musterau.</p></biogHist></description>
<relations>
  <relation><targetEntity targetType="person"><part>Muster, Karl</part></targetEntity>
    <relationType>family</relationType><targetRole>parent</targetRole></relation>
  <relation audience="internal">
    <targetEntity targetType="corporateBody"><part>Geheimdienst</part></targetEntity></relation>
</relations></cpfDescription></eac>"""

EAG = """<eag><control><recordId>DE-9999</recordId></control><archguide>
<identity><repositorid repositorycode="DE-9999"/><autform>Stadtarchiv Musterau</autform></identity>
<desc><repositories><repository>
  <location><municipalityPostalcode>99999 Musterau</municipalityPostalcode><street>Markt 1</street></location>
  <email href="mailto:archiv@example.org">Schreiben Sie uns</email>
  <timetable><opening>Dienstag</opening><closing>August</closing></timetable>
  <holdings><extent><num unit="linearmetre">800</num></extent></holdings><access question="no"/>
</repository></repositories></desc></archguide></eag>"""

EAD = """<ead><eadheader><eadid>a1</eadid></eadheader><archdesc level="fonds"><did><unittitle>Bauakten</unittitle>
<repository><corpname id="DE-9999">StA Musterau</corpname></repository>
<origination><corpname authfilenumber="K-17">Bauamt</corpname></origination></did></archdesc></ead>"""


@pytest.fixture
def write(tmp_path):
    def written(text, name="record.xml"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return written


@pytest.fixture
def ask(run):
    """Converts files, and returns a function that gives the sorted values of `?x` in a pattern."""

    def converted(*paths):
        store = Store()
        store.load(run("convert", *paths, "--format", "ntriples").stdout, RdfFormat.N_TRIPLES)

        def values(pattern):
            return sorted(
                row[0].value for row in store.query(f"SELECT ?x {{ {pattern} }}", prefixes=PREFIXES)
            )

        return values

    return converted


def read(path):
    return read_source(InputFile(path), ReadOptions())


def seen_by(run, tmp_path, path, audience):
    folder = tmp_path / "catalogue"
    if not folder.exists():
        run("init", folder)
    run("-C", folder, "load", path)
    return run(
        "-C", folder, "query", "SELECT ?o { ?s ?p ?o }", "--audience", audience, "--format", "csv"
    ).stdout


def test_a_body_keeps_names_dates_history_and_relations(write, ask):
    values = ask(write(EAC_2010.format(control="")))
    assert values("?a a rico:CorporateBody ; fz:authorisedName ?x") == ["Musterau, Stadtbauamt"]
    assert values('?n rico:textualValue "Bauinspektion" ; rico:usedFromDate|rico:usedToDate ?x') == [
        "1850-01-01",
        "1890-12-31",
    ]
    assert values("?a fz:authorisedName ?n ; rico:beginningDate|rico:endDate ?x") == [
        "1850-04-01",
        "1960-12-31",
    ]
    assert values("?a rico:history ?x") == ["Gegründet 1850.\n\n- Hochbau\n- Tiefbau"]
    assert values("?a rico:hasSuccessor/rico:name ?x") == ["Baudirektion"]
    assert values("?a rico:isSuccessorOf/rico:name ?x") == ["Bauhof"]
    assert values("?a rico:isOrWasSubordinateTo/rico:name ?x") == ["Magistrat"]
    assert values("?r fz:field fz:agentSuccessor ; rico:date ?x") == ["1961"]
    assert values("?a fz:link/fz:url ?x") == ["https://example.org/a1"]
    assert values('?n fz:label "motto" ; fz:text ?x') == ["Wir bauen"]


def test_only_a_person_has_a_place_of_birth(write, ask):
    values = ask(write(EAC_2010.format(control="")), write(EAC_2.format(root="", control=""), "person.xml"))
    assert values("?a rico:hasBirthPlace ?p ; fz:authorisedName ?x") == ["Muster, Olga"]
    assert values("?a rico:isAgentAssociatedWithPlace ?p ; fz:authorisedName ?x") == ["Musterau, Stadtbauamt"]
    assert values("?a rico:isOrWasSubordinateTo ?b . ?b a rico:Person ; rico:name ?x") == []


def test_units_link_to_the_records_of_the_agents_they_name(write, ask):
    values = ask(write(EAC_2010.format(control="")), write(EAG, "eag.xml"), write(EAD, "ead.xml"))
    assert values("?u rico:hasOrganicProvenance/fz:authorisedName ?x") == ["Musterau, Stadtbauamt"]
    assert values("?u rico:hasOrHadHolder/fz:archiveStreet ?x") == ["Markt 1"]


@pytest.mark.parametrize(
    ("given", "same", "invalid"),
    [
        ('<otherRecordId localType="GND">2028884-0</otherRecordId>', ["https://d-nb.info/gnd/2028884-0"], []),
        (
            "<otherRecordId>http://d-nb.info/gnd/2028884-0</otherRecordId>",
            ["https://d-nb.info/gnd/2028884-0"],
            [],
        ),
        ('<otherRecordId localType="GNDinvalidId">(DE-588)2028884-0</otherRecordId>', [], []),
        ('<otherRecordId localType="local">2028884-0</otherRecordId>', [], []),
        ('<otherRecordId localType="GND">2028884-1</otherRecordId>', [], ["2028884-1"]),
    ],
)
def test_only_a_valid_id_that_is_marked_as_gnd_becomes_a_link(write, ask, given, same, invalid):
    values = ask(write(EAC_2010.format(control=given)))
    assert (values("?a owl:sameAs ?x"), values("?a fz:invalidGndId ?x")) == (same, invalid)


@pytest.mark.parametrize("audience", ["internal", "intern", "Staff"])
def test_internal_parts_reach_only_staff(write, run, tmp_path, audience):
    record = EAC_2.replace('audience="internal"', f'audience="{audience}"')
    path = write(record.format(root="", control='publicationStatus="published"'))
    public, staff = (seen_by(run, tmp_path, path, audience) for audience in ("public", "staff"))
    assert "Malerin in Musterau." in public
    for secret in ("Amsel", "Spitzel", "Geheimweg", "Geheimdienst"):
        assert secret not in public
        assert secret in staff


@pytest.mark.parametrize(
    ("root", "control"),
    [
        ('audience="internal"', ""),
        ('audience="intern"', ""),
        ("", 'publicationStatus="inProcess"'),
        ("", 'maintenanceStatus="deleted"'),
    ],
)
def test_an_unfinished_or_internal_record_is_for_staff(write, run, tmp_path, root, control):
    path = write(EAC_2.format(root=root, control=control))
    assert "Muster" not in seen_by(run, tmp_path, path, "public")
    assert "Muster, Olga" in seen_by(run, tmp_path, path, "staff")


def test_a_record_that_gains_a_gnd_id_replaces_its_previous_version(write, run, tmp_path):
    assert "Ida Beispiel" not in seen_by(run, tmp_path, write(EAC_2010.format(control="")), "public")
    linked = EAC_2010.format(control="<otherRecordId>(DE-588)2028884-0</otherRecordId>")
    assert "Hochbau" not in seen_by(run, tmp_path, write(linked.replace("Hochbau", "Brücken")), "staff")


@pytest.mark.parametrize("text", ["<eac-cpf><control/></eac-cpf>", "<eag><archguide/></eag>"])
def test_a_record_without_a_name_is_refused(write, text):
    with pytest.raises(InputError, match=r"line 1: The .* has no name") as refusal:
        read(write(text))
    assert "hat keinen Namen" in in_language(refusal.value, "de")


def test_notices_about_records_are_german_and_the_graph_is_not(write, run):
    persons = "Name;Lebensdaten;Status\nMuster, Karl;1801;fertig\nMuster, Karl;1830;Entwurf;ohne Spalte\n"
    relations = (
        "subjectAuthorizedFormOfName,relationType,objectAuthorizedFormOfName\nBauamt,is controlled by,\n"
    )
    paths = [
        write(persons, "persons.csv"),
        write(relations, "relations.csv"),
        write(EAC_2.format(root='audience="internal"', control="")),
        write(EAC_2010.format(control=""), "body.xml"),
        write(EAG, "eag.xml"),
    ]
    german = run("convert", *paths, "--lang", "de")
    assert "Zeile 3 hat dieselbe Kennung oder denselben Namen wie Zeile 2" in german.stderr
    assert "1 von 2 Normdatensätzen ist als intern gekennzeichnet" in german.stderr
    assert "Zeile 2 nennt nur eine Seite der Beziehung" in german.stderr
    assert "record.xml: Der Normdatensatz ist als intern gekennzeichnet" in german.stderr
    assert german.stdout == run("convert", *paths, "--lang", "en").stdout


def test_an_archive_keeps_its_address_and_answers(write, ask):
    values = ask(write(EAG))
    assert values("?a fz:isArchive true ; fz:archiveAddress ?x") == ["99999 Musterau, Markt 1"]
    assert values("?a fz:archiveEmail ?x") == ["archiv@example.org"]
    assert values("?a fz:archiveOpeningTimes ?x") == ["Dienstag\n\nClosed: August"]
    assert values("?a fz:archiveHoldings ?x") == ["800 linear metres"]
    assert values("?a fz:archiveConditions ?x") == ["Open to the public: no"]


def test_a_table_of_agents(write, ask):
    table = """typeOfEntity,authorizedFormOfName,otherFormsOfName,datesOfExistence,status,descriptionIdentifier,Farbe
Corporate body,Stadtbauamt,Bauamt|Bauinspektion,1850 - 1960,Final,K-17,blau
Person,"Muster, Olga",,1901-1988,Draft,P-1,
Family,Muster,,,vielleicht,,
"""
    values = ask(write(table, "agents.csv"), write(EAD, "ead.xml"))
    assert values("?u rico:hasOrganicProvenance/fz:variantName ?x") == ["Bauamt", "Bauinspektion"]
    assert values("?a a rico:Person ; rico:endDate ?x") == ["1988-12-31"]
    assert values("?a fz:internal true ; fz:authorisedName ?x") == ["Muster", "Muster, Olga"]
    assert values('?n fz:label "Farbe" ; fz:text ?x') == ["blau"]


def test_a_table_of_relations(write, ask):
    table = """subjectAuthorizedFormOfName,relationType,objectAuthorizedFormOfName,startDate,endDate
Stadtbauamt,is the predecessor of,Baudirektion,1961-01-01,
Stadtbauamt,is controlled by,Magistrat,,
Stadtbauamt,is the client of,Ziegelei,,
"""
    values = ask(write(table, "relations.csv"))
    assert values('?a rico:name "Stadtbauamt" ; rico:hasSuccessor/rico:name ?x') == ["Baudirektion"]
    assert values("?a rico:isOrWasSubordinateTo/rico:name ?x") == ["Magistrat"]
    assert values("?r fz:field fz:agentAssociate ; fz:role ?x") == ["is the client of"]
    assert values("?r fz:field fz:agentSuccessor ; rico:beginningDate ?x") == ["1961-01-01"]


def test_namesakes_in_a_table_stay_apart(write):
    source = read(write("Name;Lebensdaten\nMuster, Karl;1801-1860\nMuster, Karl;1830-1899\n", "persons.csv"))
    assert len({record.key for record in source.records if f"{RICO}Person>" in record.own}) == 2
    assert any("Row 3 has the same id or name as row 2" in str(notice) for notice in source.notices)


def test_restrictions_and_addresses_in_a_table_of_persons_are_for_staff(write, run, tmp_path):
    table = """Name;Lebensdaten;Adresse;Notiz (intern);Gesperrt bis
Offen, Olga;1901-1988;Geheimweg 3;heikel;
Zu, Zeno;1950-;;;2060
"""
    public = seen_by(run, tmp_path, write(table, "persons.csv"), "public")
    assert "Offen, Olga" in public
    assert not re.search("Geheimweg|heikel|Zeno", public)


@pytest.mark.parametrize("header", ["Signatur;Name;Lebensdaten", "Titel;Name;Lebensdaten"])
def test_a_list_of_personal_files_is_no_table_of_agents(write, header):
    source = read(write(f"{header}\nP 1;Muster, Karl;1801-1860\n", "files.csv"))
    assert source.units
    assert not source.records


def test_an_archive_may_list_its_elements_downwards(write, ask):
    table = "Identifikator;AT-MStA\nAutorisierte Namensform;Stadtarchiv Mustersbruck\nStandort und Adresse;Markt 1\n"
    assert ask(write(table, "archive.csv"))("?a fz:isArchive true ; fz:archiveAddress ?x") == ["Markt 1"]


@pytest.fixture(scope="module")
def real(corpus):
    return {path: read(path).records[0] for path in sorted((corpus / "eac").rglob("*.xml"))}


def all_triples(record):
    return [triple for lines in (record.own, record.shared) for triple in triples(lines)]


def words(text):
    return set(re.findall(r"\w+", normalize("NFC", text)))


def test_real_records_lose_no_word(real):
    assert len(real) > 90
    for path, record in real.items():
        kept = words(" ".join(text_of(value) for _, _, value in all_triples(record)))
        # A link's caption, such as "Email", gives way to its address.
        elements = [
            e for e in etree.parse(path).iter("{*}*") if etree.QName(e).localname not in ("email", "webpage")
        ]
        lost = {word for e in elements for word in words(e.text or "") - kept}
        assert not {word for word in lost if not any(word in other for other in kept)}, path


def test_real_records_keep_to_the_domains_and_ranges_of_rico(real, corpus):
    ontology = Store()
    ontology.bulk_load(path=corpus / "ontology" / "rico-1.1" / "RiC-O_1-1.rdf", format=RdfFormat.RDF_XML)
    uses = set()
    for record in real.values():
        statements = all_triples(record)
        kinds = {s: o for s, p, o in statements if p.endswith("#type>") and RICO in o}
        for subject, predicate, value in statements:
            if RICO in predicate and subject in kinds:
                uses.add((predicate, "domain", kinds[subject]))
                uses.update([(predicate, "range", kinds[value])] if value in kinds else [])
    assert len(uses) > 20
    for predicate, side, kind in uses:
        query = f"ASK {{ {predicate} rdfs:{side}/(owl:unionOf/rdf:rest*/rdf:first)? ?c . {kind} rdfs:subClassOf* ?c }}"
        assert ontology.query(query, prefixes=PREFIXES), (predicate, side, kind)


def test_both_versions_of_a_real_record_give_one_agent(real, corpus):
    for old in (corpus / "eac" / "eac2010-gnd").iterdir():
        first, second = real[old], real[corpus / "eac" / "eac2-gnd" / old.name]
        assert f"<https://d-nb.info/gnd/{old.stem}>" in first.own
        assert first.key == second.key
        assert {s for s, _, _ in triples(first.shared)} == {s for s, _, _ in triples(second.shared)}


@pytest.mark.parametrize("name", ["authority_records", "authority_record_relationships", "repositories"])
def test_atoms_templates_have_no_unknown_column(corpus, name):
    path = corpus / "tables" / "atom-templates" / f"example_{name}.csv"
    source = read(path)
    assert len(source.records) == len(list(csv.DictReader(io.StringIO(path.read_text("utf-8-sig")))))
    assert not source.units
    assert not source.unmapped


def test_a_status_counts_even_in_an_internal_column(write):
    source = read(
        write("Name;Lebensdaten;Status (intern)\nA;1900-1950;Entwurf\nB;1900-1950;fertig\n", "persons.csv")
    )
    assert [record.internal for record in source.records] == [True, False]


def test_the_31_elements_of_isdiah_have_a_field_each(guidelines):
    text = (guidelines / "voea.txt").read_text("utf-8")
    listed = text[
        text.index("Autorisierte Namensform(en) (Pflichtfeld)") : text.index("Beispiel: Wiener Stadt")
    ]
    areas = {"Kontakt", "Beschreibung", "Zugang", "Service", "Kontrolle", ""}
    labels = {line.removesuffix(" (Pflichtfeld)") for line in listed.splitlines()} - areas
    found = {field_index(("voea",), "Agent").find(label) for label in labels | {"Identifikator"}}
    assert None not in found
    assert len(found) == 31
