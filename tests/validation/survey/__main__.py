"""Runs surveyed cases, and prints each one that is not right and silent. Start it in tests/validation."""

import argparse
import sys
from pathlib import Path

from harness import ROOT

from .families import FAMILIES, STEADY, family_of, generate
from .runner import COLUMNS, TIMEOUT, Verdict, by_family, counts, run_cases
from .study import CASES


def case_numbers(text: str) -> list[int]:
    spans = [part.split("-", 1) for part in text.split(",")]
    return [number for span in spans for number in range(int(span[0]), int(span[-1]) + 1)]


def main() -> int:
    parser = argparse.ArgumentParser(prog="python3 -m survey", description=__doc__)
    parser.add_argument("cases", nargs="*", type=case_numbers, metavar="CASES",
                        help=f"such as 17, 0-99 or 3,8,20-25; 0-{CASES - 1} if absent")
    parser.add_argument("--program", type=Path, default=ROOT / "build" / "bin" / "brezza")
    parser.add_argument("--family", action="append", choices=FAMILIES, metavar="NAME",
                        help="keep only this family's cases; repeatable: " + ", ".join(FAMILIES))
    parser.add_argument("--jobs", type=int, default=1, help="cases at a time, each on one thread")
    parser.add_argument("--timeout", type=int, default=TIMEOUT, help="processor seconds for a case")
    parser.add_argument("--steady", action="store_true", help="seek the steady states of those that have one")
    parser.add_argument("--verbose", action="store_true", help="print the right cases too")
    parser.add_argument("--write", type=int, metavar="N", help="print the file of case N, and run nothing")
    arguments = parser.parse_args()
    if not arguments.program.is_file():
        parser.error(f"there is no program {arguments.program}; build it, or give --program")
    if arguments.jobs < 1 or arguments.timeout < 1:
        parser.error("--jobs and --timeout must be at least 1")
    program = arguments.program.resolve()
    if arguments.write is not None:
        print(generate(arguments.write, program, arguments.steady)[0].text(), end="")
        return 0

    numbers = [number for group in arguments.cases or [range(CASES)] for number in group
               if family_of(number) in (arguments.family or (STEADY if arguments.steady else FAMILIES))]
    if not numbers:
        parser.error("no case is selected")
    outcomes = []
    for outcome in run_cases(numbers, program, arguments.jobs, arguments.timeout, arguments.steady):
        outcomes.append(outcome)
        if arguments.verbose or outcome.verdict != Verdict.RIGHT:
            print(outcome, flush=True)
    header = [*COLUMNS, "Seconds"]
    rows = [[*counts(name, group), f"{sum(outcome.seconds for outcome in group):.1f}"]
            for name, group in by_family(outcomes).items()]
    print()
    for row in [header, *rows]:
        print(row[0].ljust(18), *(cell.rjust(len(title) + 1) for cell, title in zip(row[1:], header[1:])))
    return 0 if all(outcome.right for outcome in outcomes) else 1


if __name__ == "__main__":
    sys.exit(main())
