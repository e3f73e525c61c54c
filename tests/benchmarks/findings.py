"""What a benchmark reports, and the wording that they share."""

from dataclasses import dataclass, field

from timing import Figures


@dataclass
class Findings:
    rows: list[list[str]] = field(default_factory=list)
    kernels: list[list[str]] = field(default_factory=list)

    def add(self, work: str, measured: str, target: str, met: bool) -> None:
        self.rows.append([work, measured, target, "yes" if met else "**no**"])
        print(" | ".join(self.rows[-1]), flush=True)

    def at_most(self, work: str, ratio: float, limit: float, detail: str) -> None:
        self.add(work, f"{ratio:.2f} times ({detail})", f"at most {limit:g}", ratio <= limit)

    def at_least(self, work: str, ratio: float, limit: float, detail: str) -> None:
        self.add(work, f"{ratio:.3g} times faster ({detail})", f"at least {limit:g}", ratio >= limit)

    def kernel(self, name: str, run: Figures, phase: str, calls: float, values: int, flops: int) -> None:
        """`values` doubles moved and `flops` a node a call, counted from the kernel. A triad moves three."""
        seconds = run["processor"] * run["phases"][phase] / calls
        self.kernels.append([name, percent(run["phases"][phase]), nanoseconds(seconds),
                             f"{8 * values} B, {percent(values / 3 * run['triad_seconds'] / seconds)}",
                             f"{flops}, {percent(flops / run['flops'] / seconds)}"])


def percent(share: float) -> str:
    return f"{100 * share:.0f} %"


def nanoseconds(seconds: float) -> str:
    return f"{1e9 * seconds:.3g} ns" if seconds < 1e-7 else f"{1e9 * seconds:.0f} ns"


def box(degree: int, *cells: int) -> tuple[str, str]:
    return f"mesh.degree={degree}", f"mesh.cells={list(cells)}"
