"""Runs cases, gives each a verdict, and counts the verdicts."""

import os
import re
import resource
import subprocess
import tempfile
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from enum import Enum
from pathlib import Path
from typing import Iterator, Sequence

from .families import FAMILIES, family_of, generate
from .measures import Measure, Result, conservation

# Only these warnings excuse a wrong answer. One about a phase or a number of cells does not.
ABOUT_ACCURACY = re.compile(r"too coarse|unresolved|unexplained|(mass|energy) budget|a shock")
# A case is judged by the law that it chose, so advice to use the real fluid counts neither way.
ABOUT_THE_FLUID = re.compile(r'"reference"|extrapolated')
TIMEOUT = 30


class Verdict(Enum):
    RIGHT = "right"
    WARNED = "right, but warned"
    EXCUSED = "wrong, with a warning"
    SILENT = "wrong in silence"
    FAILED = "failed"
    REFUSED = "refused"  # a fault of the generator


@dataclass
class Outcome:
    number: int
    description: str
    resolved: bool
    seconds: float
    verdict: Verdict = Verdict.FAILED
    message: str = ""
    worst: Measure | None = None
    budget: dict[str, float] = field(default_factory=dict)

    @property
    def right(self) -> bool:
        return self.verdict in (Verdict.RIGHT, Verdict.WARNED)

    @property
    def false_alarm(self) -> bool:
        return self.verdict == Verdict.WARNED and self.resolved

    def __str__(self) -> str:
        worst = self.worst
        parts = [f"{self.number} {family_of(self.number)}", self.description,
                 "false alarm" if self.false_alarm else self.verdict.value,
                 f"{worst.what} {worst.value:.3g} against {worst.bound:.3g}" if worst else "",
                 ", ".join(f"{name} budget {value:.2g}" for name, value in self.budget.items()),
                 self.message[:200], f"{self.seconds:.2f} s"]
        return " | ".join(filter(None, parts))


def execute(command: Sequence[str], log: Path, timeout: int) -> tuple[int, float]:
    """The exit status and processor time. The timeout counts that time, so a busy machine fails no case."""
    with log.open("w") as stream:
        process = subprocess.Popen(command, stdout=stream, stderr=stream)
    resource.prlimit(process.pid, resource.RLIMIT_CPU, (timeout, timeout))
    watchdog = threading.Timer(20 * timeout, process.kill)  # for a run that hangs without working
    watchdog.start()
    _, status, usage = os.wait4(process.pid, 0)
    watchdog.cancel()
    process.returncode = os.waitstatus_to_exitcode(status)
    return process.returncode, usage.ru_utime + usage.ru_stime


def run_case(number: int, program: Path, timeout: int, steady: bool) -> Outcome:
    case, judge = generate(number, program, steady)
    with tempfile.TemporaryDirectory(prefix="survey-") as scratch:
        file, output, log = (Path(scratch) / name for name in ("case.toml", "output", "log"))
        file.write_text(case.text())
        command = [str(program), "run", str(file), "--output", str(output), "--threads", "1", "--quiet"]
        status, seconds = execute(command, log, timeout)
        outcome = Outcome(number, ", ".join(case.notes), case.resolved, seconds)
        if status != 0:
            outcome.verdict = Verdict.REFUSED if status == 2 else Verdict.FAILED
            if status < 0:
                outcome.message = "stalled" if seconds > 0.9 * timeout else f"ended by signal {-status}"
            else:
                text = log.read_text().replace(scratch, "")
                outcome.message = " ".join(text[max(text.find("error:"), 0):].split())
            return outcome
        result = Result(output)
        worst = max([*judge(result), *conservation(case, result)], key=lambda measure: measure.excess)
    warnings = [warning for warning in result.summary["warnings"] if not ABOUT_THE_FLUID.search(warning)]
    excuses = list(filter(ABOUT_ACCURACY.search, warnings))
    if worst.excess <= 1:
        outcome.verdict = Verdict.WARNED if warnings else Verdict.RIGHT
    else:
        outcome.verdict = Verdict.EXCUSED if excuses else Verdict.SILENT
    outcome.worst, outcome.message = worst, [*excuses, *warnings, ""][0]
    outcome.budget = {name: value for name, value in result.summary.get("budget", {}).items()
                      if isinstance(value, (int, float))}
    return outcome


def run_cases(numbers: Sequence[int], program: Path, jobs: int, timeout: int = TIMEOUT,
              steady: bool = False) -> Iterator[Outcome]:
    with ThreadPoolExecutor(jobs) as pool:
        yield from pool.map(lambda number: run_case(number, program, timeout, steady), numbers)


COLUMNS = ["Family", "Cases", "Right", "Right, warned", "False alarms", "Wrong, warned", "Wrong, silent",
           "Failed"]


def counts(name: str, outcomes: Sequence[Outcome]) -> list[str]:
    """A row of COLUMNS. The false alarms are those of the right but warned whose mesh suits their flow."""
    verdicts = [outcome.verdict for outcome in outcomes]
    numbers = [len(outcomes), verdicts.count(Verdict.RIGHT), verdicts.count(Verdict.WARNED),
               sum(outcome.false_alarm for outcome in outcomes), verdicts.count(Verdict.EXCUSED),
               verdicts.count(Verdict.SILENT),
               verdicts.count(Verdict.FAILED) + verdicts.count(Verdict.REFUSED)]
    return [name, *map(str, numbers)]


def by_family(outcomes: Sequence[Outcome]) -> dict[str, Sequence[Outcome]]:
    groups = {name: [outcome for outcome in outcomes if family_of(outcome.number) == name]
              for name in FAMILIES}
    return {**{name: group for name, group in groups.items() if group}, "all": outcomes}
