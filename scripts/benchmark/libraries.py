"""The peers that are Python packages. Each run is a process of its own, which prints a Result.

HiGHS and OR-Tools cannot be loaded into one process, so the imports are inside the functions.
"""

import json
import sys
import time
from dataclasses import asdict
from pathlib import Path
from typing import Any

from benchmark.exported import Exported, Number, denominator, whole
from benchmark.result import Result

# CP-SAT needs bounds, and refuses a model whose sums could overflow.
LARGE = 2**45


def finite(number: float) -> float | None:
    return number if abs(number) < 1e40 else None


def highs(path: Path, seconds: float) -> Result:
    import highspy

    solver: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    options = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "time_limit": seconds}
    for name, value in options.items():
        solver.setOptionValue(name, value)
    solver.readModel(str(path))
    start = time.perf_counter()
    solver.run()
    elapsed = time.perf_counter() - start
    info, status = solver.getInfo(), solver.getModelStatus().name
    is_mip = len(solver.getLp().integrality_) > 0
    return Result(
        proved=status in ("kOptimal", "kInfeasible"),
        seconds=elapsed,
        value=info.objective_function_value if info.primal_solution_status == 2 else None,
        bound=finite(info.mip_dual_bound) if is_mip else None,
    )


def cp_sat(path: Path, seconds: float) -> Result:
    """Every continuous column is counted in the data's least unit, where some optimum is whole."""
    from ortools.sat.python import cp_model

    program = Exported(path)
    flows = {name for name, label in program.labels.items() if label.startswith("flow on")}
    model, columns = cp_model.CpModel(), {}
    flow_rows = [row for row in program.rows.values() if not flows.isdisjoint(row.terms)]
    amounts: list[Number] = [n for row in flow_rows for n in (row.side, *row.terms.values())]
    amounts += [n for x in flows for n in (program.columns[x].lower, program.columns[x].upper)]
    unit = denominator(amounts)

    def within(number: Any, factor: int) -> int:
        return whole(max(-LARGE, min(LARGE, number * factor)))

    for name, column in program.columns.items():
        factor = unit if name in flows else 1
        limits = within(column.lower, factor), within(column.upper, factor)
        columns[name] = model.new_int_var(*limits, name)
    for row in program.rows.values():
        factor = 1 if flows.isdisjoint(row.terms) else unit
        terms = (
            whole(a * (1 if x in flows else factor)) * columns[x] for x, a in row.terms.items()
        )
        lower, upper = (within(limit, factor) for limit in row.limits())
        model.add_linear_constraint(sum(terms), lower, upper)
    costs = {x: c.cost / (unit if x in flows else 1) for x, c in program.columns.items() if c.cost}
    scale = denominator(list(costs.values()))
    model.minimize(sum(whole(cost * scale) * columns[x] for x, cost in costs.items()))

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_time_in_seconds = seconds
    status = solver.solve(model)
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return Result(
        proved=status in (cp_model.OPTIMAL, cp_model.INFEASIBLE),
        seconds=solver.wall_time,
        value=solver.objective_value / scale if found else None,
        bound=solver.best_objective_bound / scale if found else None,
    )


def scip(path: Path, seconds: float) -> Result:
    """The file is a model in two forms, as `mmf export` writes it in JSON."""
    import pyscipopt

    stated = json.loads(path.read_text())
    model = pyscipopt.Model()
    model.hideOutput()
    model.setParams({"limits/time": seconds, "limits/gap": 1e-6})
    columns = [model.addVar(lb=c["lower"], ub=c["upper"]) for c in stated["columns"]]

    def linear(form: dict[str, Any]) -> Any:
        return pyscipopt.quicksum(a * columns[j] for j, a in form["terms"]) + form["constant"]

    for row in stated["rows"]:
        if row["terms"] and (row["lower"], row["upper"]) != (None, None):
            total = linear({"terms": row["terms"], "constant": 0})
            model.addCons(pyscipopt.ExprCons(total, lhs=row["lower"], rhs=row["upper"]))
    # SCIP takes 1e20 for infinity, so the forms and φ are brought to about 1.
    forms = []
    for form, size in zip(stated["forms"], stated["form_sizes"], strict=True):
        y = model.addVar(lb=None)
        model.addCons(linear(form) == size * y)
        forms.append(size * y)
    for curve in stated["curves"]:
        model.addCons(expression(curve["g"], forms) + linear(curve["rest"]) <= 0)
    size = stated["objective_size"]
    objective = linear(stated["objective"]) * (1 / size)
    if stated["phi"]:
        phi = model.addVar(lb=None)
        model.addCons(expression(stated["phi"], forms) * (1 / size) <= phi)
        objective += phi
    model.setObjective(objective)
    return scip_result(model, size)


