"""Reads back an MPS file of `mmf export`, for the peers that take no such file."""

import math
import re
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path

Number = Fraction | float


@dataclass
class Column:
    integer: bool
    cost: Fraction = Fraction(0)
    lower: Number = Fraction(0)
    upper: Number = math.inf
    rows: dict[str, Fraction] = field(default_factory=dict)


@dataclass
class Constraint:
    kind: str
    side: Fraction = Fraction(0)
    width: Number = math.inf
    terms: dict[str, Fraction] = field(default_factory=dict)

    def limits(self) -> tuple[Number, Number]:
        below = self.width if self.kind == "L" else 0
        above = self.width if self.kind == "G" else 0
        return self.side - below, self.side + above


class Exported:
    def __init__(self, path: Path) -> None:
        self.columns: dict[str, Column] = {}
        self.rows: dict[str, Constraint] = {}
        # The comment on each of the model's own columns and rows.
        self.labels: dict[str, str] = {}
        self._integer = False
        section = ""
        with path.open(errors="replace") as lines:
            for line in lines:
                if label := re.match(r"\* ([xr]\d+): (.*)", line):
                    self.labels[label[1]] = label[2]
                elif line.startswith(" "):
                    self._read(section, line.split())
                else:
                    section = line.split()[0]

    def _read(self, section: str, words: list[str]) -> None:
        match section, words:
            case "ROWS", [kind, name] if kind != "N":
                self.rows[name] = Constraint(kind)
            case "COLUMNS", [_, "'MARKER'", mark]:
                self._integer = mark == "'INTORG'"
            case "COLUMNS", [name, row, number]:
                column = self.columns.setdefault(name, Column(self._integer))
                if row == "objective":
                    column.cost = Fraction(number)
                else:
                    column.rows[row] = self.rows[row].terms[name] = Fraction(number)
            case "RHS", [_, row, number]:
                self.rows[row].side = Fraction(number)
            case "RANGES", [_, row, number]:
                self.rows[row].width = Fraction(number)
            case "BOUNDS", [kind, _, name, *given]:
                column = self.columns[name]
                if kind in ("LO", "FX", "MI", "FR"):
                    column.lower = Fraction(given[0]) if given else -math.inf
                if kind in ("UP", "FX"):
                    column.upper = Fraction(given[0])


def objective_factor(path: Path) -> float:
    """The model's objective over the file's. It is negative where the model maximises."""
    with path.open(errors="replace") as lines:
        for line in lines:
            if note := re.match(
                r"\* The model's objective is this file's(?: times (.*))?\.$", line
            ):
                return float(note[1] or 1)
    raise ValueError(f"{path} was not written by mmf export")


def whole(number: Number) -> int:
    """Undoes the rounding of the exported doubles."""
    if not math.isclose(number, round(number), rel_tol=1e-13, abs_tol=1e-7):
        raise ValueError("the data are not whole")
    return round(number)


def denominator(numbers: list[Number]) -> int:
    """The least factor that makes these decimals whole, with the last digit of a double left out."""
    finite = (Fraction(f"{float(n):.14g}") for n in set(numbers) if math.isfinite(n))
    return math.lcm(*(number.denominator for number in finite))
