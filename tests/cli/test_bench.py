"""biharm bench. No test depends on how long anything takes."""

import itertools
import math
import re

import numpy as np
import pytest
from program import BAD_INPUT, FAILED, NOT_CONVERGED, assert_refused, parse_json

# Per DoF, as the emulator counts them in the CUDA kernels (docs/gpu-kernels.md). Those also repeat
# the rims of their tiles and find the eigenvalues of each patch.
COUNTED_FLOPS = {("operator", 2): 102, ("smoother", 2): 344, ("smoother", 3): 1197}


def bench(biharm, options, ranks=1, status=0):
    result = biharm.run(f"bench --json --quiet --threads 1 {options}", ranks)
    assert result.returncode == status, result.stderr
    assert len(result.stderr.splitlines()) == (status != 0)
    return parse_json(result.stdout)


def test_rows_their_arithmetic_and_their_file(biharm):
    report = bench(biharm, "--degree 3 --cells 8x8 --precision mixed,double --output b.h5", ranks=2)
    rows, peaks = report["rows"], report["peaks"]
    steps = [("smoother", name) for name in ("mvs", "avs", "avs-atomic")]
    kernels = [("operator", None), *steps, ("vcycle", "mvs"), ("solve", "mvs")]
    assert [(r["precision"], (r["kernel"], r["smoother"])) for r in rows] == list(
        itertools.product(["mixed", "double"], kernels)
    )
    assert (report["ranks"], report["emulated"], report["skipped"]) == (2, False, [])
    cores = min(2, report["cores"])
    for row in rows:
        assert row["dofs"] == 25 * 25
        assert row["seconds"] == sorted(row["samples"])[1] > 0
        assert row["mdofs_per_second"] == pytest.approx(row["dofs"] / row["seconds"] / 1e6)
        if row["kernel"] == "solve":
            cost = peaks["core_flops_per_second"] * cores * row["seconds"] / row["dofs"]
            assert row["cost"] == pytest.approx(cost)
            continue
        real, size = ("single", 4) if row["precision"] == "mixed" else ("double", 8)
        roof = min(
            peaks[f"{real}_flops_per_second"],
            peaks["bytes_per_second"] * row["flops"] / row["bytes"],
        )
        assert row["roofline_share"] == pytest.approx(row["flops"] / row["seconds"] / roof)
        if row["kernel"] != "vcycle":
            assert row["bytes"] == (2 if row["kernel"] == "operator" else 3) * size * row["dofs"]
    assert rows[5]["iterations"] == biharm.solve("--degree 3 --level 3 --start zero")["iterations"]

    assert biharm.files() == ["b.h5"]
    with biharm.open("b.h5") as file:
        assert (file.attrs["format_version"], file["config"].attrs["degree"]) == (1, "3")
        assert dict(file["peaks"].attrs) == peaks
        assert set(file["bench"]) == set(rows[0])
        assert file["bench/cells"][0].tolist() == [8, 8, 1]
        assert file["bench/smoother"].asstr()[:2].tolist() == ["", "mvs"]
        for name in ("samples", "flops", "iterations", "cost"):
            expected = [math.nan if row[name] is None else row[name] for row in rows]
            np.testing.assert_array_equal(file["bench"][name], expected)


def test_sizes_by_dofs_and_flops_beside_the_emulators(biharm):
    options = "--degree 3 --dofs 1e6 --kernel operator,smoother --smoother mvs --repeats 1"
    rows = {(row["kernel"], row["dim"]): row for row in bench(biharm, options)["rows"]}
    for case, counted in COUNTED_FLOPS.items():
        assert 0.7e6 < rows[case]["dofs"] < 1.3e6
        assert 0.75 < rows[case]["flops"] / rows[case]["dofs"] / counted <= 1


def test_both_equations_and_a_local_solver_for_one(biharm):
    options = "--equation biharmonic,poisson --degree 3 --cells 6x5 --repeats 1 --output b.h5"
    report = bench(biharm, f"{options} --smoother mvs --local-solver fdm,exact")
    plate, poisson = ("biharmonic", 19 * 16), ("poisson", 24 * 20)
    expected = [("operator", *plate, None), ("operator", *poisson, None)]
    for kernel in ("smoother", "vcycle", "solve"):
        expected += [(kernel, *plate, "fdm"), (kernel, *plate, "exact"), (kernel, *poisson, None)]
    rows = report["rows"]
    assert [(r["kernel"], r["equation"], r["dofs"], r["local_solver"]) for r in rows] == expected
    assert rows[1]["bytes"] == 2 * 4 * 24 * 20
    with biharm.open("b.h5") as file:
        assert file["bench/equation"].asstr()[:].tolist() == [row["equation"] for row in rows]


