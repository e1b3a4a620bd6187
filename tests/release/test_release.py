"""A program written against a release keeps working: all that the release's folder lists is still there.

If a test fails, restore what it names. A release's folder is never changed; surface.py says how one is made.
"""

import json
import subprocess
import sys
from pathlib import Path

import pytest

HERE = Path(__file__).parent
RECORDS = sorted(HERE.glob("*/*.txt"))


def read_lines(path):
    return path.read_text(encoding="utf-8").splitlines()


def record_name(path):
    return f"{path.parent.name}-{path.stem}"


@pytest.fixture(scope="module")
def today(tmp_path_factory):
    """Returns today's lines for a part. They come from a process of their own, which has a German locale."""
    folder = tmp_path_factory.mktemp("release") / "today"
    result = subprocess.run(
        [sys.executable, HERE / "surface.py", folder], capture_output=True, encoding="utf-8", errors="replace"
    )

    def lines(record):
        path, error = folder / record.name, folder / f"{record.stem}.error"
        if not path.exists():
            pytest.fail(error.read_text(encoding="utf-8") if error.exists() else result.stderr, pytrace=False)
        return read_lines(path)

    return lines


@pytest.mark.parametrize("record", [path for path in RECORDS if path.stem != "required"], ids=record_name)
def test_nothing_released_is_lost(record, today):
    released, present = set(read_lines(record)), set(today(record))
    assert released
    if lost := sorted(released - present):
        new = sorted(present - released)[:20]
        pytest.fail(
            "\n".join([*(f"lost: {line}" for line in lost), *(f"new:  {line}" for line in new)]), False
        )


@pytest.mark.parametrize("record", [path for path in RECORDS if path.stem == "required"], ids=record_name)
def test_no_released_command_or_function_requires_more(record, today):
    def by_name(lines):
        return {name: set(json.loads(items)) for name, items in (line.split(": ") for line in lines)}

    released, present = by_name(read_lines(record)), by_name(today(record))
    assert released
    assert {name: more for name in released if (more := present.get(name, set()) - released[name])} == {}


def test_a_release_is_recorded():
    assert RECORDS
