"""The printed finding aid, read back from its PDF."""

import re

import pytest
from pypdf import PdfReader

ROOM = ("--audience", "reading-room")
FONDS = {"Stufe": "Bestand", "Signatur": "A 1", "Titel": "Bauamt"}
BAVARIAN = {
    "Archiv": "StAM",
    "Bestandsbezeichnung": "Landratsamt",
    "Bestandssignatur": "LRA",
    "Laufzeit": "1950",
}


def file(number, title, **more):
    return {"Stufe": "Akte", "Signatur": f"A 1/{number}", "Titel": title, **more}


def in_order(text, *pieces):
    return re.search(".*".join(map(re.escape, pieces)), text)


def test_the_parts_follow_bavarias_order(archive, table, printed):
    fonds = FONDS | {"Verzeichnet von": "Ida Beispiel", "Bestandsgeschichte": "Kam 1981 ins Archiv."}
    names = {"Orte": "Dorfen", "Personen": "Muster, Anna", "Schlagwörter": "Schulen", "Altsignatur": "B 7"}
    archive(
        "load",
        table(fonds, {"Stufe": "Klasse", "Titel": "Hochbau"}, file(1, "Schule", Laufzeit="1908", **names)),
    )
    front, rest = printed()
    assert in_order(
        front,
        *("Archiv Musterau", "Bauamt", "A 1", "1908", "Bearbeitet von Ida Beispiel"),
        *(
            "Zitierweise",
            "Archiv Musterau, A 1/1",
            "Vorwort",
            "Kam 1981 ins Archiv.",
            "Inhaltsverzeichnis",
            "Hochbau",
        ),
    )
    assert in_order(
        rest,
        *("1 Hochbau", "A 1/1 Schule", "Ortsregister", "Dorfen 1", "Personenregister", "Muster, Anna 1"),
        *(
            "Sachregister",
            "Schulen 1",
            "Altsignatur – Signatur",
            "B 7 A 1/1",
            "Signatur – Altsignatur",
            "A 1/1 B 7",
        ),
    )
    assert {(round(p.mediabox.width), round(p.mediabox.height)) for p in PdfReader(printed.path).pages} == {
        (595, 842)
    }
    assert "--audience reading-room" in printed.notices
    assert in_order(
        " ".join(printed("--lang", "en")), "How to cite", "Contents", "Former reference code: B 7"
    )


def test_the_same_data_and_date_give_the_same_bytes(archive, table, printed):
    archive("load", table(FONDS, *(file(n, "Schule", Orte=f"Ort {n}|Dorfen") for n in range(30))))
    made = [
        printed("--as-of", day) and printed.path.read_bytes()
        for day in ("2030-01-01", "2030-01-02", "2030-01-01")
    ]
    assert made[0] == made[2] != made[1]
    assert PdfReader(printed.path).metadata.creation_date.isoformat().startswith("2030-01-01")


def test_typst_markup_in_a_text_is_printed_literally(archive, table, printed):
    odd = '#panic("x") *a* _b_ $c$ <d> @e `f` \\ // g /* ] "h" --- ~'
    rows = [
        FONDS | {"Titel": odd, "Bestandsgeschichte": f"= {odd}"},
        {"Stufe": "Klasse", "Titel": f"K {odd}"},
    ]
    archive(
        "load", table(*rows, file(1, f"T {odd}", Altsignatur=f"S {odd}", Orte=f"O {odd}", **{odd: "Wert"}))
    )
    front, rest = printed()
    assert f"= {odd}" in front
    for start in "KTSO":
        assert f"{start} {odd}" in rest


def test_characters_that_no_font_has_are_given_as_codes(archive, table, printed):
    archive("load", table(FONDS, file(1, "Łódź Москва Ἀθῆναι 北 京\u200e")))
    assert "Łódź Москва Ἀθῆναι [U+5317] [U+4EAC]" in printed()[1]
    assert "lack 2 of its characters" in printed.notices


def test_an_accent_that_no_font_can_put_on_its_letter_gives_a_plain_pdf(archive, table, printed):
    archive("load", table(FONDS, file(1, "Brief 北\u0655 ⨀\u0655 an Anna")))
    assert "an Anna" in printed()[1]
    assert "not a PDF/A" in printed.notices