def test_a_plates_options_leave_poissons_rows_alone(biharm):
    options = "--degree 3 --cells 6x5 --kernel solve --repeats 1 --tol 1e-5"
    plate = "--boundary supported --tension 50,9 --rigidity 2 --support 0.5,0.5"
    rows = bench(biharm, f"{options} {plate} --equation biharmonic,poisson")["rows"]
    alone = "--degree 3 --cells 6x5 --tol 1e-5 --start zero"
    assert [row["iterations"] for row in rows] == [
        biharm.solve(f"{alone} {rest}")["iterations"] for rest in (plate, "--equation poisson")
    ]


def test_poissons_meshes_count_its_own_dofs(biharm):
    options = "--equation poisson --dim 3 --degree 2,5 --kernel operator --repeats 1 --threads 1"
    result = biharm.run(f"bench {options} --dofs {24**3}")
    rows = re.findall(r"^3 +\d +(\S+) +mixed +operator +poisson ", result.stdout, re.MULTILINE)
    assert rows == ["8x8x8", "4x4x4"]


def test_config_preset_and_table(biharm):
    (biharm.folder / "b.ini").write_text(
        "degree = 2..3, 5\nlevel = 9\nsize = 2x1\nkernel = solve\nsmoother = avs, mvs\n"
    )
    result = biharm.run("bench --config b.ini --preset paper --dofs 500 --repeats 1 --threads 1")
    assert (result.returncode, result.stderr) == (0, "")
    rows = re.findall(r"^2 +(\d) +\S+ +double +solve +(\w+) +fdm ", result.stdout, re.MULTILINE)
    assert rows == list(itertools.product("235", ["avs", "mvs"]))


def test_a_mesh_too_large_loses_no_other_row(biharm):
    options = "--dim 3 --degree 2 --level 1,14,2 --kernel vcycle --output b.h5"
    report = bench(biharm, options, status=FAILED)
    assert [row["cells"] for row in report["rows"]] == [[2, 2, 2], [4, 4, 4]]
    [skipped] = report["skipped"]
    assert re.search("16384x16384x16384 .* memory", skipped)
    with biharm.open("b.h5") as file:
        assert file["bench/dofs"][:].tolist() == [5**3, 9**3]
        assert file["bench/skipped"].asstr()[0] == skipped


def test_an_unconverged_solve_has_no_cost(biharm):
    options = "--cells 8x8 --degree 2 --kernel solve --max-iterations 1"
    [row] = bench(biharm, options, status=NOT_CONVERGED)["rows"]
    assert (row["converged"], row["iterations"], row["cost"]) == (False, 1, None)


@pytest.mark.parametrize(
    ("options", "status", "word"),
    [
        ("--degree 3,8", BAD_INPUT, "degree is 8"),
        ("--degree 7..2", BAD_INPUT, "7..2"),
        ("--dim 2,", BAD_INPUT, "commas"),
        ("--kernel operator --smoother jacobi", BAD_INPUT, "jacobi"),
        ("--kernel cycle", BAD_INPUT, "vcycle"),
        ("--equation biharmonic,stokes", BAD_INPUT, "stokes"),
        ("--equation poisson --local-solver fdm", BAD_INPUT, "--local-solver"),
        ("--equation poisson --boundary supported", BAD_INPUT, "--boundary"),
        ("--dofs 0", BAD_INPUT, "--dofs"),
        ("--dofs 1e4 --level 3", BAD_INPUT, "only one"),
        ("--repeats 0", BAD_INPUT, "--repeats"),
        ("--grid 2x1", BAD_INPUT, "2 ranks"),
        ("--output none/b.h5", FAILED, "none/b.h5"),
    ],
)
def test_refusals_come_before_any_measurement(biharm, options, status, word):
    result = biharm.run(f"bench {options}")
    assert_refused(result, status, word)
    assert (result.stdout, biharm.files()) == ("", [])
