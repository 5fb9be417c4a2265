"""The roles of cells that carry no tags, as in an instructor's own notebook.

This is the one place where English words decide anything: `**Predict:**` opens a
question, and `**The prediction.**` opens its answer.
"""

import re
from collections.abc import Sequence

from pygments.lexers.python import PythonLexer  # type: ignore[import-untyped]
from pygments.token import Comment, String  # type: ignore[import-untyped]


def _in_bold(words: str) -> re.Pattern[str]:
    """Finds these words in bold, with a colon or a full stop inside or after it."""
    return re.compile(rf"(?<!`)(\*\*|__){words}(?:[:.] ?\1|\1[:.])", re.IGNORECASE)


_QUESTION = _in_bold("Predict")
_ANSWER = _in_bold("The prediction")
_HEADING = re.compile(r"^#{1,6} ", re.MULTILINE)
_FOLD_START = re.compile(r"<details[^>]*>\s*(?:<summary.*?</summary>)?", re.DOTALL)
_FOLD_END = re.compile("</details>")
_CODE_BLOCK = re.compile(r"^```.*?^```", re.DOTALL | re.MULTILINE)


def question_in(texts: Sequence[str]) -> str:
    """The last question in these Markdown cells, or "" if there is none."""
    for text in reversed(texts):
        if marks := list(_QUESTION.finditer(text)):
            return _passage(text, marks[-1])
    return ""


def answer_in(texts: Sequence[str]) -> tuple[str, str]:
    """The answer in these Markdown cells, and the text that comes before it.

    If no answer is marked, the first cell is the answer as far as the end of its fold.
    """
    for place, text in enumerate(texts):
        if mark := _ANSWER.search(text):
            before = "\n\n".join([*texts[:place], text[: mark.start()]])
            return _passage(text, mark), before
    if texts and (end := _FOLD_END.search(texts[0])):
        return _FOLD_START.sub("", texts[0][: end.start()]).strip(), ""
    return "", ""


def _passage(text: str, mark: re.Match[str]) -> str:
    """From a mark to the next heading, mark or edge of a fold, or else to the end."""
    # A comment in a block of code would pass for a heading.
    prose = _CODE_BLOCK.sub(lambda block: " " * len(block[0]), text)
    limits = (_HEADING, _QUESTION, _ANSWER, _FOLD_START, _FOLD_END)
    found = (limit.search(prose, mark.end()) for limit in limits)
    end = min((match.start() for match in found if match), default=len(text))
    return text[mark.start() : end].strip()


def without_comments_and_strings(code: str) -> str:
    """Python's own parser would refuse IPython's commands, and half-written code."""
    tokens = PythonLexer().get_tokens(code)
    return "".join(
        text for kind, text in tokens if kind not in Comment and kind not in String
    )


def calls_to(function: str, notebook_code: str) -> re.Pattern[str]:
    """Finds calls of a helper's function, by whatever name a notebook imports it."""
    aliases = re.findall(r"\bgeoinv_helpers +as +(\w+)", notebook_code)
    names = [rf"{module}\.{function}" for module in ("gi", "geoinv_helpers", *aliases)]
    imports = r"\bfrom +geoinv_helpers +import *(\([^)]*\)|.*)"
    imported = " ".join(re.findall(imports, notebook_code))
    for alias in re.findall(rf"(?:\*|\b{function}\b)(?: +as +(\w+))?", imported):
        names.append(alias or function)
    return re.compile(rf"(?<![\w.])(?:{'|'.join(names)}) *\(")
