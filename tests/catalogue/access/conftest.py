"""A small list and a Tektonik, in the versions that the tests of access need."""

import pytest

from faszikel.catalogue.access.deciding import answer_questions, open_questions
from faszikel.catalogue.folder import Catalogue


@pytest.fixture
def listing(table):
    """Writes the list of a fonds: an old, open file, then `more`, each a title or a title with further cells."""

    def write(*more, name="liste.csv", fonds="Hauptamt", first=None):
        rows = [{"Signatur": "H 1", "Titel": "Marktordnung", "Laufzeit": "1900", **(first or {})}]
        for number, entry in enumerate(more, 2):
            title, cells = (entry, {}) if isinstance(entry, str) else entry
            rows.append({"Signatur": f"H {number}", "Titel": title, "Laufzeit": "2001", **cells})
        return table(*({"Bestand": fonds, **row} for row in rows), name=name)

    return write


@pytest.fixture
def tektonik(tmp_path):
    """Writes a Tektonik with an entry for the fonds that the fixture `ead` writes."""

    def write(access="", code="A 1"):
        restriction = f"<accessrestrict><p>{access}</p></accessrestrict>" if access else ""
        (tmp_path / "tektonik.xml").write_text(
            '<ead><eadheader><eadid>t</eadid></eadheader><archdesc level="collection" type="Tektonik"><did/><dsc>'
            '<c level="collection" id="top"><did><unittitle>Archiv</unittitle></did>'
            f'<c level="file" id="entry"><did><unitid>{code}</unitid><unittitle>Eintrag</unittitle></did>'
            f"{restriction}<scopecontent><p>Nur in der Tektonik</p></scopecontent></c></c></dsc></archdesc></ead>",
            encoding="utf-8",
        )
        return tmp_path / "tektonik.xml"

    return write


@pytest.fixture
def answer():
    """Answers the one open question of a kind, and returns the decision's id."""

    def give(archive, kind, text):
        catalogue = Catalogue(archive.folder)
        (question,) = (question for question in open_questions(catalogue) if question.kind == kind)
        (decision,) = answer_questions(catalogue, {question.id: text}, "Erdacht").decisions
        return decision.id

    return give
