"""Runs commands that meet a fault at their Nth step. Each line of input asks for one, in a fork of this process.

A step is a change to the file system or a commit in SQLite. At the chosen one the process ends as if it were killed,
or no file can grow any more, for SQLite and RocksDB either, or that one step fails.
"""

import errno
import itertools
import json
import os
import resource
import sqlite3
import sys
import traceback
from importlib import import_module

from faszikel.cli import cli
from faszikel.core.software import software_fingerprint
from faszikel.shapes.profiles.loading import load_profile

KILLED, CRASHED = 137, 99
CHANGES = ("os.rename", "os.remove", "os.mkdir", "os.rmdir", "os.link")


def arm(fault, at):
    count = itertools.count(1)

    def step(what, can_fail=True):
        os.write(2, f"STEP {what}\n".encode())
        if next(count) != at:
            return
        if fault == "kill":
            os._exit(KILLED)
        elif fault == "full":
            resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))
        elif can_fail:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    def audit(event, args):
        writes = event == "open" and not isinstance(args[0], int) and args[2] & (os.O_WRONLY | os.O_RDWR)
        if (writes or event in CHANGES) and not (event == "os.mkdir" and os.path.lexists(args[0])):
            step(f"{event} {args[0]}")

    def connect(path, *args, connect=sqlite3.connect, **options):
        db = connect(path, *args, **options)
        db.set_trace_callback(lambda sql: sql in ("BEGIN ", "COMMIT") and step(f"{sql} {path}", False))
        return db

    sqlite3.connect = connect
    os.fsync = lambda handle: step("fsync")
    sys.addaudithook(audit)


def suffer(fault, at, arguments):
    reading, writing = os.pipe()
    if not (child := os.fork()):
        os.dup2(writing, 1)
        os.dup2(writing, 2)
        arm(fault, at)
        try:
            status = cli.main(arguments, standalone_mode=False) or 0
        except BaseException:
            traceback.print_exc()
            status = CRASHED
        os._exit(status)
    os.close(writing)
    with os.fdopen(reading, encoding="utf-8") as stream:
        lines = stream.read().splitlines()
    steps = [line.removeprefix("STEP ") for line in lines if line.startswith("STEP ")]
    said = "\n".join(line for line in lines if not line.startswith("STEP "))
    return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), steps, said


if __name__ == "__main__":
    sys.dont_write_bytecode = True
    for name in (
        "catalogue.loading.load",
        "sparql.exports.ead.ddb",
        "authority.linking.lookup",
        "authority.review",
        "webapp.search.index",
    ):
        import_module(f"faszikel.{name}")
    software_fingerprint()
    load_profile("isadg")
    for line in sys.stdin:
        print(json.dumps(suffer(*json.loads(line))), flush=True)
