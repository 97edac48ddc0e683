"""Find the set of used routes one route at a time. Slower than Newton's method, but indifferent to scale.

Any set of open routes, with any positive flows on them and slacks on the rest, is optimal for some data.
Those data are moved in a straight line to the true ones, and a route opens or closes whenever its slack or its
flow reaches 0. This is the self-dual parametric simplex method, with congestion. From a nearly right plan it
takes few pivots, and the result depends only on the last set of routes.
"""

import numpy as np
from numpy.typing import NDArray

from congest_edu.model.certificate import find_root
from congest_edu.model.terms import Terms
from congest_edu.model.validation import Array
from congest_edu.solvers.network import Circuit, solve_circuit, spanning
from congest_edu.solvers.newton import Attempt

Mask = NDArray[np.bool_]
# A pivot holds tables of (open routes + prices) × prices numbers. These bound one table, and all of them together.
MAX_TABLE = 4e7
MAX_WORK = 4e9


def pivot(terms: Terms, start: Attempt | None = None) -> Attempt | None:
    """The optimum of a feasible, bounded problem, or None if it would take too long."""
    c, _, target, _ = terms
    n, nodes = len(c), len(target)
    if start is None or not (np.isfinite(start.prices).all() and np.isfinite(start.plan).all()):
        plan, slack, blur = np.zeros(c.shape), c - c.min(initial=0.0), 1.0
    else:
        plan, slack, blur = start.plan, np.maximum(c - start.prices[:n, None] - start.prices[n:], 0.0), 1e-6
    if (np.count_nonzero(plan) + nodes) * nodes > MAX_TABLE:
        return None
    terms, is_open = _first_routes(terms, plan, slack)
    now = _blurred(np.where(is_open, plan, slack), is_open, target, blur, 0)
    seen: set[int] = set()
    excused = np.zeros(c.shape, dtype=bool)
    leniency, work = 4.0, 0.0
    for count in range(1, 200 + 40 * nodes + 4 * c.size):
        circuit = solve_circuit(terms, is_open)
        goal = np.where(is_open, circuit.plan, circuit.slack)
        if (key := hash(is_open.tobytes())) in seen:
            # Only rounding can lead back to the same routes.
            seen.clear()
            leniency *= 2
            now = _blurred(np.abs(goal), is_open, target, 1e-3, count)
        route, excess = _first_to_block(circuit, is_open, now, np.where(excused, 0.0, goal), leniency)
        if route < 0:
            negligible = leniency * circuit.flow_noise * (terms.a == 0)
            return Attempt(np.where(circuit.plan > negligible, circuit.plan, 0.0), circuit.prices)
        now = np.maximum(now * (excess / (1 + excess)) + np.maximum(goal, -excess * now) / (1 + excess), 1e-150)
        if _switch(terms, circuit, is_open, now, route):
            seen.add(key)
            excused[:] = False
        else:
            excused.flat[route] = True
        work += (np.count_nonzero(is_open) + nodes) * nodes + 2 * c.size
        if work > MAX_WORK:
            break
    return None


def _first_routes(terms: Terms, plan: Array, slack: Array) -> tuple[Terms, Mask]:
    """The plan's routes, less any that close a cycle without resistance, plus enough to reach every node."""
    c, a, target, give = terms
    (n, width), earth = c.shape, len(target)
    parent = [earth if node_give == np.inf else node for node, node_give in enumerate(give.tolist())] + [earth]

    def join(routes: NDArray[np.intp]) -> None:
        is_open.flat[routes[spanning(routes // width, routes % width + n, parent)]] = True

    is_open = (plan > 0) & (a > 0)
    flat = np.flatnonzero((plan > 0) & (a == 0))
    join(flat[np.argsort(-plan.flat[flat])])
    join(np.flatnonzero(is_open))
    for node in give.nonzero()[0].tolist():
        parent[find_root(parent, node)] = find_root(parent, earth)
    if len({find_root(parent, node) for node in range(earth + 1)}) > (1 if give.any() else 2):
        join(np.argsort(slack, axis=None)[: np.count_nonzero(c < np.inf)])
    # Where a connected part has only exact targets, one is implied by the rest. The largest is released.
    give = give.copy()
    for node in np.argsort(-target).tolist():
        if find_root(parent, node) != find_root(parent, earth):
            parent[find_root(parent, node)] = find_root(parent, earth)
            give[node] = np.inf
    return terms._replace(give=give), is_open


def _blurred(values: Array, is_open: Mask, target: Array, blur: float, seed: int) -> Array:
    """Positive values, disturbed unevenly so that no two routes block at once."""
    slacks = values[~is_open & (values > 0) & (values < np.inf)]
    typical = np.where(is_open, target.mean() or 1.0, np.sort(slacks)[len(slacks) // 2] if len(slacks) else 1.0)
    uneven = 1.5 + np.sin(np.arange(seed + 1.0, seed + 1 + values.size) ** 1.5).reshape(values.shape)
    return values + blur * uneven * np.where(values > 0, values, typical)


def _first_to_block(circuit: Circuit, is_open: Mask, now: Array, goal: Array, leniency: float) -> tuple[int, float]:
    """The route that reaches 0 first on the way to `goal`, with −goal/now; or −1 if only rounding is negative."""
    n, width = goal.shape
    negative = np.flatnonzero(goal < -leniency * circuit.flow_noise)
    excess = -goal.flat[negative] / now.flat[negative]
    for k in np.argsort(-excess).tolist():
        i, j = divmod(int(negative[k]), width)
        path = circuit.paths[i] + circuit.paths[n + j]
        if is_open[i, j] or -goal[i, j] > leniency * (np.abs(path) @ circuit.voltage_noise):
            return int(negative[k]), min(max(float(excess[k]), 1e-150), 1e150)
    return -1, 0.0


def _switch(terms: Terms, circuit: Circuit, is_open: Mask, now: Array, route: int) -> bool:
    """Open or close a route, in place, exchanging it for another where the network needs that."""
    n, width = now.shape
    i, j = divmod(route, width)
    direction = None
    if is_open[i, j]:
        link = np.flatnonzero((circuit.tree == route) & circuit.is_bridge)
        if len(link):
            # Closing it cuts a part off, whose prices then move until another route opens.
            side = circuit.paths[:, link[0]]
            direction = np.where(is_open, 0.0, side[:n, None] + side[n:])
    elif terms.a[i, j] == 0:
        path = circuit.paths[i] + circuit.paths[n + j]
        if circuit.is_rigid[path != 0].all():
            # Opening it makes a cycle without resistance, round which flow moves until another route empties.
            direction = np.zeros(now.shape)
            direction.flat[circuit.tree[circuit.tree >= 0]] = -path[circuit.tree >= 0]
    amount = 0.0
    if direction is not None:
        room = np.where(direction < 0, now, np.inf)
        other = int(room.argmin())
        amount = room.flat[other]
        if amount == np.inf:
            return False
        now += amount * direction
        np.maximum(now, 1e-150, out=now)
        is_open.flat[other] = not is_open.flat[other]
    is_open[i, j] = not is_open[i, j]
    now[i, j] = max(amount, 1e-150)
    return True
