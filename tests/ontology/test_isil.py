import pytest

from faszikel.ontology.isil import is_isil, is_national_isil


@pytest.mark.parametrize(
    ("text", "valid", "national"),
    [("DE-1958", True, True), ("CH-000033-3", True, True), ("ZDB-1", True, False), ("1958", False, False)],
)
def test_forms(text, valid, national):
    assert (is_isil(text), is_national_isil(text)) == (valid, national)
