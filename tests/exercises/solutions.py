"""A lesson's worked solutions, each with the variables that it starts from."""

import ast
import copy
import re
from dataclasses import dataclass

import numpy as np
from lesson_tools import exercises_in, names_in, run, run_all, solution_in


@dataclass
class Solution:
    number: str
    question: str
    source: str
    answer: str  # the expression that the exercise's cell hands to gi.check
    scope: dict  # the variables of the lesson, and of the solutions before this one

    def answer_from(self, source, **extra):
        """The answer that `source` gives in place of the solution."""
        scope = copy_for(source, self.scope)
        # A mutant's loop may never end by itself.
        bounded = re.sub(r"(?m)^( *while )(.*):$", r"\1next(_steps) and (\2):", source)
        scope.update(extra, _steps=iter(range(1, 100_000)))
        run(f"{bounded}\n_answer = {self.answer}", scope)
        return scope["_answer"]


def copy_for(source, scope):
    """A scope in which `source` can run without changing the original's values."""
    changeable = np.ndarray | np.random.Generator | list
    return scope | {
        name: copy.deepcopy(scope[name])
        for name in set(re.findall(r"\w+", source))
        if isinstance(scope.get(name), changeable)
    }


def names_changed_by(statement):
    in_place = re.findall(r"(\w+)(?:\[.*\] \S?= |\.append\()", statement)
    return names_in(statement)[1] | set(in_place)


def up_to_the_answer(source, answer):
    """A solution without its last statements, which only show or use the answer."""
    statements = [ast.unparse(statement) for statement in ast.parse(source).body]
    wanted, _ = names_in(answer)
    while not wanted & names_changed_by(statements[-1]):
        statements.pop()
    return "\n".join(statements)


def solutions_in(cells):
    scope, _ = run_all(cells)
    sources = [cell.source for cell in cells]
    for number, template, folded in exercises_in(cells):
        answer = ast.unparse(ast.parse(template).body[-1].value.args[1])
        question = sources[sources.index(template) - 1]
        source = up_to_the_answer(solution_in(folded), answer)
        run(template, scope)
        yield Solution(number, question, source, answer, copy_for(source, scope))
        run(solution_in(folded), scope)
