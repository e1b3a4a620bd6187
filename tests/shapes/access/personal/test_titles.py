"""Which files look personal, on the invented titles in titles.txt."""

from pathlib import Path

import pytest

from faszikel.shapes.access.questions import PERSONAL


def read_titles():
    wording = None
    for line in Path(__file__).with_name("titles.txt").read_text("utf-8").splitlines():
        if line.startswith("["):
            wording = line.strip("[]")
        elif line and not line.startswith("#"):
            yield line, wording


@pytest.mark.parametrize(("line", "wording"), list(read_titles()))
def test_a_title_gets_its_question(decide, line, wording):
    titles, *cells = line.split(" || ")
    rows = [{"Titel": title} for title in titles.split(" > ")]
    rows[-1] |= dict(cell.split("=") for cell in cells)
    asked = [doubt.wording for doubt in decide(*rows).doubts if doubt.kind == PERSONAL]
    assert len(asked) == bool(wording)
    assert wording in ("", "*", *asked)
