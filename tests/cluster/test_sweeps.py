"""The job scripts, through mpirun and as dry runs."""

import csv
import shlex
from pathlib import Path

import pytest
from program import Program, parse_json

JOBSCRIPTS = Path(__file__).parents[2] / "jobscripts"
SMALL = "--degree 2 --repeat 2 --weak-cells 6x4 --strong-cells 12x8"


def script(name, folder):
    return Program(str(JOBSCRIPTS / f"{name}.sh"), folder)


def points(report):
    with (report / "runs.csv").open() as table:
        return [
            (row["scaling"], int(row["ranks"]), row["cells"], row["backend"])
            for row in csv.DictReader(table)
        ]


@pytest.mark.heavy
def test_a_sweep_through_mpirun_skips_what_is_done(tmp_path):
    site = "\N{BYTE ORDER MARK}launcher=mpirun\r\nmax_ranks=2\r\n"
    (tmp_path / "site.sh").write_bytes(site.encode())
    options = f"--site site.sh {SMALL} --results 'my runs' -- --tol 1e-6"
    assert script("weak", tmp_path).run(options).returncode == 0
    first, second = sorted((tmp_path / "my runs").glob("*.h5"))
    written = first.stat().st_mtime_ns
    second.unlink()

    result = script("weak", tmp_path).run(options)
    assert (result.stdout.count("done already"), result.stdout.count("running")) == (1, 1)
    assert first.stat().st_mtime_ns == written
    assert points(tmp_path / "my runs" / "report") == [
        ("weak", 1, "6x4", "cpu"),
        ("weak", 2, "6x8", "cpu"),
    ]


def test_a_dry_run_shows_the_jobs_and_changes_nothing(tmp_path):
    result = script("weak", tmp_path).run(
        f"--site {JOBSCRIPTS}/sites/a100.sh --max-ranks 16 --dry-run"
    )
    jobs = [line.replace("'", "") for line in result.stdout.splitlines() if "sbatch" in line]
    assert len(jobs) == 5
    assert (
        "--nodes=4 --ntasks=16 --ntasks-per-node=4 --cpus-per-task=8 --gpus-per-node=4" in jobs[-1]
    )
    assert "--cells 232x232x464 --size 2x2x4 --grid 2x2x4" in jobs[-1]
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("name", "site", "options", "timed"),
    [
        ("strong", "a100", "", 2),
        ("strong", "a100", "-- --timers on", 0),
        ("strong", "a100", "-- --launch=graph", 0),
        ("strong", "cpu", "", 0),
        ("single", "a100", "", 0),
    ],
)
def test_sweeps_on_gpus_add_timed_runs(tmp_path, name, site, options, timed):
    result = script(name, tmp_path).run(
        f"--site {JOBSCRIPTS}/sites/{site}.sh --max-ranks 2 --dry-run {options}"
    )
    assert (result.returncode, result.stdout.count("--timed")) == (0, timed)


@pytest.mark.parametrize(("name", "jobs"), [("single", 1), ("strong", 7), ("paper", 26)])
def test_the_other_commands_on_the_cpu_site(tmp_path, name, jobs):
    result = script(name, tmp_path).run(f"--site {JOBSCRIPTS}/sites/cpu.sh --dry-run")
    assert result.stdout.count("job.sbatch") == jobs
    assert "gpus" not in result.stdout


@pytest.mark.heavy
def test_the_papers_comparison_is_a_command_that_runs_once(biharm):
    paper, options = script("paper", biharm.folder), f"--site {JOBSCRIPTS}/sites/local.sh --dry-run"
    [job] = [
        shlex.split(line) for line in paper.run(options).stdout.splitlines() if "'bench'" in line
    ]
    (biharm.folder / "results").mkdir()
    command = shlex.join(job[job.index("bench") :])
    assert "--dim 3 --level 6" in command
    rows = parse_json(biharm.run(f"{command} --level 1 --degree 2 --json").stdout)["rows"]
    assert [(row["kernel"], row["equation"]) for row in rows] == [
        (kernel, equation)
        for kernel in ("operator", "smoother")
        for equation in ("biharmonic", "poisson")
    ]
    assert "equations-cpu: done already" in paper.run(options).stdout


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("", "--site"),
        ("SITE --max-ranks 0", "max_ranks"),
        ("SITE --tol 1", "after --"),
        ("SITE -- --degre 3", "--degree"),
    ],
)
def test_bad_input(tmp_path, options, words):
    result = script("strong", tmp_path).run(
        options.replace("SITE", f"--site {JOBSCRIPTS}/sites/local.sh")
    )
    assert result.returncode == 2
    assert words in result.stderr
