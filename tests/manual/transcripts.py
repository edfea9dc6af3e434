"""Compares the output that a page shows with the real one. On the page, `...` stands for any lines,
or for the rest of a line."""

import re
from decimal import Decimal

NUMBER = re.compile(r"(?<![\w.])-?\d+(?:\.\d+)?(?:e[-+]?\d+)?")
TOLERANCE = 1e-7  # ten times the default --tol: further digits may depend on the processor


def same_number(shown, real):
    """A count is exact. Rounding may change the last digit of any other number."""
    if shown.lstrip("-").isdigit():
        return float(shown) == float(real)
    last_digit = 10.0 ** Decimal(shown).as_tuple().exponent
    return abs(float(shown) - float(real)) <= max(1.01 * last_digit, TOLERANCE * abs(float(shown)))


def same_line(shown, real):
    words, real_words = (" ".join(NUMBER.sub("#", line).split()) for line in (shown, real))
    alike = real_words.startswith(words[:-3]) if words.endswith("...") else words == real_words
    return alike and all(map(same_number, NUMBER.findall(shown), NUMBER.findall(real)))


def same_lines(shown, real):
    if not shown:
        return not real
    if shown[0] == "...":
        return any(same_lines(shown[1:], real[start:]) for start in range(len(real) + 1))
    return bool(real) and same_line(shown[0], real[0]) and same_lines(shown[1:], real[1:])


def shows(page_text, output):
    return same_lines(page_text.splitlines(), output.splitlines())
