"""Runs the benchmarks, and prints each ratio beside its target as Markdown tables."""

import argparse
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean, median
from typing import NamedTuple

import data_files
import diagram
import editing
import evaluation
import results
import versions
from workloads import KINDS, SHAPES


class Row(NamedTuple):
    work: str
    ours: str
    """The name of our figure."""
    other: str
    """The name of the figure that ours is divided by."""
    target: float
    """The highest ratio allowed."""
    unit: str = "ms"


EDITING = [
    Row("Edit to diagnostics, against ruff", "ours edit", "ruff edit", 0.1),
    Row("Edit to hover, against ty", "ours hover", "ty hover", 0.02),
    Row("Start to diagnostics, against ruff", "ours start", "ruff start", 1),
    Row("Peak memory, against ruff", "ours memory", "ruff memory", 0.75, "MiB"),
    Row("Ten times the size: start", "ours large start", "ours start", 11),
    Row("Ten times the size: memory", "ours large memory", "ours memory", 11, "MiB"),
    Row("Ten times the size: edit", "ours large edit", "ours edit", 4),
    Row("Edit in a real model and redraw, against ruff's edit", "ours real model", "ruff edit", 0.2),
    Row("Edit in a real model and draw its diagram, against ruff's edit", "ours diagram", "ruff edit", 0.2),
    Row("A window of ten million cells, against a thousand", "ours large window", "ours small window", 2),
]
EVALUATION = [
    Row("Broadcast over 20 million cells, against NumPy", "ours broadcast", "warm peer broadcast", 1),
    Row("Monte Carlo through Dynamic, against NumPy", "ours monte carlo", "warm peer monte carlo", 0.8),
    *(Row(f"Ten times the size: {name}", f"large {name}", f"small {name}", 11) for name in evaluation.GROWTH),
]
DATA = [
    row
    for kind, name in [("csv", "a CSV file"), ("xlsx", "a workbook")]
    for row in [
        Row(f"A million cells from {name}, against pandas", f"ours {kind}", f"pandas {kind}", 1),
        Row(f"Ten times the rows of {name}: time", f"ours {kind}", f"ours small {kind}", 11),
        Row(f"Ten times the rows of {name}: memory", f"ours {kind} memory", f"ours small {kind} memory", 11, "MiB"),
    ]
]
VERSIONS = [
    row
    for command in ["diff", "merge"]
    for row in [
        Row(f"`{command}` of a real model, against `check`", f"real {command}", "real check", 4),
        Row(f"Ten times the size: `{command}`", f"large {command}", f"small {command}", 11),
    ]
]
OLDER = Row("Every value of the real models, against an older binary", "ours models", "older models", 0.5)
OLDER_EDITING = [
    # Two copies of one binary differ by a few hundredths.
    Row(f"{work}, against an older binary", f"ours {name}", f"ours older {name}", 1.05, unit)
    for work, name, unit in [
        ("Edit to diagnostics", "edit", "ms"),
        ("Edit to hover", "hover", "ms"),
        ("Start to diagnostics", "start", "ms"),
        ("Peak memory", "memory", "MiB"),
        ("Edit in a real model and redraw", "real model", "ms"),
    ]
]
TURNS_AGAINST_OLDER = 10
"""How often each binary is started in a round. Times so alike need many."""
HIGHEST_OF_A_KIND = 3
HIGHEST_MEAN = 1


def shown(figure: float) -> str:
    if 0.995 <= figure < 1.1:
        return f"{figure:.2f}"
    return f"{figure:.2g}" if figure < 10 else f"{figure:.0f}"


def ratio(figures: editing.Figures, row: Row) -> float:
    return median(figures[row.ours]) / median(figures[row.other])


def print_table(figures: editing.Figures, rows: list[Row]) -> bool:
    """Gives whether every row meets its target."""
    print("\n| Work | Ours | Compared with | Ratio | Target |\n|---|--:|--:|--:|--:|")
    for row in rows:
        ours, other = (f"{shown(median(figures[name]))} {row.unit}" for name in (row.ours, row.other))
        print(f"| {row.work} | {ours} | {other} | {shown(ratio(figures, row))} | {row.target} |")
    return all(ratio(figures, row) <= row.target for row in rows)


