"""Writes the pages of this folder from the shapes: python docs/rules/generate.py [PROFILE...]"""

import sys
from pathlib import Path

from faszikel.shapes.profiles.loading import built_in_profiles, load_profile
from faszikel.shapes.profiles.rules import read_rulebook
from faszikel.shapes.reports.rule_list import as_markdown

FOLDER = Path(__file__).parent


def page(name: str) -> str:
    return "".join(
        f"{line}\n" for line in as_markdown(read_rulebook(load_profile(name)), "en", ledger_language="en")
    )


if __name__ == "__main__":
    for profile in sys.argv[1:] or built_in_profiles():
        (FOLDER / f"{profile}.md").write_text(page(profile), encoding="utf-8", newline="\n")
