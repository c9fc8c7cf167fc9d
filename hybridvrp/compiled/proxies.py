"""Stands in for one of Numba's objects, so that a subclass can replace a single method."""

from typing import Any


class Proxy:
    def __init__(self, original: Any) -> None:
        self._original = original

    def __getattr__(self, name: str) -> Any:
        return getattr(self._original, name)