def test_nothing_runs_off_the_page(archive, table, printed):
    archive("load", table(FONDS, file(1, "x" * 300, Enthält="\n".join(f"Zeile {n}" for n in range(150)))))
    _, rest = printed()
    assert "x" * 300 in rest.replace(" ", "")
    assert "Zeile 149" in rest
    assert max(len(line) for line in PdfReader(printed.path).pages[4].extract_text().split("\n")) < 200


def test_volumes_gather_under_one_title(archive, table, printed):
    def volume(number, title, band="", **more):
        return BAVARIAN | {"Bestellnummer": number, "Betreff": title, "Band im Findbuch": band, **more}

    rows = [
        volume(1, "Protokolle", "10"),
        volume(2, "Brücke"),
        volume(3, "Protokolle", "9"),
        volume(4, "Wege", "2"),
    ]
    rows += [volume(5, "Kasse", "1", Serie="1"), volume(6, "Kasse", "2", Serie="2")]
    rows += [volume(7, "Kasse", "3", Serie="2", Bandsortierung="1")]
    archive("load", table(*rows), "--profile", "bayern")
    _, rest = printed()
    assert in_order(
        rest, "Protokolle", "LRA 3 Bd. 9", "LRA 1 Bd. 10", "Brücke", "Wege, Bd. 2", "Kasse, Bd. 1"
    )
    assert in_order(rest, "Kasse, Bd. 1", "Kasse", "LRA 7 Bd. 3", "LRA 6 Bd. 2", "Verzeichnis der Signaturen")
    assert rest.count("Protokolle") == 1


def test_a_stub_shows_what_footnote_8_allows(archive, table, printed):
    row = {
        "Bestellnummer": "7",
        "Betreff": "Fürsorge für Egon",
        "Enthält": "Gutachten",
        "Ortsregister": "Dorfen",
    }
    row |= {
        "Archivische Altsignatur": "Alt 3",
        "Registratursignatur/AZ": "41-2",
        "Archivaliengattung": "Akten",
    }
    archive(
        "load",
        table(BAVARIAN | row | {"Sperrfrist Repertorienzimmer bis": "31.12.2190"}),
        "--profile",
        "bayern",
    )
    front, rest = printed(*ROOM)
    assert in_order(rest, "StAM, LRA 7 Aus rechtlichen Gründen gesperrt", "Alt 3", "41-2", "Akten", "1950")
    assert not re.search("Egon|Gutachten|Dorfen|2190", front + rest)
    front, rest = printed("--audience", "staff")
    assert in_order(rest, "Egon", "Gutachten", "31.12.2190", "Nur für den Dienstgebrauch")


def test_a_semicolon_in_a_register_entry_begins_a_subheading(archive, table, printed):
    places = ["Chiemsee (Gewässer); Schifffahrt", "Chiemsee (Gewässer); Fischerei", "Au"]
    rows = [
        BAVARIAN | {"Bestellnummer": n, "Betreff": "Akte", "Ortsregister": p} for n, p in enumerate(places, 1)
    ]
    rows[0]["Sachregister"] = "Brauerei Schneider, Kelheim; Brandschaden"
    archive("load", table(*rows), "--profile", "bayern")
    _, rest = printed()
    assert "Au 3 C Chiemsee (Gewässer) – Fischerei 2 – Schifffahrt 1" in rest
    assert in_order(rest, "Sachregister", "Brauerei Schneider, Kelheim – Brandschaden 1")


@pytest.mark.parametrize("profile", ["gsta-nachlass", "gsta-karten"])
def test_gsta_has_former_codes_only_in_the_concordance_and_only_on_site(archive, table, printed, profile):
    rows = [
        {
            "Bestellsignatur": "Nl M, Nr. 1",
            "Titel": "Briefe",
            "Altsignatur": "Rep. 92 Nr. 10\nAltsignatur 2: Rep. 9",
        },
        {"Bestellsignatur": "Nl M, Nr. 2 (Gesperrt)", "Titel": "Attest", "Altsignatur": "Rep. 77"},
    ]
    archive("load", table(*rows), "--profile", profile)
    entries, there, back = printed(*ROOM)[1].split("Konkordanz:")
    assert "Rep." not in entries
    assert "Rep. 9 Nl M, Nr. 1 1 Rep. 92 Nr. 10 Nl M, Nr. 1 1" in there
    assert "Nl M, Nr. 1 Rep. 9 1" in back
    assert "Rep. 77" not in there + back
    assert "Rep." not in " ".join(printed())
    assert not [line for line in archive.graph() if "Rep." in line]


