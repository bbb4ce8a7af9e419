"""Look for answers where a person would: in their own statements first, then in odd places."""

import ast
import difflib
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from .reading import MAX_PROSE_CHARACTERS, SHEET_CODE, Cell
from .steps import Step, answer_step, steps_of
from .syntax import without_comments
from .typed import Form

_NAMED = re.compile(r"(\w[\w \-]{0,80}?) *(?:==|:=|=|:|≈)(?!=)(.*)", re.S)
_NOT_A_VALUE = re.compile(r"(?:display|help|exit|quit|input|plt\.\w+)\(|[%!]|```|\"\"\"|'''")


@dataclass(frozen=True)
class Program:
    """`homes` gives each variable's own cells. `seen` holds the variables that appear at all."""

    steps: list[Step]
    variables: Sequence[str]
    homes: dict[str, set[int]]
    seen: set[str]
    notes: list[str]


def find_answers(cells: Sequence[Cell], variables: Sequence[str]) -> Program:
    """The statements of a notebook, with every answer that can be found made a step of its own."""
    search = _Search(cells, variables)
    for variable in variables:
        search.recover(variable)
    steps = [step for cell in search.steps for step in cell]
    seen = {name for step in steps for name in step.names.binds if name in variables}
    seen |= {variable for variable, homes in search.homes.items() if homes}
    return Program(steps, variables, search.homes, seen, search.notes)


@dataclass(frozen=True)
class _Find:
    """An answer out of place. It takes the place of the step `instead`, or ends its cell."""

    step: Step
    where: str
    instead: Step | None = None


