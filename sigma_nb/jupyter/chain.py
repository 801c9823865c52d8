"""The steps under a picker, each applied to the one above. Level 0 is the selection, and level n the n-th step."""

from __future__ import annotations

from typing import Any

from sigma_nb.errors import SigmaError
from sigma_nb.jupyter.inputs import same_terms
from sigma_nb.jupyter.stage import Stage
from sigma_nb.jupyter.step import Step
from sigma_nb.jupyter.tether import Tether
from sigma_nb.language.results import Result
from sigma_nb.language.selection import Selection


class StepChain:
    def __init__(self, tether: Tether) -> None:
        self.tether, self.top = tether, Stage(tether.selection)
        self.steps: list[Step] = []

    def stage(self, level: int) -> Stage | None:
        return self.steps[level - 1].stage if level else self.top

    def value(self, level: int) -> Result:
        return self.steps[level - 1].value if level else self.tether.selection

    def put(self, level: int, step: Step) -> None:
        """Set a step under a level. If it is the one that was there, applied again, those below it stay."""
        if level > len(self.steps):
            return  # what it was applied to has been removed meanwhile
        earlier = self.steps[level] if level < len(self.steps) else None
        if earlier and earlier.stage and step.stage:
            if same_terms(earlier.stage.selection.whole, step.stage.selection.whole):
                step.stage = earlier.stage
            elif earlier.text == step.text:
                step.stage.selection.tick_like(earlier.stage.selection)
        self.steps[level : level + 1 if earlier and earlier.text == step.text else None] = [step]

    def outdated(self, level: int) -> str:
        """Why a cell with the steps up to this level could give something other than is shown, if it could."""
        state = self.tether.session.state
        reasons = (step.outdated(self.value(above), state) for above, step in enumerate(self.steps[:level]))
        return next(filter(None, reasons), "")

    def written(self, level: int) -> str:
        if reason := self.outdated(level):
            raise SigmaError(f"{reason} Apply it again before you keep it.")
        text = self.tether.named()
        for above, step in enumerate(self.steps[:level]):
            text = step.written(text if isinstance(self.value(above), Selection) else f"({text})")
        return text

    def view(self) -> list[dict[str, Any]]:
        levels: list[dict[str, Any]] = [{"stage": self.top.view()}]
        for level, step in enumerate(self.steps, 1):
            shown = {
                "step": step.text,
                "typed": step.typed,
                "result": step.html,
                "notes": step.notes,
                "warnings": step.warnings,
            }
            levels.append({"stage": step.stage and step.stage.view(), "outdated": self.outdated(level), **shown})
        return levels
