"""Mixed-integer models, written with PuLP's algebra and solved by HiGHS in this process."""

import math
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import highspy
import numpy as np
import pulp

from xlmss.solving.budget import Budget, OutOfTimeError
from xlmss.solving.highs import SolverError, new_solver, run_mip
from xlmss.solving.outcome import Outcome, Status

Variable: TypeAlias = Any
Expression: TypeAlias = Any  # also a variable or a plain number

_SLICE = 30_000  # variables and terms between two looks at the budget


def total(terms: Iterable[Expression]) -> Expression:
    return pulp.lpSum(terms)


class Mip:
    """A model to minimise. It can be solved, given more constraints or another objective, and solved again.

    The model is handed to HiGHS here, not by PuLP's own interface, which calls a time-out "Optimal", drops
    the objective's constant from the bound and has no warm start.

    With a `budget`, writing a large model raises OutOfTimeError if that is spent before the first solve.
    """

    def __init__(self, budget: Budget | None = None) -> None:
        self._budget, self._work = budget, 0
        self._problem = pulp.LpProblem("model", pulp.LpMinimize)
        self._variables: list[Variable] = []
        self._index: dict[str, int] = {}
        self._constraints: list[Any] = []
        self._objective = pulp.LpAffineExpression()
        self._contradiction = False
        self._values: list[float] = []

    def binary(self) -> Variable:
        return self.integer(0, 1)

    def integer(self, low: float | None = 0, high: float | None = None) -> Variable:
        return self._variable(low, high, pulp.LpInteger)

    def number(self, low: float | None = 0, high: float | None = None) -> Variable:
        return self._variable(low, high, pulp.LpContinuous)

    def require(self, constraint: Any) -> None:
        """Add a comparison of expressions. One that has no variables left is a plain truth value."""
        self._keep_time(len(constraint) if isinstance(constraint, pulp.LpConstraint) else 0)
        if not isinstance(constraint, pulp.LpConstraint):
            self._contradiction |= not constraint
        elif any(constraint.values()):
            self._constraints.append(constraint)
        else:
            self._contradiction |= not _lower(constraint) - 1e-9 <= 0 <= _upper(constraint) + 1e-9

    def minimise(self, objective: Expression) -> None:
        self._objective = total([objective])

    def solve(
        self,
        budget: Budget,
        *,
        start: Mapping[Variable, float] | None = None,
        gap: float = 0.0,
        nodes: int | None = None,
        seed: int = 0,
        options: Mapping[str, object] | None = None,
    ) -> Outcome:
        """`start` may leave variables out, for HiGHS to complete. `nodes` applies without a time limit."""
        self._budget = None
        if self._contradiction:
            return Outcome(Status.INFEASIBLE)
        if not self._variables:
            return Outcome(Status.OPTIMAL, self._objective.constant, self._objective.constant)
        solver = new_solver()
        for name, value in (options or {}).items():
            solver.setOptionValue(name, value)
        if solver.passModel(self._as_highs()) == highspy.HighsStatus.kError:
            raise SolverError("Model error")
        if start:
            columns = np.array([self._index[variable.name] for variable in start], dtype=np.int32)
            solver.setSolution(len(columns), columns, np.array(list(start.values()), dtype=float))
        outcome = run_mip(solver, budget, gap, nodes, seed)
        if outcome.found:
            self._values = list(solver.getSolution().col_value)
        return outcome

    def value(self, expression: Expression) -> float:
        """In the last solution that was found."""
        terms = total([expression])
        return float(terms.constant + sum(self._values[self._index[v.name]] * c for v, c in terms.items()))

    def whole(self, expression: Expression) -> int:
        return round(self.value(expression))

    def _keep_time(self, terms: int) -> None:
        self._work += terms
        if self._budget and self._work > _SLICE:
            self._work = 0
            if self._budget.spent:
                raise OutOfTimeError

    def _variable(self, low: float | None, high: float | None, category: str) -> Variable:
        self._keep_time(1)
        # Numbered, because users' names may hold anything.
        name = f"x{len(self._variables)}"
        self._index[name] = len(self._variables)
        self._variables.append(self._problem.add_variable(name, low, high, category))
        return self._variables[-1]

    def _as_highs(self) -> Any:
        model = highspy.HighsLp()
        model.num_col_, model.num_row_ = len(self._variables), len(self._constraints)
        costs = np.zeros(len(self._variables))
        for variable, cost in self._objective.items():
            costs[self._index[variable.name]] = cost
        model.col_cost_, model.offset_ = costs, self._objective.constant
        model.col_lower_ = [-math.inf if v.lowBound is None else v.lowBound for v in self._variables]
        model.col_upper_ = [math.inf if v.upBound is None else v.upBound for v in self._variables]
        kinds = highspy.HighsVarType
        whole = (variable.cat == pulp.LpInteger for variable in self._variables)
        model.integrality_ = [kinds.kInteger if is_whole else kinds.kContinuous for is_whole in whole]
        model.row_lower_ = [_lower(row) for row in self._constraints]
        model.row_upper_ = [_upper(row) for row in self._constraints]
        matrix = model.a_matrix_
        matrix.format_ = highspy.MatrixFormat.kRowwise
        matrix.start_ = np.cumsum([0, *(len(row) for row in self._constraints)])
        matrix.index_ = [self._index[v.name] for row in self._constraints for v, _ in row.items()]
        matrix.value_ = [factor for row in self._constraints for factor in row.values()]
        return model


def _lower(constraint: Any) -> float:
    return -math.inf if constraint.sense == pulp.LpConstraintLE else -float(constraint.constant)


def _upper(constraint: Any) -> float:
    return math.inf if constraint.sense == pulp.LpConstraintGE else -float(constraint.constant)
