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
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

ROOT = Path(__file__).resolve().parent.parent
PRECISIONS = {4: "single", 8: "double"}
DEGREES = range(2, 8)
EQUATIONS = {"biharmonic": "biharmonic", "poisson": "Poisson"}

# The A100 with 80 GB, from NVIDIA's data sheet.
MULTIPROCESSORS, CLOCK, BYTES_PER_SECOND = 108, 1.41e9, 1.94e12
FLOPS = {4: 19.5e12, 8: 9.7e12}
SECTOR_BYTES, SECTORS_PER_CYCLE = 32, 4
# Assumed. The paper reports 36% of the peak for its own patch kernels.
EFFICIENCY, LAUNCH_SECONDS, WAIT_SECONDS = 0.36, 5e-6, 20e-6
# Per DoF: CG's vector work in one iteration, and a level's zeroing and transfers in one cycle.
CG_BYTES, TRANSFER_BYTES = 140, 20
# The comparison's mesh. Its smoothing step has 16 colours, and its product two kernels for each of
# the eight bricks that the workspace then holds in turn.
COMPARED_CELLS, COMPARED_LAUNCHES = 64, 16
# An opcode is of the first kind that it matches.
KINDS = {
    "Arithmetic": r"(fma|add|sub|mul|div)\..*f\d\d$",
    "Global": r"(ld|st|atom)\.global",
    "Shared": r"(ld|st)\.shared",
    "Parameters": r"ld\.param",
    "Moves": r"mov|cvta",
    "Control": r"bra|bar|ret",
    "Integers": r"",
}

Row = dict[str, Any]


class Case(NamedTuple):
    dim: int
    degree: int
    real: int
    operation: str
    equation: str = "biharmonic"


def output_of(*command: object, **environment: str) -> str:
    words = [str(word) for word in command]
    result = subprocess.run(words, env=os.environ | environment, capture_output=True, text=True)
    if result.returncode != 0:
        sys.exit(f"{shlex.join(words)} failed:\n{result.stdout}{result.stderr}")
    return result.stdout + result.stderr


def kernel_in(symbol: str) -> str:
    match = re.search(r"smooth_\dd|apply_planes_\dd|apply_columns", symbol)
    return match.group() if match else ""


def compile_kernels(module: str) -> dict[str, tuple[int, int]]:
    """Registers and spilled bytes, by the symbol of each kernel in a module of PTX."""
    with tempfile.NamedTemporaryFile("w", suffix=".ptx") as file:
        file.write(module)
        file.flush()
        log = output_of("ptxas", "-arch=sm_80", "-v", "-o", os.devnull, file.name)
    pattern = r"entry function '(\S+)'.*?(\d+) bytes spill stores.*?Used (\d+) registers"
    return {
        symbol: (int(registers), int(spills))
        for symbol, spills, registers in re.findall(pattern, log, re.DOTALL)
    }


