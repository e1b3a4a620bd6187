"""Runs every benchmark, or those named: python -m benchmarks [NAME...]"""

import os
import platform
import subprocess
import sys
from pathlib import Path

_NO_BENCHMARKS = {"generate", "measure"}


def main() -> None:
    known = sorted({path.stem for path in Path(__file__).parent.glob("[!_]*.py")} - _NO_BENCHMARKS)
    if unknown := set(sys.argv[1:]) - set(known):
        sys.exit(f"There is no benchmark {min(unknown)}. Name some of {', '.join(known)}.")
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    failed = []
    for name in sys.argv[1:] or known:
        print(f"\n# {name}", flush=True)
        if subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], check=False).returncode:
            failed.append(name)
    sys.exit(f"Failed: {', '.join(failed)}" if failed else 0)


if __name__ == "__main__":
    main()
