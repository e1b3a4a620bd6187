"""Each case of the decision whether a file is a new version of a source, beside its nearest opposite."""

import pytest

from faszikel.catalogue.loading.reload_matching import SourceComparison, UnitOverlap, is_new_version

NONE, SOME, HALF = UnitOverlap(0, 0), UnitOverlap(0.2, 0.1), UnitOverlap(0.5, 0.5)


@pytest.mark.parametrize(
    ("signs", "overlap", "expected"),
    [
        ("other_code same_path same_title", HALF, True),
        ("other_code same_path same_title", SOME, False),
        ("other_code same_title", HALF, False),
        ("other_code other_title same_path", HALF, False),
        ("other_code other_title same_id same_path", HALF, True),
        ("other_id", HALF, False),
        ("other_finding_aid_id same_code same_path", HALF, True),
        ("other_finding_aid_id same_code same_path", SOME, False),
        ("same_path", SOME, True),
        ("same_path", NONE, False),
        ("same_path same_title", NONE, True),
        ("same_path has_few_units", NONE, True),
        ("same_path has_few_units other_title", NONE, False),
        ("same_code", SOME, True),
        ("same_code", NONE, False),
        ("same_code same_file_name", NONE, True),
        ("same_title same_file_name", NONE, False),
        ("same_title same_id", NONE, True),
        ("", HALF, True),
        ("", SOME, False),
        ("other_title", HALF, False),
    ],
)
def test_whether_a_file_is_a_new_version(signs, overlap, expected):
    assert is_new_version(SourceComparison(**dict.fromkeys(signs.split(), True)), overlap) is expected
