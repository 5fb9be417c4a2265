"""Checked exercises. To read the code, start with checking.py and then kinds.py."""

from .kinds import Function, Rule, Value
from .verdicts import NotCorrect, Status, Verdict

__all__ = ["Function", "NotCorrect", "Rule", "Status", "Value", "Verdict"]
