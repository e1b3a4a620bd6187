"""How many workers run."""

import pytest

from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import in_language
from faszikel.core.parallel import count_workers, in_this_process


def test_the_variable_sets_the_number_of_workers(monkeypatch):
    monkeypatch.setenv("FASZIKEL_JOBS", "3")
    assert count_workers() == 3
    with in_this_process():
        assert count_workers() == 1


def test_a_value_that_is_no_number_is_named_in_both_languages(monkeypatch):
    monkeypatch.setenv("FASZIKEL_JOBS", "many")
    with pytest.raises(FaszikelError, match="not 'many'") as raised:
        count_workers()
    assert "nicht „many“" in in_language(raised.value, "de")
