#!/usr/bin/env python3
"""Writes docs/gpu-kernels.md: what ptxas and the emulator tell of the CUDA kernels, and a model of
their speed. Usage: scripts/gpu_evidence.py [BUILD_FOLDER], after scripts/test.sh. Needs nvcc."""

import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

ROOT = Path(__file__).resolve().parent.parent
PRECISIONS = {4: "single", 8: "double"}

# The A100 with 80 GB, from NVIDIA's data sheet.
MULTIPROCESSORS, CLOCK, BYTES_PER_SECOND = 108, 1.41e9, 1.94e12
FLOPS = {4: 19.5e12, 8: 9.7e12}
SECTOR_BYTES, SECTORS_PER_CYCLE = 32, 4
# Assumed. The paper reports 36% of the peak for its own patch kernels.
EFFICIENCY, LAUNCH_SECONDS, WAIT_SECONDS = 0.36, 5e-6, 20e-6
# Per DoF: CG's vector work in one iteration, and a level's zeroing and transfers in one cycle.
CG_BYTES, TRANSFER_BYTES = 140, 20

Row = dict[str, Any]


class Case(NamedTuple):
    dim: int
    degree: int
    real: int
    operation: str


def output_of(*command: object, **environment: str) -> str:
    words = [str(word) for word in command]
    result = subprocess.run(words, env=os.environ | environment, capture_output=True, text=True)
    if result.returncode != 0:
        sys.exit(f"{shlex.join(words)} failed:\n{result.stdout}{result.stderr}")
    return result.stdout + result.stderr


def kernel_in(symbol: str) -> str:
    match = re.search(r"smooth_\dd|apply_planes_\dd|apply_columns", symbol)
    return match.group() if match else ""


def compile_kernels(entry: Row) -> dict[tuple[int, int, str], tuple[int, int]]:
    """Registers and spilled bytes by degree, precision and kernel, with the build's own flags."""
    flags = [word for word in shlex.split(entry["command"]) if word.startswith(("-D", "-std"))]
    options = entry["command"]
    for name in re.findall(r"--options-file (\S+)", options):  # where Makefiles keep the folders
        options += " " + (Path(entry["directory"]) / name).read_text()
    folders = re.findall(r'(?:-I|-isystem[= ])"?([^\s"]+)', options)
    degree, real = (int(n) for n in re.findall(r"BH_(?:DEGREE|REAL_BYTES)=(\d)", entry["command"]))
    log = output_of(
        *["nvcc", "-O3", "-arch=sm_80", "-cubin", "-Xptxas=-v", "-o", os.devnull, entry["file"]],
        *flags,
        *[f"-I{folder}" for folder in [ROOT / "src", ROOT / "include", *folders]],
    )
    pattern = r"entry function '(\S+)'.*?(\d+) bytes spill stores.*?Used (\d+) registers"
    return {
        (degree, real, kernel_in(name)): (int(registers), int(spills))
        for name, spills, registers in re.findall(pattern, log, re.DOTALL)
    }