def scip_efficient(path: Path, seconds: float) -> Result:
    """The complementarity formulation of an efficient set: weights of at least 1 on the criteria
    balance multipliers on the constraints, and an SOS1 pairs each multiplier with its slack."""
    import pyscipopt

    stated = json.loads(path.read_text())
    model = pyscipopt.Model()
    model.hideOutput()
    model.setParams({"limits/time": seconds, "limits/gap": 1e-7})
    columns = [model.addVar(lb=c["lower"], ub=c["upper"]) for c in stated["columns"]]
    balance = [pyscipopt.Expr() for _ in columns]

    def total(terms: list[Any]) -> Any:
        return pyscipopt.quicksum(a * columns[j] for j, a in terms)

    def multiplier(terms: list[Any], sign: float) -> Any:
        variable = model.addVar(lb=0)
        for j, a in terms:
            balance[j] += sign * a * variable
        return variable

    for criterion in stated["criteria"]:
        model.chgVarLb(multiplier(criterion["form"]["terms"], criterion["sign"]), 1)
    bounds = [column | {"terms": [(j, 1)]} for j, column in enumerate(stated["columns"])]
    for index, row in enumerate([*bounds, *stated["rows"]]):
        for sign, limit in ((-1, row["lower"]), (1, row["upper"])):
            if limit is None:
                continue
            if index < len(columns) and (sign, limit) == (-1, 0):
                slack = columns[index]
            else:
                slack = model.addVar(lb=0)
                model.addCons(total(row["terms"]) + sign * slack == limit)
            model.addConsSOS1([slack, multiplier(row["terms"], sign)])
    for row in balance:
        model.addCons(row == 0)
    model.setObjective(total(stated["objective"]["terms"]) + stated["objective"]["constant"])
    return scip_result(model, 1)


def scip_result(model: Any, size: float) -> Result:
    start = time.perf_counter()
    model.optimize()
    return Result(
        proved=model.getStatus() in ("optimal", "gaplimit", "infeasible"),
        seconds=time.perf_counter() - start,
        value=size * model.getObjVal() if model.getNSols() else None,
        bound=None if abs(model.getDualbound()) >= 1e19 else size * model.getDualbound(),
    )


def expression(nodes: list[list[Any]], forms: list[Any]) -> Any:
    import pyscipopt

    operations: dict[str, Any] = {
        "neg": lambda a: -a,
        "sqrt": pyscipopt.sqrt,
        "exp": pyscipopt.exp,
        "log": pyscipopt.log,
        "abs": abs,
        "add": lambda a, b: a + b,
        "sub": lambda a, b: a - b,
        "mul": lambda a, b: a * b,
        "div": lambda a, b: a / b,
        "pow": lambda a, b: (
            a**b if isinstance(b, float | int) else pyscipopt.exp(b * pyscipopt.log(a))
        ),
        "min": lambda a, b: (a + b - abs(a - b)) / 2,
        "max": lambda a, b: (a + b + abs(a - b)) / 2,
    }
    values: list[Any] = []
    for kind, *operands in nodes:
        if kind == "constant":
            values.append(operands[0])
        elif kind == "form":
            values.append(forms[operands[0]])
        else:
            values.append(operations[kind](*(values[at] for at in operands)))
    return values[-1]


if __name__ == "__main__":
    peer = {"highs": highs, "cp-sat": cp_sat, "scip": scip, "scip-efficient": scip_efficient}[
        sys.argv[1]
    ]
    print(json.dumps(asdict(peer(Path(sys.argv[2]), float(sys.argv[3])))))
