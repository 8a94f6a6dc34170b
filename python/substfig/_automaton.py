"""Automata and substitutions."""

from __future__ import annotations

import os
import textwrap
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, SupportsIndex, overload

from . import _foreign, _native, _values
from ._document import Document, Handle
from ._figure import Figure
from ._values import FilePath, Limits

Report = dict[str, Any]
USUAL_TERMS = 20
LONGEST_REPR = 200


class Transition(NamedTuple):
    """An arrow. `input` is `ε` for the empty word and `None` without a label; `output` is a transducer's."""

    source: str
    input: str | None
    output: list[str] | None
    target: str


def _symbols(word: Iterable[object]) -> list[str]:
    return [_values.symbol(letter) for letter in _values.items(word, "a word")]


def _as_in_spec(source: object, limits: Limits, **keys: Any) -> object:
    """A text or a path is read as the command reads a SOURCE; a spec knows all else."""
    if not isinstance(source, (str, os.PathLike)):
        return source
    flags = (bool(keys.get("acceptor")), bool(keys.get("positions")), "initial" in keys, "final" in keys)
    read = Handle()
    read._limits = _values.limits(limits)
    read._inner = _native.Automaton.select(_values.text(_values.path(source)), flags, read._limits)
    return read


class Automaton(Handle):
    """A finite automaton or transducer. It shows itself in a notebook.

    The source is rules, a file or its text, a dict as the spec writes an automaton, Sage's `Automaton`, `Transducer` or
    `WordMorphism`, or automata-lib's `DFA` or `NFA`. The keys are the spec's `initial`, `final`, `reads`, `numeration`
    and `names`, and for a file `acceptor` and `positions`.
    """

    def __init__(self, source: object, *, limits: Limits = None, **keys: Any) -> None:
        definition = _as_in_spec(source, limits, **keys)
        if definition is not source:
            keys = {key: value for key, value in keys.items() if key not in ("acceptor", "positions")}
        self._define("automata", {"automaton": definition, **keys} if keys else definition, limits)

    def _define(self, section: str, definition: object, limits: Limits) -> None:
        document = Document({section: {"it": definition}}, limits)
        self._inner, self._limits = _native.Automaton.read(document, document.limits), document.limits

    @staticmethod
    def from_regex(expression: str, *, limits: Limits = None) -> Automaton:
        """The minimal acceptor of an expression such as `(0+10)*(ε+1)`."""
        return Automaton({"from-regex": expression}, limits=limits)

    if TYPE_CHECKING:
        # Each construction of the spec is a method, which `_add_construction` makes.
        def __getattr__(self, name: str) -> Callable[..., Automaton]: ...

    @property
    def states(self) -> list[str]:
        """Their names. Those of a construction are a, b, …, breadth-first."""
        return self._inner.states()[0]

    @property
    def initial_states(self) -> list[str]:
        return self._inner.states()[1]

    @property
    def final_states(self) -> list[str]:
        return self._inner.states()[2]

    @property
    def transitions(self) -> list[Transition]:
        return [Transition(*own) for own in self._inner.transitions()]

    def output(self, word: Iterable[object]) -> str | None:
        """The output for a word, or `None` if it is rejected. Without outputs, that is the name of the state."""
        return self._inner.output(_symbols(word))

    def transduce(self, word: Iterable[object]) -> list[str] | None:
        """What a deterministic transducer writes for a word, or `None` if it is rejected."""
        return self._inner.transduce(_symbols(word))

    def matrix(self) -> list[list[int]]:
        """The incidence matrix: column j counts the letters of σ(letter j)."""
        return self._inner.matrix()

    def sequence(self, length: int) -> list[str]:
        """The first letters of its sequence, with its outputs applied."""
        return self._inner.sequence(_values.count(length, "the length"))

    def factors(self, length: int) -> list[list[str]]:
        """The factors of its sequence that have this length."""
        return self._inner.factors(_values.count(length, "the length"))

    def info(self, terms: int = USUAL_TERMS) -> Report:
        """What `substfig info --json` gives, with ints for its integers."""
        return self._inner.info(_values.count(terms, "the number of terms", 1, _native.MOST_TERMS))

    @overload
    def expand(self, numbers: SupportsIndex) -> Report: ...
    @overload
    def expand(self, numbers: Iterable[SupportsIndex]) -> list[Report]: ...
    def expand(self, numbers: SupportsIndex | Iterable[SupportsIndex]) -> Any:
        """What `substfig expand --json` gives for a number, or for each of several, with ints for its integers."""
        is_one = isinstance(numbers, str) or not isinstance(numbers, Iterable)
        given = [numbers] if is_one else _values.items(numbers, "numbers")
        spelled = [_values.digits(_values.natural(own, "n")) for own in given]
        reports = self._inner.expand(spelled, [])
        return reports[0] if is_one else reports

    def value(self, word: Iterable[object]) -> int:
        """The number that a word of digits stands for."""
        found = self._inner.expand([], [" ".join(_symbols(word)) + " "])
        return int(found[0]["value"])

    @cached_property
    def _figure(self) -> Figure:
        return Figure({"automaton": self})

    def save(self, path: FilePath, **options: Any) -> None:
        """Writes its figure, with the options of `Figure.save`."""
        self._figure.save(path, **options)

    def _repr_svg_(self) -> str:
        return self._figure._repr_svg_()

    def __repr__(self) -> str:
        return f"<substfig.Automaton with {len(self.states)} state{'s' * (len(self.states) != 1)}>"


