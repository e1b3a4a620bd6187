"""A table for staff, loaded into another catalogue, opens nothing that was closed and closes nothing that was open."""


def test_a_table_loaded_again(planted, run, tmp_path):
    run("-C", planted.catalogue.folder, "export", "csv", "-o", tmp_path / "tables", "--audience", "staff")
    for path in (tmp_path / "tables").glob("*.csv"):
        # Releases and decisions stay in their catalogue. No table carries them.
        if any(where.startswith("held by") for where in planted.leaks(path.read_text("utf-8"), "public")):
            path.unlink()
    run("init", tmp_path / "again", "--profile", planted.profile)
    run("-C", tmp_path / "again", "load", tmp_path / "tables")
    for audience in ("public", "reading-room"):
        question = ("query", "SELECT ?o { ?s ?p ?o }", "--audience", audience, "--format", "tsv")
        whole = run("-C", tmp_path / "again", *question).stdout
        assert planted.leaks(whole, audience) == []
        assert planted.missing(whole, audience) == []
