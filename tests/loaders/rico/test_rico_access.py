CLOSING = [
    'r:conditionsOfAccess "Gesperrt bis 31.12.2090"',
    'r:conditionsOfAccess "110"',
    'r:conditionsOfAccess "2090"',
    "r:conditionsOfAccess <110>",
    "r:conditionsOfAccess :code17",
    'r:conditionsOfAccess "<h4>Note</h4><p>Closed</p>"^^rdf:XMLLiteral',
    "dc:accessRights <http://publications.europa.eu/resource/authority/access-right/NON_PUBLIC>",
    'r:hasOrHadInstantiation [ r:conditionsOfAccess "Non communicable" ]',
    'r:isOrWasRegulatedBy [ a r:Rule ; r:title "Schutzfrist" ; r:endDate "2090-12-31" ]',
    'r:isOrWasRegulatedBy [ a r:Rule ; r:title "Access" ; r:hasEndDate [ r:normalizedDateValue "2090" ] ]',
    'r:hasOrHadLegalStatus [ r:name "confidential" ]',
    'r:conditionsOfUse "Closed until 2090"',
    'x:schutzfristEnde "2090"',
    'x:terms [ x:closedUntil "2090" ]',
    "x:internal true",
    'x:accessStatus "closed"',
    'r:isOrWasDescribedBy [ a r:Record ; r:hasDocumentaryFormType form:FindingAid ; r:conditionsOfAccess "Closed" ]',
]
OPEN = [
    'r:conditionsOfAccess "Open"',
    'r:conditionsOfAccess "0"',
    'r:conditionsOfAccess "5"',
    "dc:accessRights <http://publications.europa.eu/resource/authority/access-right/PUBLIC>",
    'r:isOrWasRegulatedBy [ a r:Rule ; r:title "ISAD(G)" ]',
    'r:publicationDate "2029"',
]


def test_each_way_to_state_a_restriction(archive, turtle):
    units = (
        f':u{n} a r:Record ; r:title "{n}" ; r:date "2000" ; {said} .\n'
        for n, said in enumerate(OPEN + CLOSING)
    )
    archive("load", turtle("".join(units)))
    assert [(OPEN + CLOSING)[n] for n in sorted(map(int, archive.titles("--as-of", "2026-01-01")))] == OPEN


def test_nothing_of_a_closed_unit_gets_out_by_another_way(archive, turtle):
    said = """:top a r:RecordSet ; r:title "Clinic" ; r:hasOrganicProvenance :clinic ; r:directlyIncludes :case, :open .
        :case a r:Record ; r:title "SECRET case" ; r:conditionsOfAccess "closed" ; r:hasOrHadSubject :patient .
        :open a r:Record ; r:title "Plan" ; r:isReplyTo :case ; r:hasCreator :drawer ;
            x:seen [ x:beside :case ] ; r:isOrWasAffectedBy [ r:name "Fire" ; r:isAssociatedWithDate :case ] ;
            r:hasOrHadDigitalInstantiation [ schema:contentUrl <https://archive.example/SECRET.jpg> ;
                r:conditionsOfAccess "Reading room" ] ,
                [ schema:contentUrl <https://archive.example/SECRET.png> ; x:sperrfrist "2090" ] .
        :drawer a r:Person ; r:name "Drawer, Dora" ; r:history "Draws." .
        :patient a r:Person ; r:name "SECRET, Sam" ; r:birthDate "1990" ; r:isAgentAssociatedWithAgent :clinic ;
            r:hasOrHadSpouse [ a r:Person ; r:name "SECRET, Sue" ] .
        :clinic a r:CorporateBody ; r:name "Clinic" ; r:history "Heals." ; r:hasOrHadMember :patient ; x:best :case ."""
    archive("load", turtle(said))
    public, staff = "\n".join(archive.graph()), "\n".join(archive.graph("--audience", "staff"))
    assert "SECRET" not in public
    assert all(text in public for text in ("Heals.", "Plan", "Drawer, Dora"))
    assert all(text in staff for text in ("SECRET.jpg", "SECRET, Sue", "Reply to: SECRET case", "Draws."))
