"""Restrictions in the words and places that other archives use for them."""

import pytest

CLOSED = "<accessrestrict><p>Gesperrt bis 2150</p></accessrestrict>"


def unit(code, more="", title="", dates="1980", level="file"):
    return (
        f'<c level="{level}" id="u{code}"><did><unitid>X {code}</unitid><unittitle>{title or code}</unittitle>'
        f"<unitdate>{dates}</unitdate></did>{more}</c>"
    )


def access(text):
    return f"<accessrestrict><p>{text}</p></accessrestrict>"


def shown(archive, *args):
    return set(archive.titles(*args)) - {"Bauamt", "Bestand ohne Titel"}


def test_words_and_places(archive, ead):
    closed = [
        *map(
            access,
            ["Unter Verschluss", "Keine Einsicht", "nicht frei", "Zugang verboten", "No access", "nein"],
        ),
        *map(access, ["Einsichtsgesuch erforderlich", "Steuergeheimnis", "Nur im Lesesaal, nicht online"]),
        access("Gesperrt bis 2020; Verlängerung bewilligt"),
        '<accessrestrict type="closed"/>',
        '<accessrestrict localtype="restricted"/>',
        "<accessrestrict><head>Zugang</head><p>nein</p></accessrestrict>",
        "<accessrestrict><legalstatus>gesperrt</legalstatus></accessrestrict>",
        "<userestrict><p>Gesperrt bis 2150</p></userestrict>",
        "<scopecontent><p>Enthält: Gutachten. Gesperrt bis 2150</p></scopecontent>",
        "<odd><p>Akte ist für die Benutzung gesperrt.</p></odd>",
        "<odd><head>Hinweis</head><p>Sperrfrist: 2150</p></odd>",
        '<did><unitdate type="Sperrfrist">2150</unitdate></did>',
    ]
    opened = [
        *map(
            access,
            ["entsperrt", "No access restrictions", "nicht beschränkt", "Keine Benutzungsbeschränkung"],
        ),
        "<accessrestrict><head>Zugangsbeschränkung</head><p>keine</p></accessrestrict>",
        "<accessrestrict><head>Sperrvermerk</head><p>nein</p></accessrestrict>",
        '<accessrestrict type="Sperrvermerk"/>',
        "<accessrestrict><head>Zugangsbeschränkung</head><p/></accessrestrict>",
        access("Digitalisat nicht online"),
        "<scopecontent><p>Enthält: Die Brücke wird gesperrt.</p></scopecontent>",
        "<userestrict><p>Veröffentlichung nur mit Genehmigung</p></userestrict>",
    ]
    units = [
        unit(f"{kind}{n}", more)
        for kind, some in (("c", closed), ("o", opened))
        for n, more in enumerate(some)
    ]
    units += [unit("t1", title="Akte (Sperrfrist bis 2150)"), unit("t2", title="Akte - GESPERRT -")]
    units += [unit("t3 gesperrt"), unit("t4", title="GESPERRT: Akte")]
    archive("load", ead("".join(units)))
    assert shown(archive) == {f"o{n}" for n in range(len(opened))}


@pytest.mark.parametrize(
    ("heading", "closing", "opening"),
    [
        ("Benutzbar", "nein", "ja"),
        ("Zugang", "nein", "ja"),
        ("Benutzungsbeschränkung", "ja", "nein"),
        ("Internet", "nein", "ja"),
        ("Status", "Entwurf", "in Bearbeitung"),
        ("personenbezogen", "x", "nein"),
        ("Freigegeben", "", "x"),
        ("Bemerkung", "gesperrt", "Straße gesperrt"),
    ],
)
def test_a_heading_gives_an_answer_its_sense(archive, table, heading, closing, opening):
    rows = [
        {"Signatur": title, "Titel": title, heading: cell}
        for title, cell in (("zu", closing), ("auf", opening))
    ]
    archive("load", table(*rows))
    assert shown(archive) == {"auf"}


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("Benutzung nur mit Genehmigung des Depositars.", set()),
        ("Reproduktion nur mit Genehmigung.", {"still", "room", "free"}),
        ("Schutzfrist 110 Jahre", {"free"}),
        ("Die Akten sind bis 10 Jahre nach dem Tod gesperrt.", {"free"}),
        ("Personenbezogene Akten sind bis 10 Jahre nach dem Tod gesperrt.", {"still", "room", "free"}),
    ],
)
def test_what_a_fonds_says_of_its_files(archive, ead, words, expected):
    files = unit("still") + unit("room", access("Benutzung im Lesesaal")) + unit("free", access("frei"))
    archive("load", ead(files, about=access(words)))
    assert shown(archive) == expected


def test_a_file_that_is_younger_than_its_series(archive, ead):
    files = unit("old", dates="1950") + unit("young", dates="2015")
    archive("load", ead(unit("series", access("Schutzfrist 30 Jahre") + files, dates="1950", level="series")))
    assert shown(archive, "--as-of", "2030-01-01") == {"series", "old"}


def test_a_period_in_the_tektonik_counts_in_the_finding_aid(archive, ead):
    def tektonik(years):
        entry = f'<c level="file"><did><unitid>A 1</unitid></did>{access(f"Schutzfrist {years} Jahre")}</c>'
        return ead(entry, "tektonik.xml", "T", "Archiv", "t", attributes='type="Tektonik"')

    archive("load", ead(unit("old", dates="1900") + unit("young")), tektonik(100))
    assert shown(archive, "--as-of", "2030-01-01") == {"Archiv", "old"}
    archive("load", tektonik(30))
    assert shown(archive, "--as-of", "2030-01-01") == {"Archiv", "old", "young"}
    archive("load", tektonik(100))
    assert "has gone missing" in archive("remove", "tektonik.xml").stderr
    assert shown(archive, "--as-of", "2030-01-01") == {"old"}


def test_the_index_and_links_follow_their_units(archive, ead):
    index = (
        '<index><indexentry><persname>Zwirbel, Anna</persname><ptr target="u1"/></indexentry>'
        "<indexentry><persname>Zwirbel, Berta</persname><ref>X 1</ref></indexentry>"
        '<indexentry><persname>Offen, Carl</persname><ref target="u2">S. 7</ref>'
        '<indexentry><subject>Zwirbelprozess</subject><ref target="u1"/></indexentry></indexentry></index>'
    )
    links = (
        '<odd><p>Dazu <ref target="u1">Zwirbelakte</ref></p></odd>'
        "<scopecontent><p>Briefe</p><p>Vgl. X 1, Zwirbelbrief</p></scopecontent>"
    )
    archive(
        "load",
        ead(
            unit("1", CLOSED)
            + unit("2", links)
            + unit("3", '<odd><p>Dazu <ref target="u2">Nachbarakte</ref></p></odd>'),
            about=index,
        ),
    )
    public, staff = ("\n".join(archive.graph("--audience", audience)) for audience in ("public", "staff"))
    assert "Zwirbel" not in public
    assert "Dazu Nachbarakte" in public
    assert all(text in staff for text in ("Zwirbel, Anna", "Zwirbelprozess", "Zwirbelakte", "S. 7"))
    assert archive.select(
        'SELECT ?t { ?u rico:title ?t ; rico:hasOrHadSubject/rico:name "Offen, Carl" }'
    ) == [{"t": "2"}]
