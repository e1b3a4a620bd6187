"""Reasons are stored as codes or in English, and shown in the reader's language."""

import pytest

from faszikel.authority.scoring.reasons import Candidate, MatchReason, read_explanation, write_explanation
from faszikel.core.i18n import in_language, use_language
from faszikel.ontology.gnd_records import GndRecord

STORED = 'Score 88. The GND knows the form "Wil {SG}". The location agrees: St. Gallen. The title agrees.'


def test_details_fill_the_sentence_in_their_stored_order():
    reason = MatchReason("other-birth", ("1868", "1869"))
    assert reason.text("en") == "The birth differs: 1868 here, 1869 in the GND."
    assert reason.text("de") == "Das Geburtsdatum weicht ab: 1868 hier, 1869 in der GND."


def test_the_stored_explanation_is_english_for_a_german_user():
    reasons = (
        MatchReason("variant-name", ("Wil {SG}",)),
        MatchReason("same-surroundings", ("St. Gallen",)),
        MatchReason("same-title"),
    )
    with use_language("de"):
        assert write_explanation(Candidate(GndRecord("1"), 88, reasons)) == STORED


def test_a_stored_explanation_can_be_shown_in_each_language():
    assert in_language(read_explanation(STORED), "en") == STORED
    assert in_language(read_explanation(STORED), "de") == (
        "88 Punkte. Die GND kennt die Namensform „Wil {SG}“. Die Lage stimmt überein: St. Gallen."
        " Der Titel stimmt überein."
    )


@pytest.mark.parametrize("text", ["", "Short form", "Score 60.", "Score 60. The name is the same. The son."])
def test_any_other_stored_text_stays_as_it_is(text):
    assert read_explanation(text) == text
