"""Runs five short steps of every example. Usage: run_examples.py PROGRAM"""

import sys
import tempfile
import tomllib
from pathlib import Path

from harness import ROOT, RunFailed, Study


def main() -> int:
    failures = 0
    with tempfile.TemporaryDirectory() as scratch:
        study = Study(Path(sys.argv[1]), Path(scratch))
        for file in sorted((ROOT / "resources" / "examples").glob("*.toml")):
            end = tomllib.loads(file.read_text())["time"].get("end", 0.01) / 1000
            try:
                run = study.run(file.stem, {"time.steady": False, "time.end": end, "time.step": end / 5})
                print(f"{file.stem}: {run.summary['steps']} steps, {run.seconds:.1f} s", flush=True)
            except RunFailed as failure:
                print(failure, file=sys.stderr)
                failures += 1
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
