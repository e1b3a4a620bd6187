"""How well and how fast `gnd link --offline` links.

python -m benchmarks.linking [quality|speed] [--corpus ../shared/corpus] [--tuning] [--records N] [--names N]
"""

import argparse
import csv
import gzip
import json
import random
import shutil
import subprocess
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import accumulate
from pathlib import Path
from zlib import crc32

from benchmarks import gnd_pool
from benchmarks.gnd_pool import Labelled
from benchmarks.measure import FASZIKEL, PYTHON, report, run
from faszikel.authority.gnd.index import open_index
from faszikel.authority.scoring import rank
from faszikel.authority.scoring.reasons import Candidate
from faszikel.catalogue.folder import create_catalogue
from faszikel.catalogue.settings import CatalogueSettings
from faszikel.ontology.gnd_records import GndRecord
from faszikel.ontology.names.words import normalized_words

_SYLLABLES = """al ber brand burg dorf eck feld gar ger hau heim hof horn kel kirch lau ler lin mann mar mei
    mos ner ost rau rein ried ros schön see stein tal ten ul wag wald wei win zel zim""".split()  # noqa: SIM905


def _ranked(names: list[Labelled], pool: list[GndRecord]) -> Iterator[tuple[Labelled, list[Candidate]]]:
    with (
        tempfile.TemporaryDirectory() as folder,
        open_index(create_catalogue(Path(folder), CatalogueSettings())) as index,
    ):
        index.add(pool)
        for name in names:
            yield name, rank(name.heading, index.candidates([name.heading])[0], index.record)


def _baseline(pool: list[GndRecord]):
    """Links a name to the first record whose preferred name has the same words, dates aside."""

    def key(name: str) -> frozenset[str]:
        return frozenset(w for w in normalized_words(name) if not w.isdigit()) - {"geb", "gest", "dr"}

    shuffled = random.Random(0).sample(pool, len(pool))
    first = {key(record.name): record.id for record in shuffled}
    return lambda heading: first.get(key(heading.name))


def _share(part: int, whole: int) -> str:
    return f"{part}/{whole} ({100 * part / whole:.1f} %)" if whole else "0/0"


def _measure(names: list[Labelled], pool: list[GndRecord], show: bool) -> dict[str, Counter]:
    counts: dict[str, Counter] = defaultdict(Counter)
    ids, baseline = {record.id for record in pool}, _baseline(pool)
    for (group, heading, true_id), ranked in _ranked(names, pool):
        linked = ranked[0].record.id if ranked and ranked[0].certain else None
        five, guess = true_id in [candidate.record.id for candidate in ranked[:5]], baseline(heading)
        facts = {"present": true_id in ids, "absent": true_id not in ids, "links": bool(linked), "five": five}
        facts |= {"right": linked == true_id, "guesses": bool(guess), "guessed": guess == true_id}
        for total in (group, "all", *(["persons with life dates"] if "year" in group else [])):
            counts[total].update(fact for fact, holds in facts.items() if holds)
        if show and (
            linked not in (None, true_id) or (true_id in ids and not (linked if "year" in group else five))
        ):
            best = [(c.record.label, [r.code for r in c.reasons]) for c in ranked[:1]]
            print("WRONG" if linked else "missed", group, heading.name, true_id, best, sep=" | ")
    return counts


def quality(folder: Path, tuning: bool) -> None:
    def chosen(names: list[Labelled]) -> list[Labelled]:
        return [name for name in names if gnd_pool.is_held_out(name.true_id) != tuning]

    records = gnd_pool.real_records(folder)
    names, namesakes = gnd_pool.labelled_names(records)
    # A third of the true records are taken out, and their namesakes stay.
    pool = [record for record in records if crc32(f"absent {record.id}".encode()) % 3] + namesakes
    print(
        f"{'Tuning' if tuning else 'Held-out'} half."
        f" Pool: {len(pool) - len(namesakes)} real records, {len(namesakes)} made-up namesakes."
    )
    for group, count in sorted(_measure(chosen(names), pool, tuning).items()):
        print(
            f"{group}: links right {_share(count['right'], count['links'])},"
            f" linked where present {_share(count['right'], count['present'])}, {count['absent']} absent;"
            f" baseline by name: right {_share(count['guessed'], count['guesses'])}"
        )
    letters, writers = gnd_pool.letter_writers(folder)
    known = {record.id for record in writers}
    for hard, pool in (
        (letters, [*writers, *(record for record in records if record.id not in known)]),
        gnd_pool.unseen_variants(records),
    ):
        count = _measure(chosen(hard), pool, tuning)["all"]
        print(
            f"{hard[0].group}: among the first five {_share(count['five'], count['present'])},"
            f" {count['links'] - count['right']} wrong links;"
            f" baseline by name {_share(count['guessed'], count['present'])}"
        )


