"""Where a model or a corrector came from, which is all that its pickle holds."""

from __future__ import annotations

from typing import NamedTuple

from ._errors import InputError


class Source(NamedTuple):
    path: str
    """Absolute, so that a worker in another folder finds it."""
    name: str | None = None
    """Its name, if the path is that of a database."""

    def __str__(self) -> str:
        return self.path if self.name is None else f"{self.name} in {self.path}"

    def require_unchanged(self, pickled_fingerprint: str, fingerprint: str) -> None:
        if fingerprint != pickled_fingerprint:
            raise InputError(f"{self} has changed since it was pickled, and would give other results; open it again")