def _add_construction(key: str, description: str, takes_list: bool, options: list[str]) -> None:
    name = key.replace("-", "_")

    def method(self: Automaton, *arguments: object, **named: object) -> Automaton:
        others, values = (arguments, ()) if takes_list else ((), arguments)
        unknown = [option for option in named if option not in options[len(values) :]]
        if unknown or len(values) > len(options):
            raise TypeError(f"{name}() takes {', '.join(options) or 'no options'}")
        given = {**dict(zip(options, values)), **named}
        operand = [self, *(_as_in_spec(other, self._limits) for other in others)] if takes_list else self
        return Automaton({key: operand, **{option: value for option, value in given.items() if value is not None}})

    parameters = (["*others"] if takes_list else []) + options
    method.__name__, method.__qualname__ = name, f"Automaton.{name}"
    method.__doc__ = f"{name}({', '.join(parameters)}): {description}."
    setattr(Automaton, name, method)


for _construction in _native.CONSTRUCTIONS:
    _add_construction(*_construction)


class Substitution(Automaton):
    """A map from letters to words, and its automaton: edge i of a letter leads to letter i of its image.

    The rules are a text such as `"a->ab, b->a"`, a file, a dict, or Sage's `WordMorphism`. The first letter starts,
    unless you give a `start`; `output` codes the letters.
    """

    def __init__(self, rules: object, *, start: object = None, output: object = None, limits: Limits = None) -> None:
        keys = {"start": None if start is None else _values.name(start), "output": output}
        keys = {key: value for key, value in keys.items() if value is not None}
        if isinstance(rules, Automaton):
            renamed = {"initial" if key == "start" else key: value for key, value in keys.items()}
            super().__init__(rules, limits=limits, **renamed)
        else:
            self._define("substitutions", {**_as_rules(rules), **keys}, limits)
        self._inner.check_substitution()

    @property
    def rules(self) -> dict[str, list[str]]:
        """The image of each letter."""
        images: dict[str, list[str]] = {letter: [] for letter in self.states}
        for transition in self.transitions:
            images[transition.source].append(transition.target)
        return images

    def word(self, level: int) -> list[str]:
        """σⁿ of the start letter."""
        return self._inner.word(_values.count(level, "the level"))

    def fixed_point(self, length: int) -> list[str]:
        """Its first letters. If there is none, the error says which letter or power has one."""
        return self._inner.fixed_point(_values.count(length, "the length"))

    def compose(self, *others: object) -> Substitution:
        """The last is applied first."""
        return Substitution(Automaton(self).compose(*others))

    def power(self, exponent: int) -> Substitution:
        """Applied this many times."""
        return Substitution(Automaton(self).power(exponent))

    def __repr__(self) -> str:
        rules = self.rules
        space = " " * any(len(letter) > 1 for letter in rules)
        written = ", ".join(f"{letter}->{space.join(image)}" for letter, image in rules.items())
        return f"<substfig.Substitution {textwrap.shorten(written, LONGEST_REPR, placeholder=' …')}>"


def _as_rules(rules: object) -> Mapping[str, Any]:
    if isinstance(rules, Mapping):
        return rules
    if isinstance(rules, os.PathLike) or (isinstance(rules, str) and os.path.isfile(rules)):
        return {"file": rules}
    if (images := _foreign.rules(rules)) is not None:
        return {"rules": images}
    if not isinstance(rules, (str, list, tuple)):
        raise _values.unexpected(rules, "rules", 'give a text such as "a->ab, b->a", a dict, or a WordMorphism')
    return {"rules": rules}


def info(source: object, terms: int = USUAL_TERMS) -> Report:
    """`Automaton.info` of anything that makes an `Automaton`."""
    return Automaton(source).info(terms)


def expand(source: object, numbers: SupportsIndex | Iterable[SupportsIndex]) -> Any:
    """`Automaton.expand` of anything that makes an `Automaton`."""
    return Automaton(source).expand(numbers)
