"""Keeps a file's name, and text from a file, from being taken for anything but text."""

import re
import unicodedata

# Spreadsheets take the full-width signs too.
FORMULA = r"[\s\"]*[-+=@\uff0d\uff0b\uff1d\uff20]"


def escaped(letter: str) -> str:
    if "\udc80" <= letter <= "\udcff":  # how Python holds a byte that is not UTF-8
        return f"\\x{ord(letter) - 0xDC00:02x}"
    return letter.encode("unicode_escape").decode()


def plain(text: object) -> str:
    """One line, with control characters and stray bytes spelt out."""
    unprintable = ("Cc", "Cf", "Cs", "Zl", "Zp")
    return "".join(escaped(c) if unicodedata.category(c) in unprintable else c for c in str(text))


def csv_cell(text: str, is_path: bool) -> str:
    """A path still leads to its file. Some spreadsheets start a new cell at a semicolon."""
    cell = re.sub(f";(?={FORMULA})", r"\\x3b", plain(text))
    if re.match(FORMULA, cell):
        return ("./" if is_path else "'") + cell
    return cell
