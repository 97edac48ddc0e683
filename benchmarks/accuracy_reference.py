"""An independent optimum: Lawson and Hanson's active-set method on the flows, in 250-digit decimals.

It shares no code with the package. Zero congestion is read as 1e-60 and an exact target as a weight of 1e45, which
makes the optimum unique and, for the problems drawn here, moves it by far less than double precision can see.
A starting plan only saves time: the method stops when the gradient of F itself shows that no route can improve.
"""

from decimal import Decimal, localcontext

import numpy as np

from congest_edu import Problem

DIGITS = 250
SLIGHT, HEAVY, ZERO = Decimal("1e-60"), Decimal("1e45"), Decimal("1e-100")
Route = tuple[int, int]


def reference_plan(problem: Problem, start: np.ndarray | None = None) -> np.ndarray:
    """The optimal plan. An infeasible problem shows as a missed target, an unbounded one as an enormous flow."""
    n = problem.shape[0]
    with localcontext(prec=DIGITS):
        alpha = Decimal(problem.alpha)
        cost, crowding = {}, {}
        for i, j in np.argwhere(np.isfinite(problem.c)).tolist():
            cost[i, n + j] = alpha * Decimal(problem.c[i, j])
            crowding[i, n + j] = alpha * Decimal(problem.a[i, j]) or SLIGHT
        targets = [Decimal(mass) for mass in (*problem.mu, *problem.nu)]
        weights = [HEAVY if w == np.inf else (1 - alpha) * Decimal(w) for w in (*problem.epsilon, *problem.delta)]
        flows = {(i, j): Decimal(start[i, j - n]) for i, j in cost if start is not None and start[i, j - n] > 0}
        while True:
            flows = _descend(flows, cost, crowding, targets, weights)
            misses = [-target for target in targets]
            for route, flow in flows.items():
                for node in route:
                    misses[node] += flow
            pull = [2 * weight * miss for weight, miss in zip(weights, misses, strict=True)]
            gradient = {(i, j): cost[i, j] + pull[i] + pull[j] for i, j in cost if (i, j) not in flows}
            steepest = min(gradient, key=gradient.__getitem__, default=None)
            if steepest is None or gradient[steepest] > -ZERO:
                break
            flows[steepest] = Decimal(0)
    plan = np.zeros(problem.shape)
    for (i, j), flow in flows.items():
        plan[i, j - n] = flow
    return plan


def _descend(flows: dict[Route, Decimal], *data: dict | list) -> dict[Route, Decimal]:
    """Walk towards the minimum over the routes in use, dropping each route that empties on the way."""
    while True:
        goal = _stationary(list(flows), *data)
        blocked = {route: flow / (flow - goal[route]) for route, flow in flows.items() if goal[route] < 0}
        if not blocked:
            return goal
        first = min(blocked, key=blocked.__getitem__)
        moved = {route: flow + blocked[first] * (goal[route] - flow) for route, flow in flows.items()}
        flows = {route: max(flow, Decimal(0)) for route, flow in moved.items() if route != first}


def _stationary(routes: list[Route], cost: dict, crowding: dict, targets: list, weights: list) -> dict[Route, Decimal]:
    """Set the gradient to 0 on these routes, by Gaussian elimination for each node's pull 2 weight (sum − target)."""
    size = len(targets)
    system = [[Decimal(0)] * size + [-target] for target in targets]
    for route in routes:
        ease = 1 / (2 * crowding[route])
        for node in route:
            system[node][size] -= ease * cost[route]
            for other in route:
                system[node][other] += ease
    nodes = [node for node in range(size) if weights[node]]
    for node in nodes:
        system[node][node] += 1 / (2 * weights[node])
    for k, node in enumerate(nodes):
        pivot = system[node]
        filled = [column for column in (*nodes[k + 1 :], size) if pivot[column]]
        for row in (system[other] for other in nodes[k + 1 :] if system[other][node]):
            factor = row[node] / pivot[node]
            for column in filled:
                row[column] -= factor * pivot[column]
    pull = [Decimal(0)] * size
    for node in reversed(nodes):
        row = system[node]
        pull[node] = (row[size] - sum(row[other] * pull[other] for other in nodes if other > node)) / row[node]
    return {(i, j): -(cost[i, j] + pull[i] + pull[j]) / (2 * crowding[i, j]) for i, j in routes}
