"""Finding the stop that another file means by a label."""

import re
import unicodedata
from collections.abc import Sequence
from functools import cached_property

from hybridvrp.domain.problem import Id

# The apostrophe that our own tables put before what a spreadsheet would run. It is only taken
# off here if the id then matches exactly; `plans/table.py` also allows for a spreadsheet's edits.
_BEFORE_FORMULA = re.compile(r"(?:^|(?<=[;\t\r\n]))'")


class Labels:
    """A label is an id as typed; failing that, the one id that differs only in its spelling."""

    def __init__(self, ids: Sequence[Id]) -> None:
        self.ids = ids
        self._exact = {str(label): node for node, label in enumerate(ids)}

    def node(self, label: str) -> int | None:
        if label in self._exact:
            return self._exact[label]
        if (node := self._loose.get(spelling(label))) is None and "'" in label:
            return self._exact.get(_BEFORE_FORMULA.sub("", label))
        return node

    @cached_property
    def _loose(self) -> dict[str, int | None]:
        nodes: dict[str, int | None] = {}
        for label, node in self._exact.items():
            loose = spelling(label)
            nodes[loose] = None if loose in nodes else node
        return nodes


def spelling(label: str) -> str:
    """Spreadsheets drop the zeros of 007, and data frames write 7.0."""
    label = " ".join(unicodedata.normalize("NFKC", label).casefold().split())
    digits = label.removesuffix(".0")
    return (digits.lstrip("0") or "0") if digits.isdecimal() else label
