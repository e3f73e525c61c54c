"""The survey as a study of the validation page."""

import os

from harness import Study

from .families import FAMILIES, STEADY, family_of
from .runner import COLUMNS, Verdict, by_family, counts, run_cases

CASES = 500


def survey(study: Study) -> None:
    """The quick form is the first case of each family."""
    numbers = range(len(FAMILIES) if study.quick else CASES)
    outcomes = []
    for outcome in run_cases(numbers, study.program, 1 if study.quick else len(os.sched_getaffinity(0))):
        outcomes.append(outcome)
        study.seconds += outcome.seconds
        if not outcome.right:
            print(f"  {outcome}", flush=True)
    study.text(f"""
        {len(outcomes)} small cases with default numerics, drawn at random over fluids, states, Mach numbers,
        sizes, degrees, meshes and tableaux. An error is the largest one, over the flow's own variation. A
        maximum principle allows 3 % of the range, and what compression and friction can add. A closed domain
        must also keep its mass, and an isolated one its energy, to 1e-11. Only a warning about accuracy
        excuses a wrong answer. A false alarm is a warning on a right answer whose mesh suits its flow.

        In `tests/validation`, `python3 -m survey 17` runs case 17, and `--write 17` prints its file.""")
    study.table([*COLUMNS, "Judged by"], [[*counts(name, group), FAMILIES[name][1] if name != "all" else ""]
                                          for name, group in by_family(outcomes).items()])
    share = sum(outcome.right for outcome in outcomes) / len(outcomes)
    study.check("Cases that are right", f"{100 * share:.1f} %", "at least 98 %", share >= 0.98)
    silent = sum(outcome.verdict == Verdict.SILENT for outcome in outcomes)
    study.check("Cases that are wrong without a warning", str(silent), "none", silent == 0)


def steady_survey(study: Study) -> None:
    count = len(FAMILIES) if study.quick else CASES
    numbers = [number for number in range(count) if family_of(number) in STEADY]
    jobs = 1 if study.quick else len(os.sched_getaffinity(0))
    outcomes = list(run_cases(numbers, study.program, jobs, steady=True))
    study.seconds += sum(outcome.seconds for outcome in outcomes)
    study.text("The survey's cases that have a steady state, with `time.steady = true` and the same judges.")
    study.table(COLUMNS, [counts(name, group) for name, group in by_family(outcomes).items()])
    share = sum(outcome.right for outcome in outcomes) / len(outcomes)
    study.check("Cases that converge, and are right", f"{100 * share:.1f} %", "at least 95 %", share >= 0.95)
    silent = sum(outcome.verdict == Verdict.SILENT for outcome in outcomes)
    study.check("Cases that are wrong without a warning", str(silent), "none", silent == 0)
