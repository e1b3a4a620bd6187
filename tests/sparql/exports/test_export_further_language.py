"""A further language needs only its .po file. Tables in that language can still be loaded."""

import polib
import pytest
from pypdf import PdfReader

from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.views.view import open_view
from faszikel.core import i18n
from faszikel.sparql.exports import FORMATS, folder
from faszikel.sparql.exports.job import ExportJob

FRENCH = {
    ("in print", "How to cite"): "Comment citer",
    ("column heading", "Date from"): "Date de début",
    ("column heading", "Date to"): "Date de fin",
    ("column heading", "Parent IRI"): "IRI supérieur",
    ("after a level in a table", "added"): "ajouté",
}


@pytest.fixture
def export_in_french(archive, tmp_path, monkeypatch):
    """Returns a function that exports for staff in French, and returns the paths of the files."""
    po = polib.POFile()
    po.metadata = {"Content-Type": "text/plain; charset=UTF-8"}
    for (context, english), french in FRENCH.items():
        po.append(polib.POEntry(msgctxt=context, msgid=english, msgstr=french))
    po.save(str(tmp_path / "fr.po"))

    def export(name):
        with monkeypatch.context() as patch, open_view(Catalogue(archive.folder), "staff") as view:
            patch.setattr(i18n, "PO_FOLDER", tmp_path)
            patch.setattr(i18n, "LANGUAGES", ("en", "fr"))
            return folder.run_export(name, ExportJob(view, language="fr"), tmp_path / name)

    yield export
    i18n._translations.cache_clear()


def test_every_format_can_be_exported(archive, table, export_in_french):
    archive(
        "load",
        table(
            {"Signatur": "A 1", "Titel": "Schule", "Orte": "Dorfen", "Behältnis": "1", "Provenienz": "Amt"}
        ),
    )
    written = {name: export_in_french(name) for name in FORMATS}
    assert all(written.values())
    text = " ".join(page.extract_text() for page in PdfReader(written["pdf"][0]).pages)
    assert "Comment citer" in text
    assert "Contents" in text  # a word without a translation is English


def test_a_table_uses_no_translation_that_the_loader_would_misread(
    archive, ead, table, export_in_french, new_catalogue, units_in, tmp_path
):
    dated = (
        "<c><did><unittitle>GEHEIM</unittitle><unitdate normal='2020'>1900</unitdate></did>"
        "<accessrestrict><p>Schutzfrist 60 Jahre</p></accessrestrict></c>"
    )
    rows = (
        {"Signatur": "T 1", "Titel": "Offen", "Klassifikation": "Bau"},
        {"Signatur": "T 2", "Titel": "GEHEIM", "Klassifikation": "GEHEIM", "Sperrfrist bis": "2190"},
    )
    archive("load", ead(dated), table(*rows))
    written = "".join(path.read_text("utf-8") for path in export_in_french("csv"))
    assert all(word in written for word in ('"Date from"', '"Date to"', '"Parent IRI"', "(added)"))
    titles = {unit.first("title") for unit in units_in(new_catalogue(tmp_path / "csv"), "public").values()}
    assert "Offen" in titles
    assert "GEHEIM" not in titles
