"""Checked exercises. `keys` has the keys; the mechanism starts in `kinds`."""

from .kinds import Function, Rule, Value

__all__ = ["Function", "Rule", "Value"]
