"""A worked solution with just the code that it needs, so that no figure is drawn."""

import ast
import copy
import re
from dataclasses import dataclass

import numpy as np
from dependencies import names_in, needed, statements
from lesson_tools import exercises_in, run, solution_in


@dataclass
class Solution:
    number: str
    question: str
    source: str
    answer: str  # the expression that the exercise's cell hands to gi.check
    earlier: list  # the statements of the lesson, and of the solutions before this
    scope: dict

    def prepare(self, whole=False):
        """Run the earlier statements: all, or those that the solution depends on."""
        own = statements(self.source)
        some = needed(self.earlier + own, names_in(self.answer)[0])[: -len(own)]
        self.scope = {"__name__": "__main__"}
        run("\n".join(self.earlier if whole else some), self.scope)

    def answer_from(self, source, **extra):
        """The answer that `source` gives in place of the solution."""
        changeable = np.ndarray | np.random.Generator | list
        scope = {
            name: copy.deepcopy(value) if isinstance(value, changeable) else value
            for name, value in self.scope.items()
        }
        # A mutant's loop may never end by itself.
        bounded = re.sub(r"(?m)^( *while )(.*):$", r"\1next(_steps) and (\2):", source)
        scope.update(extra, _steps=iter(range(1, 100_000)))
        run(f"{bounded}\n_answer = {self.answer}", scope)
        return scope["_answer"]


def solutions_in(cells):
    code = "\n".join(cell.source for cell in cells if cell.cell_type == "code")
    earlier = [s for s in statements(code) if not s.startswith("gi.check(")]
    sources = [cell.source for cell in cells]
    for number, template, folded in exercises_in(cells):
        *given, check = statements(template)
        answer = ast.unparse(ast.parse(check).body[0].value.args[1])
        own = statements(solution_in(folded))
        source = "\n".join(needed(own, names_in(answer)[0]))
        question = sources[sources.index(template) - 1]
        yield Solution(number, question, source, answer, earlier + given, {})
        earlier = earlier + given + own