def _made_up(count: int) -> Iterator[tuple[str, str, dict]]:
    """Records in lobid's form, each with a column and the name as an archive writes it. Few names are frequent."""
    chance = random.Random(1)

    def vocabulary(size: int):
        made = [
            "".join(chance.choices(_SYLLABLES, k=2 if n < 500 else chance.choice([3, 4]))).title()
            for n in range(size)
        ]
        weights = list(accumulate(1 / (n + 10) for n in range(size)))
        return lambda: chance.choices(made, cum_weights=weights)[0]

    surname, forename, place = vocabulary(200_000), vocabulary(2000), vocabulary(100_000)
    for number in range(count):
        record = {"id": f"https://d-nb.info/gnd/{gnd_pool.made_up_id(number)}"}
        if number % 10 < 7:
            last, first, born = surname(), forename(), chance.randint(1500, 1930)
            died = born + chance.randint(25, 90)
            record |= {"type": "DifferentiatedPerson", "preferredName": f"{last}, {first}"}
            record |= {
                "variantName": [f"{last}, {first} {forename()}"],
                "dateOfBirth": born,
                "dateOfDeath": died,
            }
            yield "Personen", f"{last}, {first}" + f" ({born}-{died})" * (chance.random() < 0.7), record
        elif number % 10 < 9:
            name = f"{chance.choice(['Amtsgericht', 'Turnverein', 'Sparkasse', 'Gymnasium'])} {place()} {surname()}"
            yield "Körperschaften", name, record | {"type": "CorporateBody", "preferredName": name}
        else:
            name, district = place(), place()
            record |= {"type": "AdministrativeUnit", "preferredName": f"{name} (Landkreis {district})"}
            yield "Orte", f"{name} (Lkr. {district})", record


def speed(records: int, names: int) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder, dump, table = (Path(scratch) / name for name in ("catalogue", "gnd.jsonl.gz", "names.csv"))
        wanted = set(random.Random(2).sample(range(records), names))
        with (
            gzip.open(dump, "wt", 1, "utf-8") as stream,
            table.open("w", encoding="utf-8", newline="") as rows,
        ):
            writer = csv.DictWriter(
                rows, ["Signatur", "Titel", "Laufzeit", "Personen", "Körperschaften", "Orte"], delimiter=";"
            )
            writer.writeheader()
            for number, (column, name, record) in enumerate(_made_up(records)):
                stream.write(f"{json.dumps(record)}\n")
                if number in wanted:
                    year = record.get("dateOfBirth", 1880) + 20
                    writer.writerow(
                        {"Signatur": f"A {number}", "Titel": "Akte", "Laufzeit": year, column: name}
                    )
        here = (*FASZIKEL, "-C", folder)
        run(*FASZIKEL, "init", folder)
        loading = run(*here, "load", table)
        reading = run(
            *PYTHON,
            "-c",
            "import gzip, json, sys\nfor line in gzip.open(sys.argv[1]): json.loads(line)",
            dump,
        )
        report(
            f"Import of {records:,} records", run(*here, "gnd", "import", dump), "parsing the file", reading
        )
        shutil.rmtree(folder / "cache" / "views")
        report(
            f"Linking {names:,} names, with making the views",
            run(*here, "gnd", "link", "--offline"),
            "loading them",
            loading,
        )
        subprocess.run([*map(str, here), "query", "names-linked"], check=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", nargs="?", choices=["quality", "speed"])
    parser.add_argument("--corpus", type=Path, default=Path(__file__).parents[2] / "shared" / "corpus")
    parser.add_argument(
        "--tuning", action="store_true", help="use the other half of the labels, and list each miss"
    )
    parser.add_argument("--records", type=int, default=1_000_000)
    parser.add_argument("--names", type=int, default=10_000)
    options = parser.parse_args()
    if options.part != "speed":
        quality(options.corpus / "gnd", options.tuning)
    if options.part != "quality":
        speed(options.records, options.names)


if __name__ == "__main__":
    main()
