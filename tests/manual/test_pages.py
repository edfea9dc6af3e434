"""The manual's links, tables and names are sound."""

import re
import subprocess
import sys

import pytest
from pages import PAGES, ROOT, anchors, cells, links, prose, tables

every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def destination(page, link):
    path, _, anchor = link.partition("#")
    return (page.parent / path).resolve() if path else page, anchor


@every_page
def test_links_and_anchors_resolve(page):
    for link in links(page):
        if "://" not in link:
            target, anchor = destination(page, link)
            assert target.exists(), link
            assert not anchor or anchor in anchors(target), link


@every_page
def test_the_rows_of_a_table_have_the_same_number_of_cells(page):
    for header, rule, *rows in tables(page):
        assert re.fullmatch(r"(\|:?-+:?)+\|", rule), header
        for row in rule, *rows:
            assert re.fullmatch(r"\|.*\|", row), row
            assert len(cells(row)) == len(cells(header)), row


@every_page
def test_the_files_that_a_page_names_exist(page):
    folders = "src|tests|scripts|examples|include|jobscripts|cmake|python"
    for path in re.findall(rf"`((?:{folders})/[\w./-]*)[` ]", prose(page)):
        assert (ROOT / path).exists(), path


def test_the_readme_lists_every_page_and_each_figure_is_shown():
    readme, *others = (page.resolve() for page in PAGES)
    assert set(others) <= {destination(readme, link)[0] for link in links(readme)}
    linked = {destination(page, link)[0] for page in PAGES for link in links(page)}
    assert {figure.resolve() for figure in (ROOT / "docs/figures").iterdir()} <= linked


def test_the_pages_that_the_code_cites_exist():
    for folder in "src", "include", "scripts", "jobscripts", "examples", "python", "tests":
        for file in filter(lambda path: path.is_file(), (ROOT / folder).rglob("*")):
            for page in re.findall(r"\bdocs/[\w-]+\.md", file.read_text(errors="replace")):
                assert (ROOT / page).exists(), file


def test_the_functions_for_the_steps_of_the_paper_are_defined_where_it_says():
    page = ROOT / "docs/paper.md"
    function = re.compile(r"\[`(\w+)`\]\((\S+?)\)")
    for _, _, *rows in tables(page):
        assert all(function.search(cells(row)[1]) for row in rows)
    for name, path in function.findall(page.read_text()):
        definition = rf"^\w[^;{{}}=]*\b{name}\([^;{{}}]*\) {{$"
        assert re.search(definition, (page.parent / path).read_text(), re.MULTILINE), name


def test_the_glossary_defines_each_word_once():
    words = re.findall(r"\*\*(.+?)\*\*", prose(ROOT / "docs/glossary.md"))
    assert words
    assert sorted(words) == sorted(set(words))


@pytest.mark.long
def test_the_script_draws_the_figures_of_the_glossary(tmp_path):
    subprocess.run([sys.executable, ROOT / "scripts/draw_figures.py", tmp_path], check=True)
    shown = {link for link in links(ROOT / "docs/glossary.md") if link.endswith(".png")}
    assert {f"figures/{file.name}" for file in tmp_path.iterdir()} == shown
