"""What one solver made of one instance, and whether several such results can all be true."""

import math
from dataclasses import dataclass

# The peers stop at their own tolerances, and SCIP's apply to the forms, not to the objective.
AGREEMENT = 1e-5


@dataclass
class Result:
    """Values are those of the minimised objective. Reading the model is left out of `seconds`."""

    proved: bool = False
    seconds: float = math.inf
    value: float | None = None
    bound: float | None = None
    # Why the solver did not run, or failed.
    note: str = ""


@dataclass
class Row:
    instance: str
    kind: str
    # -1 where the model maximises.
    sign: float
    results: dict[str, Result]

    def peers(self) -> dict[str, Result]:
        return {name: r for name, r in self.results.items() if not name.startswith("mmf")}

    def contradictions(self) -> list[str]:
        """Each pair in which one solver's point beats what another has proved."""
        found = []
        for name, result in self.results.items():
            floor = result.value if result.proved else result.bound
            if result.proved and result.value is None:
                floor = math.inf
            for other, rival in self.results.items():
                if floor is None or rival.value is None:
                    continue
                if rival.value < floor - AGREEMENT * max(1.0, abs(rival.value)):
                    found.append(
                        f"{self.instance}: {other} found {self.sign * rival.value:.10g}, "
                        f"but {name} proved {self.sign * floor:.10g}"
                    )
        return found
