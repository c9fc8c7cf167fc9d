"""Reads cells as numbers and truth values, and numbers the words among them.

The readers in `formats` choose a notation for a whole column, by the field that it holds. Here a
cell has no field, may come from `--data`, and is a word unless it is plainly a number or a time.
"""

import difflib
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

from hybridvrp.domain.problem import Problem

SHOWN = 8
_NUMBER = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
_CLOCK = re.compile(r"([0-9]{1,2}):([0-5][0-9])(?::([0-5][0-9]))?\s*(?:([ap])\.?m\.?)?", re.I)
_TRUTH = {"true": True, "yes": True, "false": False, "no": False}
_SHORT_TRUTH = {"1": True, "y": True, "x": True, "0": False, "n": False, "": False}


class BadCell(Exception):
    """What is wrong with the cell at `index`."""

    def __init__(self, index: int, message: str) -> None:
        super().__init__(message)
        self.index = index


def number(cell: Any) -> float | None:
    """A cell as a number, a clock time as minutes and a blank as 0; None for a word."""
    if isinstance(cell, int | float):
        return None if cell != cell else cell
    text = str(cell).strip()
    if _NUMBER.fullmatch(text):
        return float(text.replace(",", "."))
    if clock := _CLOCK.fullmatch(text):
        hours, minutes, seconds = (int(part or 0) for part in clock.groups()[:3])
        if clock[4]:
            hours = hours % 12 + 12 * (clock[4].lower() == "p")
        return 60 * hours + minutes + seconds / 60
    return None if text else 0


def truth(cell: Any) -> bool | None:
    text = f"{cell:g}" if isinstance(cell, float) else _folded(cell)
    return _TRUTH.get(text, _SHORT_TRUTH.get(text))


class Words:
    """One numbering for a whole run, so that a word means the same in every column and model."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._labels: dict[str, int] = {}
        self._unknown: dict[str, int] = {}
        self.notes: dict[str, str] = {}
        self.warnings: dict[str, str] = {}

    def integers(self, name: str, cells: Sequence[Any]) -> list[int]:
        """The cells for the int parameter `name`."""
        numbers = [number(cell) for cell in cells]
        if None not in numbers:
            return [_whole(index, value, name) for index, value in enumerate(numbers)]
        spelled: dict[str, str] = {}
        for cell in cells:
            spelled.setdefault(_folded(cell), str(cell).strip())
        spelled.pop("", None)
        words = {word: text for word, text in spelled.items() if number(word) is None}
        if words.keys() <= _TRUTH.keys() and all(truth(cell) is not None for cell in cells):
            self.notes[name] = f"{name}: yes is read as 1 and no as 0"
            return [int(bool(truth(cell))) for cell in cells]
        numbering = self._names(name, cells, spelled, words) or self._numbered(name, cells, spelled)
        return [numbering.get(_folded(cell), 0) for cell in cells]

    def require_known(self, name: str, cell: Any) -> None:
        """A word on its own must name something: `max_stops=ten` is a mistake, not a label."""
        word = _folded(cell)
        is_unknown = number(cell) is None and not (
            word in _TRUTH
            or word in self._labels
            or any(word in names for names in self._known_names.values())
        )
        if not word or is_unknown:
            expected = "a whole number, a vehicle's name, a stop's id or a word from a column"
            raise BadCell(0, f'"{cell}" does not fit {name}: expected {expected}')

    @cached_property
    def _known_names(self) -> dict[str, dict[str, list[int]]]:
        problem = self._problem
        named = {
            "VEHICLE": [row.name for row in problem.vehicles],
            "CUSTOMER": [problem.ids[node] for node in problem.customers.tolist()],
        }
        known: dict[str, dict[str, list[int]]] = {kind: defaultdict(list) for kind in named}
        for kind, names in named.items():
            for position, name in enumerate(names, 1):
                known[kind][_folded(name)].append(position)
        return {kind: dict(numbers) for kind, numbers in known.items()}

    def _names(
        self, name: str, cells: Sequence[Any], spelled: dict[str, str], words: dict[str, str]
    ) -> dict[str, int]:
        """The numbers of vehicles or of stops, if that is what most of the words name."""
        for kind, known in self._known_names.items():
            if 2 * len(words.keys() & known.keys()) < len(words):
                continue
            what = "vehicle's name" if kind == "VEHICLE" else "stop's id"
            numbering = {}
            for word, text in spelled.items():
                try:
                    numbering[word] = self._named(name, word, text, what, known)
                except ValueError as error:
                    raise BadCell(list(map(_folded, cells)).index(word), str(error)) from None
            listed = _listed(spelled, numbering)
            self.notes[name] = f"{name}: a {what} is read as its {kind} number ({listed})"
            return numbering
        return {}

    def _named(
        self, name: str, word: str, text: str, what: str, known: dict[str, list[int]]
    ) -> int:
        if len(numbers := known.get(word, [])) == 1:
            return numbers[0]
        if numbers:
            raise ValueError(
                f'"{text}" stands for {len(numbers)} of them, and {name} takes one number: '
                f"give each a name of its own, or declare {name} as string"
            )
        if number(word) == 0:
            return 0
        close = difflib.get_close_matches(word, known, 1, cutoff=0.75)
        if close or number(word) is not None:
            remedy = f'did you mean "{close[0]}"?' if close else "use names or numbers, not both"
            raise ValueError(f'"{text}" is no {what}, unlike the other cells; {remedy}')
        beyond = sum(map(len, known.values())) + len(self._unknown) + 1
        beyond = self._unknown.setdefault(word, beyond)
        self.warnings[word] = f'{name}: "{text}" is no {what}, and is read as {beyond}'
        return beyond

    def _numbered(self, name: str, cells: Sequence[Any], spelled: dict[str, str]) -> dict[str, int]:
        is_word = {i: number(cell) is None for i, cell in enumerate(cells) if _folded(cell)}
        if not all(is_word.values()):
            mostly_words = 2 * sum(is_word.values()) > len(is_word)
            index = next(i for i, word in is_word.items() if word != mostly_words)
            among = "a number among words" if mostly_words else "a word among numbers"
            remedy = f"correct it, or declare {name} as string"
            raise BadCell(index, f'"{cells[index]}" is {among}: {remedy}')
        for word in spelled:
            self._labels.setdefault(word, len(self._labels) + 1)
        self.notes[name] = f"{name}: words are read as numbers ({_listed(spelled, self._labels)})"
        return self._labels


def _whole(index: int, value: float | None, name: str) -> int:
    if value is None or abs(value) > 2**53:
        raise BadCell(index, f"the number is too large for an int: declare {name} as float")
    if value != int(value):
        raise BadCell(index, f"{value} is no whole number: correct it, or declare {name} as float")
    return int(value)


def _folded(cell: Any) -> str:
    return " ".join(str(cell).casefold().split())


def _listed(spelled: Mapping[str, str], numbering: Mapping[str, int]) -> str:
    words = sorted(spelled, key=numbering.__getitem__)
    pairs = [f"{spelled[word]} = {numbering[word]}" for word in words[:SHOWN]]
    return ", ".join(pairs) + (f" and {len(words) - SHOWN} more" if len(words) > SHOWN else "")
