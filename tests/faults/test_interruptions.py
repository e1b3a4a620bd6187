"""A kill, a full disk or a failing call at each step of a command leaves the old catalogue or the new one."""

import re
import shutil

import pytest

KILLED = 137
LASTING = re.compile(r"os\.(?:rename|remove|link) (?:\S*/)?(?:holdings|decisions|out)/")
faults = pytest.mark.parametrize("fault", ["kill", "full", "refusal"])


@pytest.fixture
def interrupted(site, suffer, thorough, fault):
    """Runs a command from the saved state, with the fault at one step after another, and yields its status."""

    def runs(*arguments, prepare=lambda: None):
        def once(step):
            site.restore()
            prepare()
            return suffer(fault, step, ["-C", site.folder, *arguments])

        status, steps, said = once(0)
        assert status == 0, said
        lasting = {number for number, step in enumerate(steps, 1) if LASTING.match(step)}
        assert lasting
        chosen = {number + 1 for number in lasting} if fault != "refusal" else lasting
        chosen |= {number for number, step in enumerate(steps, 1) if step.endswith("index.lock")}
        chosen |= set(range(len(fault), len(steps), 9 if fault == "kill" else 25))
        for step in range(1, len(steps) + 1) if thorough else sorted(chosen):
            status, _, said = once(step)
            print(f"Step {step} of {len(steps)}, {steps[step - 1]}: {said}")
            assert status in ((KILLED, 0) if fault == "kill" else (0, 2))
            assert "Traceback" not in said and "is damaged" not in said
            yield status

    return runs


def states(site):
    """The holdings, and a view made from nothing else."""
    shutil.rmtree(site.folder / "cache" / "views")
    return site.holdings(), site.graph()


@faults
def test_a_load_under_a_running_server(site, interrupted):
    closing = site.file_of("a.csv").name
    site.revise()
    site.save()
    old = states(site)
    site("load", "a.csv")
    half = states(site)
    site("load", "b.csv")
    new = states(site)
    clients, met = [], []
    for status in interrupted("load", "a.csv", "b.csv", prepare=lambda: clients.append(site.serve())):
        assert site.shows(clients.pop()) == (site.holdings()[closing] == old[0][closing])
        met.append((site.holdings(), site.graph()))
        assert met[-1] in ([old, half, new] if status else [new])
        site.stop()
        site("load", "a.csv", "b.csv")
        assert (site.holdings(), site.graph()) == new
        assert not site.litter()
    assert old in met and half in met and new in met


@faults
def test_a_removal_under_a_running_server(site, interrupted):
    site.save()
    old = states(site)
    site("remove", "a.csv")
    new = states(site)
    clients = []
    for status in interrupted("remove", "a.csv", prepare=lambda: clients.append(site.serve())):
        assert site.shows(clients.pop()) == (site.holdings() == old[0])
        assert (site.holdings(), site.graph()) in ([old, new] if status else [new])


@pytest.mark.parametrize("fault", ["kill", "full"])
def test_a_load_that_loses_a_column_and_its_release(site, interrupted):
    def is_public():
        return any("Beispielhuber" in line for line in site.graph())

    site.revise()
    site("load", "a.csv")
    lines = (site.folder / "a.csv").read_text("utf-8").splitlines()
    (site.folder / "a.csv").write_text("\n".join(line.rpartition(";")[0] for line in lines), "utf-8")
    site.save()
    for _ in interrupted("load", "a.csv"):
        assert not is_public()
    site("load", "a.csv")
    site.save()
    for status in interrupted("release", "--yes"):
        assert status or is_public()
        site("release", "--yes")
        assert is_public() and not site.litter()


@faults
def test_linking(site, interrupted):
    site.save()
    old = site.graph()
    site("gnd", "link", "--offline")
    new = site.graph()
    assert old != new
    for status in interrupted("gnd", "link", "--offline"):
        assert site.graph() in ([old, new] if status else [new])
        site("gnd", "link", "--offline")
        assert site.graph() == new
        assert site("gnd", "history").stdout.count("Lindner") == 1
        assert not site.litter()


@faults
def test_an_export_over_an_earlier_one(site, interrupted, fault):
    def files():
        return {path.name: path.read_bytes() for path in (site.folder / "out").glob("[!.]*")}

    site("export", "ead-ddb", "-o", "out")
    site.revise()
    site("load", "a.csv", "b.csv")
    site.graph()
    site.save()
    old = files()
    site("export", "ead-ddb", "-o", "out")
    new = files()
    assert old != new and old.keys() == new.keys()
    for status in interrupted("export", "ead-ddb", "-o", "out"):
        if fault == "kill":
            assert all(files()[name] in (old[name], new[name]) for name in old)
        else:
            assert files() in ([old, new] if status else [new])
        site("export", "ead-ddb", "-o", "out")
        assert files() == new
        assert not site.litter()
        site("verify", "--keep-cache")


@pytest.mark.parametrize(("command", "last"), [("load", "holdings/"), ("query", "/contents")])
def test_kills_in_a_row_pile_nothing_up(site, suffer, command, last):
    site.revise()
    if command == "query":
        site("load", "a.csv")
    site.save()
    arguments = ["-C", site.folder, command, "a.csv" if command == "load" else "fonds"]
    name = re.compile(rf"os.rename .*{last.replace('/c', '/.c')}")
    step = next(number for number, step in enumerate(suffer("kill", 0, arguments)[1], 1) if name.match(step))
    site.restore()
    assert suffer("kill", step, arguments)[0] == KILLED
    first = set(site.litter())
    assert first
    suffer("kill", step, arguments)
    assert len(site.litter()) <= len(first)