def print_kinds(figures: editing.Figures) -> bool:
    """Gives whether the kinds of work meet their targets, which hold against the peer's first run."""
    ours, first, warm = (
        {kind.name: median(figures[f"{who} {kind.name}"]) for kind in KINDS} for who in ("ours", "peer", "warm peer")
    )
    ratios = {name: ours[name] / first[name] for name in ours}
    warm_ratios = {name: ours[name] / warm[name] for name in ours}
    print("\n| Work | Ours | Peer | Ratio | Ratio to a warm peer |\n|---|--:|--:|--:|--:|")
    for name in sorted(ours, key=lambda name: -ratios[name]):
        times = f"{shown(ours[name])} ms | {shown(first[name])} ms"
        print(f"| {name} | {times} | {shown(ratios[name])} | {shown(warm_ratios[name])} |")
    mean, warm_mean = geometric_mean(ratios.values()), geometric_mean(warm_ratios.values())
    print(f"| **Geometric mean** | | | {shown(mean)} | {shown(warm_mean)} |")
    return mean <= HIGHEST_MEAN and max(ratios.values()) <= HIGHEST_OF_A_KIND


def measure_editing(binary: str, folder: Path, arguments: argparse.Namespace) -> bool:
    figures = editing.Figures()
    for _ in range(arguments.rounds):
        editing.chains(figures, "ours", [binary], folder, 20_000)
        editing.chains(figures, "ruff", ["ruff", "server"], folder, 20_000)
        editing.chains(figures, "ty", ["ty", "server"], folder, 20_000)
        editing.chains(figures, "ours large", [binary], folder, 200_000)
        editing.real_model(figures, "ours", binary, arguments.model)
        diagram.after_edits(figures, binary, arguments.model)
        results.windows(figures, binary, folder)
    met = print_table(figures, EDITING)
    if arguments.older:
        met &= measure_editing_against_older(binary, folder, arguments)
    return met


def measure_editing_against_older(binary: str, folder: Path, arguments: argparse.Namespace) -> bool:
    figures = editing.Figures()
    binaries = [("ours", binary), ("ours older", str(arguments.older.resolve()))]
    for _ in range(arguments.rounds * TURNS_AGAINST_OLDER):
        binaries.reverse()
        for name, path in binaries:
            editing.chains(figures, name, [path], folder, 20_000)
            editing.real_model(figures, name, path, arguments.model)
    return print_table(figures, OLDER_EDITING)


def measure_evaluation(binary: str, folder: Path, arguments: argparse.Namespace) -> bool:
    figures = editing.Figures()
    for _ in range(arguments.rounds):
        for workload in SHAPES + KINDS:
            evaluation.against_peer(figures, binary, folder, workload)
        evaluation.growth(figures, binary, folder)
        if arguments.older:
            evaluation.against_older(figures, binary, str(arguments.older.resolve()), arguments.models)
    shapes_met = print_table(figures, [*EVALUATION, OLDER] if arguments.older else EVALUATION)
    return print_kinds(figures) and shapes_met


def measure_data(binary: str, folder: Path, arguments: argparse.Namespace) -> bool:
    figures = editing.Figures()
    for _ in range(arguments.rounds):
        data_files.measure(figures, binary, folder)
    return print_table(figures, DATA)


def measure_versions(binary: str, folder: Path, arguments: argparse.Namespace) -> bool:
    figures = editing.Figures()
    for _ in range(arguments.rounds):
        versions.measure(figures, binary, folder, arguments.model)
    return print_table(figures, VERSIONS)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("--model", type=Path, default=Path(__file__).parents[2] / "examples/shop.ana")
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--only", choices=["editing", "evaluation", "data", "versions"])
    parser.add_argument(
        "--older", type=Path, metavar="BINARY", help="compare with this binary, in editing and on --models"
    )
    parser.add_argument("--models", type=Path, metavar="FOLDER", help="a folder of real models")
    arguments = parser.parse_args()
    if bool(arguments.older) != bool(arguments.models):
        parser.error("--older and --models go together")
    met = True
    with tempfile.TemporaryDirectory() as folder:
        for name, measure in [
            ("editing", measure_editing),
            ("evaluation", measure_evaluation),
            ("data", measure_data),
            ("versions", measure_versions),
        ]:
            if arguments.only in (None, name):
                met &= measure(str(arguments.binary.resolve()), Path(folder), arguments)
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