def occupancy(threads: int, registers: int, shared_bytes: int) -> float:
    warps = -(-threads // 32)
    warps_by_registers = 4 * (16384 // (256 * -(-registers // 8)))
    blocks = min(32, 64 // warps, warps_by_registers // warps, (164 << 10) // (shared_bytes + 1024))
    return blocks * warps / 64


def emulate(program: Path, *arguments: object) -> list[Row]:
    with tempfile.NamedTemporaryFile("r") as file:
        output_of(program, *arguments, BIHARM_EMULATOR_COUNTS=file.name)
        rows: list[Row] = json.load(file)
    symbols = re.findall(r"^(\w+) \w (\S+)$", output_of("nm", program), re.MULTILINE)
    names = {int(address, 16): kernel_in(symbol) for address, symbol in symbols}
    return [row | {"kernel": names.get(row["address"], "")} for row in rows]


def count_kernels(build: Path, degree: int) -> dict[Case, list[Row]]:
    cases: dict[Case, list[Row]] = {}
    for row in emulate(build / "tests/gpu/count_kernels", degree):
        if row["kernel"]:
            operation, dim, real, dofs = row["range"].split()[2:]
            case = Case(int(dim), degree, int(real), operation)
            cases.setdefault(case, []).append(row | {"dofs": int(dofs)})
    return cases


def seconds_per_dof(rows: list[Row], real: int) -> float:
    """Each kernel takes as long as the slowest of arithmetic, memory, and the first-level cache."""
    seconds: float = sum(
        max(
            row["flops"] / FLOPS[real],
            (row["sectors_read"] + row["sectors_written"]) * SECTOR_BYTES / BYTES_PER_SECOND,
            (row["shared_passes"] + row["sectors"] / SECTORS_PER_CYCLE) / MULTIPROCESSORS / CLOCK,
        )
        / float(row["dofs"])
        for row in rows
    )
    return seconds


def waits_per_iteration(build: Path, dim: int) -> int:
    totals = []
    for tolerance in (1e-1, 1e-4):
        options = ["solve", "--quiet", "--dim", dim, "--level", 3, "--tol", tolerance]
        rows = emulate(build / "tests/biharm-emulated", *options)
        waits = sum(row["host_waits"] for row in rows if row["range"].startswith("level 0"))
        totals.append(Counter(waits=waits, cycles=solve_on_cpu(build, *options[2:])["cycles"]))
    more = totals[1] - totals[0]
    return more["waits"] // more["cycles"]


def solve_on_cpu(build: Path, *options: object) -> Row:
    command = [build / "biharm", "solve", "--backend", "cpu", "--json", "--quiet", *options]
    report: Row = json.loads(output_of(*command))
    return report


def roofline_seconds(cases: dict[Case, list[Row]], solve: Case) -> list[float]:
    """Per DoF: a smoothing step, a residual, a correction's transfers, and an iteration of CG."""
    dim, degree, real, _ = solve
    smoother, residual, product = (
        seconds_per_dof(cases[Case(dim, degree, size, operation)], size)
        for size, operation in ((real, "smoother"), (real, "operator"), (8, "operator"))
    )
    transfer = TRANSFER_BYTES * real / 4 / BYTES_PER_SECOND
    return [smoother, residual, transfer, product + CG_BYTES / BYTES_PER_SECOND]


def model_row(
    build: Path, cases: dict[Case, list[Row]], solve: Case, level: int, paper: str
) -> str:
    dim, degree, real, _ = solve
    precision = "mixed" if real == 4 else "double"
    report = solve_on_cpu(
        build, "--dim", dim, "--degree", degree, "--level", level, "--precision", precision
    )
    cycles, dofs = report["cycles"], report["dofs"]
    smoother, residual, transfer, krylov = roofline_seconds(cases, solve)
    busy = dofs * (cycles - 1) * krylov
    launches, timings = 0, report["timings"]
    for depth, row in enumerate(timings["calls"]):
        calls = dict(zip(timings["operations"], row))
        steps, residuals = calls["smooth"] / 2 ** (dim + 1), calls["residual"]
        residuals -= (cycles - 1) * (depth == 0)  # CG's own products
        seconds = steps * smoother + residuals * residual + calls["transfer"] / 2 * transfer
        busy += dofs * seconds / 2 ** (dim * depth)
        # In 3D a product takes two kernels.
        launches += sum(row) - calls["reduce"] + (dim - 2) * calls["residual"]
    waits = waits_per_iteration(build, dim)
    idle = launches * LAUNCH_SECONDS + cycles * waits * WAIT_SECONDS
    rates = [f"{dofs / seconds / 1e6:.0f}" for seconds in (busy, busy / EFFICIENCY + idle)]
    name = f"{dim}D, degree {degree}, level {level}, {precision}"
    return table_row(name, cycles, launches, waits, *rates, paper)


def table_row(*cells: object) -> str:
    return "| " + " | ".join(str(cell) for cell in cells) + " |"


def kernel_row(case: Case, row: Row, registers: int, spills: int) -> str:
    passes = row["shared_passes"] / row["shared_accesses"] if row["shared_accesses"] else None
    return table_row(
        f"`{row['kernel']}`",
        case.degree,
        PRECISIONS[case.real],
        registers,
        spills,
        f"{row['shared_bytes'] / 1024:.0f}",
        f"{occupancy(row['threads'], registers, row['shared_bytes']):.0%}",
        f"{passes:.2f}" if passes else "",
        f"{row['sectors'] / row['dofs']:.1f}",
        f"{(row['sectors_read'] + row['sectors_written']) / row['dofs']:.1f}",
        f"{row['flops'] / row['dofs']:.0f}",
    )


def main() -> None:
    build = Path(sys.argv[1]) if len(sys.argv) > 1 else ROOT / "build"
    output_of("cmake", "--build", build, "--parallel", 2, "--target", "count_kernels")
    commands = json.loads((build / "compile_commands.json").read_text())
    entries = [e for e in commands if "nvcc" in e["command"] and e["file"].endswith("/kernels.cu")]
    compiled, cases = {}, {}
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for resources in pool.map(compile_kernels, entries):
            compiled.update(resources)
        for counts in pool.map(lambda degree: count_kernels(build, degree), range(2, 8)):
            cases.update(counts)

    rows = sorted(
        ((c, row) for c in cases for row in cases[c]), key=lambda e: (e[1]["kernel"], e[0])
    )
    kernels = [kernel_row(c, row, *compiled[c.degree, c.real, row["kernel"]]) for c, row in rows]
    solves = [
        (Case(2, 5, 8, "solve"), 9, "24"),
        (Case(2, 5, 4, "solve"), 9, ""),
        (Case(3, 4, 4, "solve"), 6, "13"),
    ]
    page = (ROOT / "scripts/gpu-kernels.md.in").read_text()
    (ROOT / "docs/gpu-kernels.md").write_text(
        page.format(
            nvcc=re.findall(r"release (\S+),", output_of("nvcc", "--version"))[0],
            model="\n".join(model_row(build, cases, *solve) for solve in solves),
            kernels="\n".join(kernels),
            rates=[1e9 * seconds / EFFICIENCY for seconds in roofline_seconds(cases, solves[2][0])],
        )
    )


if __name__ == "__main__":
    main()
