"""Reads the manual's Markdown."""

import re
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCED = re.compile(r"^(<!-- long -->\n)?```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


@dataclass
class Block:
    language: str
    text: str
    long: bool


def blocks(page):
    found = FENCED.findall(page.read_text())
    return [Block(language, text, bool(long)) for long, language, text in found]


def prose(page):
    """The page without its fenced code."""
    return FENCED.sub("", page.read_text())


def links(page):
    return re.findall(r"\]\(([^)\s]+)\)", re.sub(r"`[^`\n]*`", "", prose(page)))


def anchors(page):
    """As GitHub makes them of the headings, of which a repeated one gets a number."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    slugs = [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
    repeats = [slugs[:index].count(slug) for index, slug in enumerate(slugs)]
    return {f"{slug}-{count}" if count else slug for slug, count in zip(slugs, repeats)}


def tables(page):
    """Each is a list of lines. Markdown takes all up to the next empty line for rows."""
    return [table.splitlines() for table in re.findall(r"^\|(?:.+\n)+", prose(page), re.MULTILINE)]


def cells(row):
    """A bar parts cells even within code, unless it is escaped."""
    return [cell.strip() for cell in re.split(r"(?<!\\)\|", row)[1:-1]]
