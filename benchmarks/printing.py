"""Measures the printed finding aid beside Typst setting the same units as one plain paragraph each."""

import argparse
import tempfile
from pathlib import Path

from benchmarks.generate import write_finding_aid
from benchmarks.measure import FASZIKEL, PYTHON, report, run

PLAIN = """
import sys, typst
from lxml import etree
units = [" ".join(c.xpath("*[local-name() != 'c']//text()")) for c in etree.parse(sys.argv[1]).iter("{*}c")]
text = "\\n".join(" ".join(unit.split()) for unit in units)
source = b'#for unit in sys.inputs.text.split("\\\\n") { par(unit) }'
typst.compile(source, sys_inputs={"text": text}, ignore_system_fonts=True, pdf_tags=False)
"""


def write_boxes(path: Path, units: int) -> Path:
    """A fonds with ten files to a box, and ten boxes to a class."""
    rows = ["Stufe;Signatur;Titel;Laufzeit;Behältnis;Behältnistyp", "Bestand;Z 1;Bezirksrat;1900-1950;;"]
    for number in range(units):
        if number % 100 == 0:
            rows.append(f"Klasse;;Gruppe {number // 100};;;")
        rows.append(f"Akte;Z 1.{number};Akte {number};1920;Schachtel {number // 10};Archivschachtel DIN A4")
    path.write_text("\n".join(rows), encoding="utf-8")
    return path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--units", type=int, default=5000)
    units = parser.parse_args().units
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        aid = write_finding_aid(folder / "aid.xml", units)
        run(*FASZIKEL, "init", folder / "catalogue", "--name", "Stadtarchiv Erfundenhausen")
        here, staff = (*FASZIKEL, "-C", folder / "catalogue"), ("--audience", "staff")
        run(*here, "load", aid, write_boxes(folder / "boxes.csv", units))
        run(*here, "query", "ASK {}", *staff)
        book = run(*here, "export", "pdf", "A 1", "-o", folder / "out", *staff)
        report(f"pdf, {units:,} units", book, "plain paragraphs", run(*PYTHON, "-c", PLAIN, aid))
        reading = run(*here, "export", "beacon", "Z 1", "-o", folder / "out", *staff)
        labels = run(*here, "export", "labels", "Z 1", "-o", folder / "out", *staff)
        report(f"labels, {units // 10:,} boxes", labels, "reading the fonds", reading)
        metres = run(*here, "query", "linear-metres", *staff)
        report(
            f"linear-metres, {2 * units:,} units",
            metres,
            "the query fonds",
            run(*here, "query", "fonds", *staff),
        )


if __name__ == "__main__":
    main()
