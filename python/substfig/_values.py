"""Python's and Sage's plain values → what the compiled module takes, and its large numbers back."""

from __future__ import annotations

import numbers
import os
import sys
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from collections.abc import Set as AbstractSet
from decimal import Decimal
from itertools import islice
from typing import Any, Optional, Union

from ._messages import Error, fault

FilePath = Union[str, "os.PathLike[str]"]
Limits = Optional[Mapping[str, int]]
Canvas = tuple[Optional[int], Optional[tuple[int, int]], bool]

EMPTY_WORD = "ε"
MOST_COUNT = 2**32 - 1
# Far beyond the limits on words and specs; it only stops an endless word of Sage's, or `itertools.count()`.
MOST_ITEMS = 5_000_000
# Some more than the 100,000 digits that a number can have. Spelling it takes quadratic time.
MOST_BITS = 400_000


def is_a(value: object, class_name: str) -> bool:
    """Whether it has a class of this name, which then need not be imported."""
    return any(own.__name__ == class_name for own in type(value).__mro__)


def unexpected(value: object, what: str, hint: str) -> Error:
    return fault(f"expected {what}, found `{type(value).__name__}`", hint)


def text(value: object, what: str = "a text") -> str:
    if not isinstance(value, str):
        raise unexpected(value, what, "give a str")
    try:
        value.encode()
    except UnicodeEncodeError:
        raise fault(f"{value[:60]!a} is not valid Unicode", "decode it with the encoding of its source") from None
    return value


def path(value: object) -> str:
    if not isinstance(value, (str, os.PathLike)):
        raise unexpected(value, "a path", "give a str or a pathlib.Path")
    return os.fsdecode(value)


def items(value: object, what: str) -> list[Any]:
    if not isinstance(value, Iterable) or isinstance(value, (bytes, bytearray)):
        raise unexpected(value, what, "give a list")
    found = list(islice(value, MOST_ITEMS + 1))
    if len(found) > MOST_ITEMS:
        raise fault(f"this has over {MOST_ITEMS} items", "give a finite part of it, such as w[:100]")
    return found


def digits(number: int) -> str:
    if number.bit_length() > MOST_BITS:
        raise fault("this number exceeds the limit of 100000 digits", "give a smaller one")
    # `str` refuses an int of more than 4300 digits.
    return str(Decimal(number))


def natural(value: object, what: str) -> int:
    if not isinstance(value, numbers.Integral):
        raise unexpected(value, f"a natural number for {what}", "give an int")
    if int(value) < 0:
        raise fault(f"{what} is negative", "give 0 or more")
    return int(value)


def count(value: object, what: str, least: int = 0, most: int = MOST_COUNT) -> int:
    number = natural(value, what)
    if not least <= number <= most:
        raise fault(f"{what} is out of range", f"give a number from {least} to {most}")
    return number


def in_order(name: str) -> tuple[int, str]:
    """A key that puts q2 before q10."""
    return len(name), name


def name(value: Any) -> str:
    """What a letter or a state is called in a figure."""
    if is_a(value, "FSMState"):
        return name(value.label())
    if isinstance(value, tuple):
        return "(" + ",".join(map(name, value)) + ")"
    if isinstance(value, AbstractSet):
        return "{" + ",".join(sorted(map(name, value), key=in_order)) + "}" if value else "∅"
    return unicodedata.normalize("NFC", text(str(value))) or EMPTY_WORD


def symbol(value: object) -> str:
    """As `name`, but a tuple has a digit for each track."""
    if isinstance(value, tuple):
        return "[" + ",".join(EMPTY_WORD if own is None else symbol(own) for own in value) + "]"
    return name(value)


def canvas(dpi: object, size: object, transparent: object) -> Canvas:
    if size is None:
        return None if dpi is None else count(dpi, "dpi", 1), None, bool(transparent)
    if dpi is not None:
        raise fault("there are both `dpi` and `size`", "keep one")
    if not isinstance(size, Sequence) or len(size) != 2:
        raise unexpected(size, "a width and a height in pixels", "write size=(1920, 1080)")
    return None, (count(size[0], "the width", 1), count(size[1], "the height", 1)), bool(transparent)


def limits(chosen: Limits) -> dict[str, int]:
    """By their flags, which can be written as a hint has them or as Python would."""
    if not isinstance(chosen, (Mapping, type(None))):
        raise unexpected(chosen, "limits", 'write limits={"max-states": 50000}')
    flags = {text(flag, "a limit").lstrip("-").replace("_", "-"): value for flag, value in (chosen or {}).items()}
    return {flag: count(value, flag, most=sys.maxsize) for flag, value in flags.items()}
