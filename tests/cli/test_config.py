"""A config file as people save it reads like a clean one."""

import pytest
from program import BAD_INPUT, assert_refused

CLEAN = """\
degree = 3
cells = 6x4
size = 2x1
max-iterations = 50
load = x - y
probe = 1,0.5
probe = 0.5,0.25
"""
OPTIONS = "--degree 3 --cells 6x4 --size 2x1 --load x-y --probe 1,0.5 --probe 0.5,0.25"

VARIANTS = {
    "clean": CLEAN.encode(),
    "bom and crlf": CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
    "cr": CLEAN.replace("\n", "\r").encode(),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without mark": CLEAN.encode("utf-16-be"),
    "latin-1 comment": f"# Träger, 20 °C\n{CLEAN}".encode("latin-1"),
    "comments": f"; a plate\n[mesh]\n{CLEAN}".replace("3\n", "3 # cubic\n")
    .replace("x1\n", "x1 ; m\n")
    .encode(),
    "spaces": CLEAN.replace("\n", " \n\n \t")
    .replace("= ", "=\N{NO-BREAK SPACE}")
    .replace(",", " , ")
    .rstrip()
    .encode(),
    "capitals": CLEAN.upper().replace("MAX-", "Max_").encode(),
    "typography": CLEAN.replace("x - y", '"x \N{MINUS SIGN} y"')
    .replace("6x4", "6 \N{MULTIPLICATION SIGN} 4")
    .encode(),
    "colons": CLEAN.replace(" =", ":").encode(),
    "product sign": CLEAN.replace("x - y", "1 \N{MULTIPLICATION SIGN} x - y").encode(),
    "long comment": f"# {'-' * 5_000_000}\n{CLEAN}".encode(),
    "long line": CLEAN.replace("x - y", "x" + " + 0" * 500 + " - y").encode(),
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_reads_like_the_command_line(biharm, variant):
    (biharm.folder / "plate.ini").write_bytes(VARIANTS[variant])
    report = biharm.solve("--config plate.ini", ranks=2 if variant == "utf-16" else 1)
    assert report["probes"] == biharm.solve(OPTIONS)["probes"]
    assert report["config"]["max-iterations"] == 50


def test_the_command_line_wins(biharm):
    (biharm.folder / "plate.ini").write_text(CLEAN)
    report = biharm.solve("--degree 2 --config plate.ini --level 2 --probe 1,1")
    assert (report["degree"], report["cells"], report["size"]) == (2, [4, 4], [2, 1])
    assert [probe["point"] for probe in report["probes"]] == [[1, 1]]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (b"degree = 3\nrigidty = 2\n", ["line 2", "rigidty", "'rigidity'"]),
        (b"penalty = 0,5\n", ["line 1", "0,5"]),
        (b"degree = 3\n\ndegree = 4\n", ["line 3", "line 1"]),
        (b"degree 3\n", ["line 1", "key = value"]),
        (b"[mesh\ndegree = 3\n", ["line 1", "key = value"]),
        (b"level = 1\n[mesh] degree = 3\n", ["line 2", "key = value"]),
        (b"", ["no option"]),
        (b"PK\x03\x04\x00\x00\x08\x00", ["not a text file"]),
    ],
)
def test_bad_files(biharm, text, words):
    (biharm.folder / "plate.ini").write_bytes(text)
    assert_refused(biharm.run("solve --config plate.ini"), BAD_INPUT, "plate.ini", *words)


def test_the_last_of_very_many_lines_is_read(biharm):
    lines = "point-load = 0.1234567890123456, 0.1234567890123456, 1\n" * 100_000
    (biharm.folder / "plate.ini").write_text(f"{lines}point-load = 7, 0, 1")
    assert_refused(biharm.run("solve --config plate.ini"), BAD_INPUT, "x = 7 is outside")


def test_missing_file(biharm):
    assert_refused(biharm.run("solve --config none.ini", ranks=2), BAD_INPUT, "none.ini")