class _Search:
    def __init__(self, cells: Sequence[Cell], variables: Sequence[str]) -> None:
        self.cells, self.variables = cells, variables
        self.notes: list[str] = []
        self.steps = [self._steps(index, cell) for index, cell in enumerate(cells)]
        self.homes = {
            variable: {index for index, cell in enumerate(cells) if cell.name == variable}
            for variable in variables
        }

    def recover(self, variable: str) -> None:
        steps = [step for cell in self.steps for step in cell if variable in step.names.binds]
        if any(not step.is_blank and not step.is_slip for step in steps):
            return
        homes = sorted(self.homes[variable] | {step.cell for step in steps}, reverse=True)
        for find in self._finds(variable, homes):
            if not find.step.is_blank or find.step.doubt:
                self._adopt(find)
                return

    def _finds(self, variable: str, homes: list[int]) -> Iterator[_Find]:
        yield from self._misnamed(variable, homes)
        yield from self._in_prose(variable)
        yield from self._buried(variable)
        for home in homes:
            yield from self._unnamed(variable, home)
        for home in homes:
            yield from self._nearby(variable, home)

    def _steps(self, index: int, cell: Cell) -> list[Step]:
        if cell.is_code:
            return steps_of(index, cell.source, self.variables)
        if cell.name in self.variables:
            return steps_of(index, _as_code(cell.source), self.variables)
        return []

    def _adopt(self, find: _Find) -> None:
        steps = self.steps[find.step.cell]
        place = next((at for at, step in enumerate(steps) if step is find.instead), len(steps))
        steps[place : place + 1] = [find.step]
        if not find.step.doubt:
            self.notes.append(f"{find.step.variable} was found {find.where}.")

    def _misnamed(self, variable: str, homes: list[int]) -> Iterator[_Find]:
        for step in reversed([step for cell in self.steps for step in cell]):
            found = None if step.variable else _NAMED.match(step.source)
            if found and self._stands_for(found[1], variable, at_home=step.cell in homes):
                also = found[1] if found[1] in step.names.binds - {variable} else ""
                answer = answer_step(step.cell, variable, found[2], also=also)
                yield _Find(answer, f"under the name {found[1]}", step)

    def _stands_for(self, name: str, variable: str, *, at_home: bool) -> bool:
        name = re.sub("[ -]+", "_", name.lower())
        if name == variable.lower():
            return True
        # A longer name, such as q1_gain_db beside q1_gain, is more likely a step on the way.
        if abs(len(name) - len(variable)) > 2 or not name.startswith("q"):
            return False
        if not at_home and re.findall(r"\d+", name) != re.findall(r"\d+", variable):
            return False
        spellings = [each.lower() for each in self.variables]
        cutoff = 0.8 if at_home else 0.92
        return difflib.get_close_matches(name, spellings, 1, cutoff) == [variable.lower()]

    def _in_prose(self, variable: str) -> Iterator[_Find]:
        for index, cell in reversed(list(enumerate(self.cells))):
            is_prose = not cell.is_code or cell.source.lstrip().startswith("%%")
            if not is_prose or variable not in cell.source.replace("\\_", "_"):
                continue
            source = re.sub(r"\A\s*%%.*", "", _as_code(cell.source))
            steps = steps_of(index, source, self.variables)
            answers = [step for step in steps if step.variable == variable and not step.is_blank]
            # The handout's opening cell may show an example.
            if answers and not (SHEET_CODE.search(cell.source) and (index == 0 or cell.is_locked)):
                if not self.steps[index]:  # the working that the answer may depend on
                    self.steps[index] = [step for step in steps if step.tree]
                yield _Find(answers[-1], "in a text cell")

    def _buried(self, variable: str) -> Iterator[_Find]:
        """Inside a function, or inside a block that is not valid Python."""
        line = re.compile(rf"^[ \t]+{re.escape(variable)} *=(?!=)(.*)", re.M)
        for step in reversed([step for cell in self.steps for step in cell]):
            if not step.names.dynamic and (texts := line.findall(step.source)):
                doubt = "The answer is inside a block of code that does not set it when run."
                answer = answer_step(step.cell, variable, texts[-1], doubt)
                if not answer.is_blank:
                    yield _Find(answer, "inside a block")

    def _unnamed(self, variable: str, home: int) -> Iterator[_Find]:
        """A value below the placeholder, or left alone in the answer's cell."""
        steps = self.steps[home]
        start = max(
            (at + 1 for at, step in enumerate(steps) if step.variable == variable), default=0
        )
        end = next((at for at in range(start, len(steps)) if steps[at].variable), len(steps))
        values = [step for step in steps[start:end] if _is_value(step, variable)]
        if not values:
            return
        text = values[-1].source.removeprefix("=")
        printed = re.fullmatch(r"print\((.*)\)", text, re.S)
        answer = answer_step(home, variable, printed[1] if printed else text)
        if len(values) > 1 or printed or (answer.names.reads and end - start > 1):
            doubt = "The variable was not set, so the last value in its cell was marked."
            answer = answer_step(home, variable, answer.typed.text if answer.typed else "", doubt)
        yield _Find(answer, "in its cell, but not after the = sign", values[-1])

    def _nearby(self, variable: str, home: int) -> Iterator[_Find]:
        """Guesses, which a person should confirm."""
        steps = self.steps[home]
        if steps and not steps[-1].variable and home in self.homes[variable]:
            found = _NAMED.match(steps[-1].source)
            if found and found[1].isidentifier() and found[1] in steps[-1].names.binds:
                doubt = f"The variable was not set, so {found[1]} in its cell was marked."
                yield _Find(answer_step(home, variable, found[2], doubt, found[1]), "", steps[-1])
        comment = rf"^{re.escape(variable)} *=[ .]*#(.*\d.*)"
        if found := re.search(comment, self.cells[home].source, re.M):
            doubt = f"The answer is blank, but there is a comment beside it: {found[1].strip():.80}"
            yield _Find(answer_step(home, variable, "...", doubt), "")
        below = self.steps[home + 1] if home + 1 < len(self.steps) else []
        if len(below) == 1 and _is_value(below[0], variable):
            doubt = "The variable was not set, so the value in the next cell was marked."
            answer = answer_step(home + 1, variable, below[0].source, doubt)
            if answer.typed and (answer.typed.form is not Form.CODE or answer.typed.symbol):
                yield _Find(answer, "", below[0])


def _is_value(step: Step, variable: str) -> bool:
    is_expression = isinstance(step.tree, ast.Expr) or step.is_slip
    code = without_comments(step.source)
    return is_expression and variable not in step.names.reads and not _NOT_A_VALUE.match(code)


def _as_code(markdown: str) -> str:
    """Markdown without the marks that people put round a line of code."""
    text = markdown[:MAX_PROSE_CHARACTERS].replace("\\_", "_")
    text = re.sub(r"^ {0,3}(?:```|~~~).*", "", text, flags=re.M)
    text = re.sub(r"^(?:[-*] )?(`|\*\*|\$+)(q\d+_.*)\1 *$", r"\2", text, flags=re.M)
    return re.sub(r"^(?:[-*] )?(`|\*\*|)(q\d+_\w+)\1(?= *=)", r"\2", text, flags=re.M)