def test_a_usual_value_is_printed_once_and_a_past_period_is_left_out(archive, table, printed):
    rows = [
        file(n, "Akte", Provenienz="Tiefbauamt", Sprache="Latein", Schutzfristende="31.12.1990")
        for n in range(4)
    ]
    archive("load", table(FONDS, *rows, file(9, "Akte", Provenienz="Forstamt")))
    front, rest = printed()
    assert "gilt: Provenienz Tiefbauamt" in front
    assert (rest.count("Tiefbauamt"), rest.count("Forstamt"), rest.count("Latein")) == (0, 1, 4)
    assert "1990" not in rest


def test_an_archive_sets_its_own_conventions(archive, table, printed, tmp_path):
    (own := tmp_path / "haus").mkdir()
    (own / "profile.toml").write_text('extends = "isadg"', encoding="utf-8")
    settings = 'umlauts = "ae"\nconcordances = ["fileReference"]\n[fields]\nextent = "nowhere"'
    (own / "print.toml").write_text(settings, encoding="utf-8")
    rows = [file(1, "Akte", Umfang="7 Blatt", Aktenzeichen="41-2", Personen="Muff, A.|Müller, B.")]
    archive("load", table(FONDS, *rows), "--profile", own)
    _, rest = printed()
    assert in_order(rest, "Müller", "Muff", "Aktenzeichen – Signatur")
    assert "Blatt" not in rest


def test_a_thick_finding_aid_is_divided(archive, table, tmp_path, text_of):
    (own := tmp_path / "haus").mkdir()
    (own / "profile.toml").write_text('extends = "isadg"', encoding="utf-8")
    (own / "print.toml").write_text("volume_size = 10", encoding="utf-8")
    rows = [file(n, "Akte", Orte="Dorfen") for n in range(1, 17)]
    archive("load", table(FONDS, *rows), "--profile", own)
    archive("export", "pdf", "-o", tmp_path / "out")
    first, second, last = (" ".join(text_of(path)) for path in sorted((tmp_path / "out").iterdir()))
    assert in_order(first, "Teil 1 von 3: Lfd. Nr. 1–8", "Vorwort", "8 A 1/8 Akte")
    assert in_order(second, "Teil 2 von 3: Lfd. Nr. 9–16", "9 A 1/9 Akte", "16 A 1/16 Akte")
    assert in_order(last, "Teil 3 von 3", "Dorfen 1–16")
    archive("load", table(FONDS, *rows[:3]), "--profile", own)
    archive("export", "pdf", "-o", tmp_path / "out")
    assert len(list((tmp_path / "out").iterdir())) == 1


def test_a_page_that_begins_within_a_set_of_volumes_names_its_title(archive, table, printed):
    archive("load", table(FONDS, *(file(n, f"Protokolle, Bd. {n}") for n in range(1, 70))))
    assert "Protokolle (Fortsetzung)" in printed()[1]


def test_a_real_fonds_has_every_title_and_code(archive, corpus, printed):
    archive("load", corpus / "ead" / "de-bundesarchiv" / "DE-1958_B_143.xml")
    text = "".join(printed()).replace(" ", "")
    rows = archive.select(
        "SELECT * { ?unit fz:level level:file ; rico:title ?title ; rico:identifier ?code }"
    )
    assert len(rows) > 20
    assert [
        value for row in rows for value in (row["title"], row["code"]) if "".join(value.split()) not in text
    ] == []


@pytest.mark.parametrize(
    ("locale", "notice"), [("en", "the fonts lack 1 of"), ("de_DE", "Die Schriften können 1 Zeichen nicht")]
)
def test_the_print_is_german_and_its_notices_follow_the_locale(
    archive, table, printed, monkeypatch, locale, notice
):
    monkeypatch.setenv("LANGUAGE", locale)
    archive("load", table(FONDS, file(1, "北"), file(2, "")))
    front, rest = printed("--as-of", "2030-01-31")
    assert in_order(
        front + rest, "Stand: 31.01.2030", "Zitierweise", "Verzeichnungseinheiten", "[Ohne Titel]"
    )
    assert notice in printed.notices
