"""The notices about how a file was read are translated when they are shown, not when they are made."""

import pickle
from collections import Counter

from faszikel.core.i18n import in_language, tr
from faszikel.loaders.model import ParsedSource
from faszikel.loaders.notices import about_file, merge_repeated_notices, reading_notices


def notice_from_worker(source):
    (notice,) = pickle.loads(pickle.dumps(list(reading_notices(source))))
    return notice


def test_columns_are_listed_with_their_fields_in_the_readers_language():
    notice = notice_from_worker(ParsedSource("a.csv", "table", columns=[("Betreff", "title"), ("{x}", "")]))
    assert str(notice).splitlines() == [
        "a.csv: its columns were read as",
        "  Betreff  ->  Title",
        "  {x}      ->  (unknown: kept as a labelled note)",
    ]
    assert in_language(notice, "de").splitlines()[:2] == [
        "a.csv: Die Spalten wurden so gelesen:",
        "  Betreff  ->  Titel",
    ]


def test_elements_without_a_field_are_counted_in_the_readers_language():
    notice = notice_from_worker(ParsedSource("a.xml", "ead", unmapped=Counter(odd=1, foo=1200)))
    assert str(notice) == "a.xml: kept as labelled notes, having no field: foo (1,200), odd (1)."
    assert in_language(notice, "de").endswith("übernommen: foo (1.200), odd (1).")


def test_a_notice_that_many_files_share_is_shown_once():
    notices = [about_file(f"{number}.xml", tr("The file is empty.")) for number in range(4)]
    assert [in_language(notice, "de") for notice in merge_repeated_notices(notices)] == [
        "4 Dateien: Die Datei ist leer."
    ]
    assert list(merge_repeated_notices(notices[:3])) == notices[:3]
