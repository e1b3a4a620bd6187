"""Messages are translated when they are shown."""

import pickle

import pytest

from faszikel.core import parallel
from faszikel.core.errors import InputError
from faszikel.core.i18n import (
    TextByLanguage,
    change_values,
    in_language,
    join_texts,
    locale_language,
    tr,
    tr_plural,
    use_language,
)


def test_an_error_from_another_process_can_be_shown_in_each_language():
    error = pickle.loads(pickle.dumps(InputError("a.csv", tr("Permission denied"), 7)))
    assert str(error) == "a.csv, line 7: Permission denied"
    assert in_language(error, "de") == "a.csv, Zeile 7: Zugriff verweigert"


def test_a_worker_speaks_the_language_of_its_command(monkeypatch):
    monkeypatch.setenv("FASZIKEL_JOBS", "2")
    lines = [tr("line {line}", line=number) for number in (1, 2)]
    with use_language("de"):
        assert list(parallel.parallel_map(str, lines, parallel.MIN_UNITS_FOR_WORKERS)) == [
            "Zeile 1",
            "Zeile 2",
        ]


def test_braces_in_a_value_stay_text():
    assert in_language(tr("line {line}", line="{line} {0.__class__}"), "de") == "Zeile {line} {0.__class__}"


@pytest.mark.parametrize(
    ("count", "english", "german"), [(1, "1 unit", "1 Einheit"), (12345, "12,345 units", "12.345 Einheiten")]
)
def test_plurals_and_thousands(count, english, german):
    message = tr_plural("{count:,} unit", "{count:,} units", count)
    assert (str(message), in_language(message, "de")) == (english, german)


def test_values_can_be_changed_at_any_depth():
    message = join_texts(": ", ["/tmp/x/a.csv", tr("line {line}", line="/tmp/x/7")])
    assert (
        in_language(change_values(message, lambda text: text.replace("/tmp/x/", "")), "de")
        == "a.csv: Zeile 7"
    )


@pytest.mark.parametrize(
    ("name", "language"),
    [
        ("de_AT.UTF-8", "de"),
        ("de:en", "de"),
        ("German_Switzerland", "de"),
        ("gsw_CH", "de"),
        ("en_GB.UTF-8", "en"),
        ("C.UTF-8", "en"),
        ("sv_SE", "en"),
    ],
)
def test_the_locale_chooses(name, language, monkeypatch):
    monkeypatch.setenv("LANGUAGE", name)
    assert locale_language() == language


def test_a_label_that_lacks_a_language_is_english():
    assert TextByLanguage(de="Titel", en="Title")["fr"] == "Title"
