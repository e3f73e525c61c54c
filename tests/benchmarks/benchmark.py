"""Runs the benchmarks, and rewrites their rows in docs/performance.md."""

import argparse
import re
from pathlib import Path

from findings import Findings, nanoseconds
from studies import STUDIES
from timing import ROOT, step_benchmark

PAGE = ROOT / "docs" / "performance.md"


def replace_rows(page: str, table: str, name: str, rows: list[list[str]]) -> str:
    """Each generated row names its study in a comment, and rows follow the order of the studies."""
    lines = page.splitlines()
    start = lines.index(f"<!-- {table} -->") + 3  # past the header and its rule
    end = lines.index("", start)
    kept = [line for line in lines[start:end] if f"<!-- {name} -->" not in line]
    kept += [f"| {' | '.join(row)} <!-- {name} --> |" for row in rows]
    lines[start:end] = sorted(kept, key=lambda line: list(STUDIES).index(line.split()[-3]))
    return "\n".join(lines) + "\n"


def describe_machine(page: str) -> str:
    machine = step_benchmark("machine")
    processors = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    text = (f"Hardware: {len(processors)} cores of an {processors[0]}. "
            f"One core takes {nanoseconds(machine['triad_seconds'])} "
            f"for a triad, and reaches {machine['flops'] / 1e9:.0f} GFLOP/s.")
    return re.sub(r"^Hardware: .*$", text, page, flags=re.MULTILINE)


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    parser.add_argument("studies", nargs="*", metavar="STUDY", help="all if absent: " + ", ".join(STUDIES))
    names = parser.parse_args().studies or list(STUDIES)
    for name in set(names) - set(STUDIES):
        parser.error(f"no study {name}; choose from {', '.join(STUDIES)}")
    for name in names:
        findings = Findings()
        STUDIES[name](findings)
        page = replace_rows(PAGE.read_text(), "targets", name, findings.rows)
        PAGE.write_text(replace_rows(page, "kernels", name, findings.kernels))
    PAGE.write_text(describe_machine(PAGE.read_text()))


if __name__ == "__main__":
    main()
