"""The program's table of options, under the names that Python gives them."""

from __future__ import annotations

import difflib
import functools
import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ._native import lib, take_json
from .errors import KeywordError

_FOR_A_TERMINAL = ("json", "quiet", "help", "version")


class Option(NamedTuple):
    name: str
    form: str
    argument: str
    help: str
    per_solve: bool


@functools.cache
def options_of(command: str) -> dict[str, Option]:
    entries = take_json(lib.bhpy_list_options(command.encode()))
    table = {
        entry["name"].replace("-", "_"): Option(**entry)
        for entry in entries
        if entry["name"] not in _FOR_A_TERMINAL
    }
    if "load_file" in table:
        table["nodal_load"] = table["load_file"]._replace(help="f at the nodes, shaped like u")
    return table


def check_keywords(command: str, keywords: Iterable[str]) -> None:
    known = options_of(command)
    for keyword in keywords:
        if keyword not in known:
            nearest = difflib.get_close_matches(keyword, [*known, "comm"], n=1)
            advice = f"did you mean `{nearest[0]}`?" if nearest else "help() lists the keywords"
            raise KeywordError(f"biharm.{command}() has no keyword `{keyword}`; {advice}")


def list_keywords(command: str) -> str:
    """For the end of a docstring."""
    lines = ["", "", "Keywords", "--------"]
    for keyword, option in options_of(command).items():
        choices = f" ({option.argument.replace('|', ', ')})" if option.form == "choice" else ""
        numbers = f" ({option.argument.lower()})" if option.form == "tuples" else ""
        lines.append(f"{keyword}{choices}{numbers}: {reword(option.help, {})}")
    return "\n".join(lines)


_NUMBER = r"-?\d+(?:\.\d+)?(?:e[-+]?\d+)?"
_MENTION = re.compile(
    rf"(?<![\w'/-])--(?P<name>[a-z]+(?:-[a-z]+)*)"
    rf"(?: (?:(?P<numbers>{_NUMBER}(?:,{_NUMBER})*)|(?P<word>FILE\.\w+|[A-Z]|[a-z-]+))\b)?"
)


def reword(message: str, typed: Mapping[str, str]) -> str:
    """Writes the options in a message as keywords. `typed` has those that differ from the names."""
    known = {**options_of("solve"), **options_of("modes"), **options_of("buckle")}

    def as_keyword(mention: re.Match[str]) -> str:
        name, numbers, word = mention.group("name", "numbers", "word")
        option = known.get(name.replace("-", "_"))
        if option is None:
            return mention[0]
        keyword = typed.get(name, name.replace("-", "_"))
        if numbers:
            value = f"({numbers.replace(',', ', ')})" if "," in numbers else numbers
            return f"`{keyword}={value}`"
        if word and (word.startswith("FILE") or word in option.argument.split("|")):
            return f'`{keyword}="{word}"`' if len(word) > 1 else f"`{keyword}`"
        return f"`{keyword}` {word}" if word else f"`{keyword}`"

    return _MENTION.sub(as_keyword, message)