def occupancy(threads: int, registers: int, shared_bytes: int) -> float:
    warps = -(-threads // 32)
    warps_by_registers = 4 * (16384 // (256 * -(-registers // 8)))
    blocks = min(32, 64 // warps, warps_by_registers // warps, (164 << 10) // (shared_bytes + 1024))
    return blocks * warps / 64


def emulate(program: Path, *arguments: object, **environment: str) -> list[Row]:
    with tempfile.NamedTemporaryFile("r") as file:
        output_of(program, *arguments, BIHARM_EMULATOR_COUNTS=file.name, **environment)
        rows: list[Row] = json.load(file)
    return rows


def flops_in(opcodes: Counter[str]) -> int:
    return sum(
        count * (2 if opcode.startswith("fma") else 1)
        for opcode, count in opcodes.items()
        if re.match(KINDS["Arithmetic"] + r"|atom.*\.f", opcode)
    )


def count_kernels(program: Path, degree: int) -> dict[Case, list[Row]]:
    """Each kernel runs in one case only, so all its instructions belong to that."""
    opcodes: dict[str, Counter[str]] = defaultdict(Counter)
    with tempfile.NamedTemporaryFile("r") as file:
        rows = emulate(program, degree, BIHARM_EMULATOR_OPCODES=file.name)
        for symbol, opcode, count in map(str.split, file):
            opcodes[symbol][opcode] = int(count)
    listed = re.findall(r"^(\w+) \w (\S+)$", output_of("nm", program), re.MULTILINE)
    symbols = {int(address, 16): symbol for address, symbol in listed if symbol in opcodes}
    cases = defaultdict(list)
    for row in rows:
        symbol = symbols.get(row["address"], "")
        if kernel_in(symbol):
            equation, operation, dim, real, dofs = row["range"].split()[2:]
            row.update(symbol=symbol, kernel=kernel_in(symbol), dofs=int(dofs))
            row.update(opcodes=opcodes[symbol], flops=flops_in(opcodes[symbol]))
            cases[Case(int(dim), degree, int(real), operation, equation)].append(row)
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
        rows = emulate(build / "tests/ptx/biharm-ptx", *options, "--timers", "on")  # for ranges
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
    dim, degree, real = solve.dim, solve.degree, solve.real
    smoother, residual, product = (
        seconds_per_dof(cases[Case(dim, degree, size, operation)], size)
        for size, operation in ((real, "smoother"), (real, "operator"), (8, "operator"))
    )
    transfer = TRANSFER_BYTES * real / 4 / BYTES_PER_SECOND
    return [smoother, residual, transfer, product + CG_BYTES / BYTES_PER_SECOND]


def model_row(
    build: Path, cases: dict[Case, list[Row]], solve: Case, level: int, paper: str
) -> str:
    dim, degree, real = solve.dim, solve.degree, solve.real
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


def compared_rate(case: Case, rows: list[Row]) -> float:
    """The estimate in MDoF/s on the comparison's mesh."""
    nodes = COMPARED_CELLS * case.degree + (COMPARED_CELLS if case.equation == "poisson" else 1)
    busy = nodes**3 * seconds_per_dof(rows, case.real)
    return nodes**3 / (busy / EFFICIENCY + COMPARED_LAUNCHES * LAUNCH_SECONDS) / 1e6


def comparison_row(cases: dict[Case, list[Row]], degree: int) -> str:
    cells = []
    for operation in ("operator", "smoother"):
        pair = [Case(3, degree, 8, operation, equation) for equation in EQUATIONS]
        biharmonic, poisson = (compared_rate(case, cases[case]) for case in pair)
        cells += [f"{biharmonic:.0f}", f"{poisson:.0f}", f"{poisson / biharmonic:.2f}"]
    return table_row(degree, *cells)


def table_row(*cells: object) -> str:
    return "| " + " | ".join(str(cell) for cell in cells) + " |"


def kernel_row(case: Case, row: Row, registers: int, spills: int) -> str:
    passes = row["shared_passes"] / row["shared_accesses"] if row["shared_accesses"] else None
    return table_row(
        EQUATIONS[case.equation],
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


def mix_row(case: Case, row: Row) -> str:
    kinds: Counter[str] = Counter()
    for opcode, count in row["opcodes"].items():
        kinds[next(kind for kind, pattern in KINDS.items() if re.match(pattern, opcode))] += count
    total = sum(kinds.values())
    return table_row(
        EQUATIONS[case.equation],
        f"`{row['kernel']}`",
        case.degree,
        PRECISIONS[case.real],
        f"{total / row['dofs']:.0f}",
        *[f"{kinds[kind] / total:.0%}" for kind in KINDS],
    )


def main() -> None:
    build = Path(sys.argv[1]) if len(sys.argv) > 1 else ROOT / "build"
    output_of("cmake", "--build", build, "--parallel", 2, "--target", "count_kernels")
    program = build / "tests/ptx/count_kernels"
    modules = re.findall(r"\.version \d[^\0]*", program.read_bytes().decode("latin-1"))
    compiled, cases = {}, {}
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for resources in pool.map(compile_kernels, modules):
            compiled.update(resources)
        for counts in pool.map(lambda degree: count_kernels(program, degree), DEGREES):
            cases.update(counts)

    rows = sorted(
        ((c, row) for c in cases for row in cases[c]),
        key=lambda e: (e[0].equation, e[1]["kernel"], e[0]),
    )
    kernels = [kernel_row(c, row, *compiled[row["symbol"]]) for c, row in rows]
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
            comparison="\n".join(comparison_row(cases, degree) for degree in DEGREES),
            kernels="\n".join(kernels),
            mix="\n".join(mix_row(c, row) for c, row in rows if c.degree in (2, 4, 7)),
            rates=[1e9 * seconds / EFFICIENCY for seconds in roofline_seconds(cases, solves[2][0])],
        )
    )


if __name__ == "__main__":
    main()
