import pytest

from faszikel.loaders.model import ParsedCopy

HTML = '"""{}"""^^rdf:XMLLiteral'.format


@pytest.mark.parametrize(
    ("said", "values"),
    [
        (
            'r:title "Map"@en, "Karte"@de ; rdfs:label "Karte"',
            {"title": ["Karte"], "alternativeTitle": ["Map"]},
        ),
        ('r:hasOrHadTitle [ a r:Title ; r:textualValue "Karte" ]', {"title": ["Karte"]}),
        (
            'r:hasOrHadIdentifier [ r:textualValue "B 2" ; r:hasIdentifierType [ rdfs:label "Alte Signatur" ] ],'
            ' [ r:textualValue "A 1" ; r:type "Signatur" ]',
            {"formerReference": ["B 2"], "reference": ["A 1"]},
        ),
        (
            'r:hasInstantiation [ r:identifier "A 1" ; r:carrierExtent "9 x 13" ]',
            {"reference": ["A 1"], "dimensions": ["9 x 13"]},
        ),
        ('r:hasExtent [ r:quantity 2.5 ; r:hasUnitOfMeasurement [ r:name "lfm" ] ]', {"extent": ["2.5 lfm"]}),
        ('r:descriptiveNote "Torn" ; r:accrual "None"', {"note": ["Torn"], "accruals": ["None"]}),
        ("r:hasOrHadLanguage <http://id.loc.gov/vocabulary/iso639-2/ger>", {"languageCode": ["ger"]}),
        ("r:hasDocumentaryFormType form:Charter", {"recordType": ["Charter"]}),
        (r'r:scopeAndContent "a \r\nb\rc\n      d"', {"scopeAndContent": ["a\nb\nc d"]}),
        ('x:Lagerort "Regal 3"', {"location": ["Regal 3"]}),
        (
            "r:scopeAndContent "
            + HTML(
                "<h:p>A &amp; <h:b>B</h:b></h:p><h:ul><h:li>one</h:li> <h:li><h:p>two</h:p></h:li></h:ul>"
            ),
            {"scopeAndContent": ["A & B\n\n- one\n- two"]},
        ),
        (
            "r:history "
            + HTML(
                "<div><h4>Acquisition information</h4><p>Gift</p></div><div><h4>Intern</h4><p>Odd</p></div><p>Old</p>"
            ),
            {"acquisition": ["Gift"], "internalNote": ["Intern\n\nOdd"], "archivalHistory": ["Old"]},
        ),
    ],
)
def test_fields(unit, said, values):
    assert unit(said).values == {"sourceId": ["https://archive.example/u"], **values}


@pytest.mark.parametrize(
    ("said", "text", "normal"),
    [
        (
            'r:date "um 1900" ; r:beginningDate "1895"^^xsd:gYear ; r:endDate "1905-03-01Z"^^xsd:date',
            "um 1900",
            "1895/1905-03-01",
        ),
        ('r:creationDate "1920-05-03T10:00:00"^^xsd:dateTime', "1920-05-03", ""),
        ('r:date "1890-03-17"^^xsd:date, "17 mars 1890"', "17 mars 1890", ""),
        ('r:beginningDate "1981"', "", "1981/.."),
        ('r:beginningDate "Mai 1920" ; r:endDate "1930"', "Mai 1920–1930", ""),
        (
            'r:hasCreationDate [ a r:Date ; r:expressedDate "Ostern 1920" ; r:normalizedDateValue "1920-04-04" ]',
            "Ostern 1920",
            "1920-04-04",
        ),
        (
            'r:isAssociatedWithDate [ a r:DateRange ; r:hasBeginningDate [ r:normalizedDateValue "1920" ] ;'
            ' r:hasEndDate [ r:normalizedDateValue "1930" ] ]',
            "",
            "1920/1930",
        ),
    ],
)
def test_dates(unit, said, text, normal):
    read = unit(said)
    assert (read.first("date"), read.normal_date, read.first("dateNote")) == (text, normal, "")


@pytest.mark.parametrize(
    ("kind", "level"),
    [("rst:Fonds", "fonds"), ("rst:Teilbestand", "subfonds"), ('[ r:name "Akte" ]', "file"), (":Box", "")],
)
def test_levels(source, kind, level):
    [read] = source(f":u a r:RecordSet ; r:hasRecordSetType {kind} .").units
    assert read.level == level and read.first("levelAsStated")


def test_names(unit):
    read = unit(
        'r:hasOrHadSubject :p, :town, "Bridges" ; r:hasAuthor :p',
        ':p a r:Person ; r:hasOrHadAgentName [ r:textualValue "Kafka, Franz" ] ;'
        ' owl:sameAs <https://d-nb.info/gnd/118559230> . :town a r:Place ; r:name "Prag" .'
        ' [] a r:RecordResourceHoldingRelation ; r:relationHasSource [ r:name "Archiv" ] ; r:relationHasTarget :u .',
    )
    gnd = "https://d-nb.info/gnd/118559230"
    assert [(name.field, name.text, name.role, name.gnd) for name in read.names] == [
        ("indexPerson", "Kafka, Franz", "", gnd),
        ("indexPlace", "Prag", "", ""),
        ("indexSubject", "Bridges", "", ""),
        ("creator", "Kafka, Franz", "author", gnd),
        ("holder", "Archiv", "", ""),
    ]


def test_statements_about_a_digital_copy_do_not_fill_the_records_fields(unit):
    read = unit(
        'r:title "Map" ; r:hasOrHadInstantiation :paper',
        ':scan a r:Instantiation ; r:isOrWasDerivedFromInstantiation :paper ; r:title "Scan" ; r:date "2020" ;'
        ' dc:format "image/jpeg" ; schema:contentUrl <https://archive.example/1> .',
    )
    assert read.copies == [ParsedCopy("https://archive.example/1", "Scan", "", "image/jpeg", "Date: 2020")]
    assert set(read.values) == {"sourceId", "title"}


def test_a_property_without_a_field_becomes_a_note_and_is_reported(run, turtle, unit):
    said = 'r:authenticityNote "Forged" ; x:waterMark [ rdfs:label "Ox" ; x:height "3 cm" ]'
    assert unit(said).notes == [
        ("Authenticity note", "Forged"),
        ("Water mark", "Ox"),
        ("Water mark: height", "3 cm"),
    ]
    result = run("convert", turtle(f':u a r:Record ; {said} . :e a r:Event ; r:name "Flood" .'))
    assert "authenticityNote (1), waterMark (1)" in result.stderr and "name (1)" in result.stderr
    assert '"Flood"' in result.stdout


def test_agents_with_their_relations(archive, turtle):
    said = """:u a r:RecordSet ; r:hasOrganicProvenance :old .
        :old a r:CorporateBody ; r:name "Bauamt" ; r:history "Built." ; r:beginningDate "1900" .
        :new a r:CorporateBody ; r:name "Baureferat" .
        [] a r:AgentTemporalRelation ; r:relationHasSource :old ; r:relationHasTarget :new ; r:date "1950" ."""
    archive("load", turtle(said))
    query = """SELECT ?history ?next ?when { ?u rico:hasOrganicProvenance ?body . ?body rico:history ?history ;
        rico:hasSuccessor ?new ; fz:relation/rico:date ?when . ?new rico:name ?next ; rico:isSuccessorOf ?body }"""
    assert archive.select(query) == [{"history": "Built.", "next": "Baureferat", "when": "1950"}]
