"""What a user reads is whole sentences with named fields, marked for gettext.

A string that looks like prose but is not for reading, such as a stored identifier or a
citation, has the comment "not translated" on or just above its statement or its line.
"""

import ast
import re
from pathlib import Path
from string import Formatter

import pytest

import geoinv_helpers as gi

ROOT = Path(gi.__file__).parents[1]
SOURCES = sorted(ROOT.glob("geoinv_*/**/*.py"))
MARKS = {"gettext": 1, "gettext_noop": 1, "ngettext": 2}  # and their messages
PROSE = re.compile(r"(?<![\w\\<-])[A-Za-z][a-z]+,? [a-z]+,? [a-z]{2,}\b")


def is_mark(node):
    return isinstance(node, ast.Call) and ast.unparse(node.func) in MARKS


def is_text(node):
    return isinstance(node, ast.Constant) and isinstance(node.value, str)


def unmarked_prose(node, lines):
    is_docstring = isinstance(node, ast.Expr) and is_text(node.value)
    nearby = lines[max(node.lineno - 2, 0) : node.lineno] if is_placed(node) else []
    if is_docstring or is_mark(node) or "not translated" in "".join(nearby):
        return
    if is_text(node) and PROSE.search(node.value):
        yield f"line {node.lineno}: {node.value[:60]!r}"
    for child in ast.iter_child_nodes(node):
        yield from unmarked_prose(child, lines)


def is_placed(node):
    return hasattr(node, "lineno")


def messages_in(source):
    for node in filter(is_mark, ast.walk(ast.parse(source))):
        for message in node.args[: MARKS[node.func.id]]:
            if is_text(message):
                yield message.value


def is_whole(message):
    """No piece of a sentence, no nameless field, and no plural written as "(s)"."""
    fields = [name for _, name, _, _ in Formatter().parse(message) if name is not None]
    named = all(name.isidentifier() for name in fields)
    return (
        named
        and message == message.strip()
        and not re.search(r"[a-z]{3}\(s\)", message)
    )


@pytest.mark.parametrize("path", SOURCES, ids=lambda path: str(path.relative_to(ROOT)))
def test_messages_are_marked_and_whole(path):
    source = path.read_text(encoding="utf-8")
    assert list(unmarked_prose(ast.parse(source), source.splitlines())) == []
    assert [text for text in messages_in(source) if not is_whole(text)] == []


def test_the_faults_would_be_seen():
    source = 'raise ValueError(f"{name} is not a number.")'
    assert list(unmarked_prose(ast.parse(source), [source]))
    assert not any(map(is_whole, ["{} is empty.", "It has ", "{count} row(s)"]))
