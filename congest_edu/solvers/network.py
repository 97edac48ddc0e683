"""Solve the optimality conditions on a given set of open routes, however widely the coefficients are spread.

The conditions are those of a resistor network. A route has resistance 2a, and each target that is not exact
joins its node to an earth through 1/give, carrying the shortfall. The unknowns are the voltages across a spanning
tree of least resistance, which keeps the system well conditioned whatever the resistances are, 0 included.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from congest_edu.model.certificate import find_root
from congest_edu.model.terms import Terms
from congest_edu.model.validation import Array

Indices = NDArray[np.intp]
ROUNDING = 1e-15


class Circuit(NamedTuple):
    """The state of the network. The tree's links are numbered by the node that each joins to its parent."""

    plan: Array
    slack: Array  # c − u − v
    prices: Array
    flow_noise: Array  # rounding in the plan
    voltage_noise: Array  # rounding across each tree link
    paths: Array  # prices = paths @ voltages
    tree: Indices  # the route of each tree link, or −1 for a link to earth
    is_rigid: NDArray[np.bool_]  # tree links with no resistance
    is_bridge: NDArray[np.bool_]  # tree links on no cycle


def spanning(heads: Indices, tails: Indices, parent: list[int]) -> list[int]:
    """Kruskal's algorithm: the links, in the order given, that join sets of the union-find forest `parent`."""
    chosen = []
    wanted = sum(node == above for node, above in enumerate(parent)) - 1
    for link, (head, tail) in enumerate(zip(heads.tolist(), tails.tolist(), strict=True)):
        head, tail = find_root(parent, head), find_root(parent, tail)
        if head != tail:
            parent[head] = tail
            chosen.append(link)
            if len(chosen) == wanted:
                break
    return chosen


def _hang(heads: Indices, tails: Indices, links: list[int], earth: int) -> tuple[Indices, Array]:
    """Hang the tree from the earth. A link's voltage is the sum of the prices at its ends, so signs alternate."""
    neighbours: list[list[tuple[int, int]]] = [[] for _ in range(earth + 1)]
    for link, head, tail in zip(links, heads[links].tolist(), tails[links].tolist(), strict=True):
        neighbours[head].append((tail, link))
        neighbours[tail].append((head, link))
    above, paths, reached = [-1] * (earth + 1), np.zeros((earth + 1, earth)), [earth]
    for node in reached:
        for child, link in neighbours[node]:
            if link != above[node]:
                above[child] = link
                if node != earth:
                    np.negative(paths[node], out=paths[child])
                paths[child, child] = 1
                reached.append(child)
    return np.array(above[:earth]), paths


def _split(values: Array, largest: float) -> tuple[Array, Array]:
    """A coarse part, whose sums are exact, and the small remainder."""
    shift = largest * 16384
    coarse = (values + shift) - shift
    return coarse, values - coarse


def solve_circuit(terms: Terms, is_open: NDArray[np.bool_]) -> Circuit:
    """Flows of either sign on the open routes, which must reach every node and hold no cycle without resistance."""
    c, a, target, give = terms
    n, earth = len(c), len(target)
    rows, columns = is_open.nonzero()
    earthed = give.nonzero()[0]
    heads = np.concatenate((rows, earthed))
    tails = np.concatenate((columns + n, np.full(len(earthed), earth)))
    resistance = np.concatenate((2 * a[rows, columns], 1 / give[earthed]))
    cost = np.concatenate((c[rows, columns], np.zeros(len(earthed))))
    order = resistance.argsort(kind="stable")
    tree, paths = _hang(heads, tails, order[spanning(heads[order], tails[order], [*range(earth + 1)])].tolist(), earth)
    is_chord = np.ones(len(heads), dtype=bool)
    is_chord[tree] = False
    loops = paths[heads[is_chord]] + paths[tails[is_chord]]
    paths = paths[:earth]

    coarse, fine = _split(target, target.max())
    load = coarse @ paths + fine @ paths
    coarse, fine = _split(cost[tree], np.abs(cost[tree]).max())
    push = (loops @ coarse - cost[is_chord]) + loops @ fine
    conductance, is_rigid, crossing = 1 / resistance[is_chord], resistance[tree] == 0, np.abs(loops)
    drops, noise = _drops(loops, conductance, push, resistance[tree], load)

    flows, flow_noise = np.empty(len(heads)), np.empty(len(heads))
    flows[is_chord] = chord_flows = conductance * (push + loops @ drops)
    flow_noise[is_chord] = chord_noise = conductance * (ROUNDING * np.abs(push) + crossing @ noise)
    divisor = resistance[tree] + is_rigid
    flows[tree] = np.where(is_rigid, load - chord_flows @ loops, drops / divisor)
    flow_noise[tree] = np.where(is_rigid, chord_noise @ crossing, noise / divisor)
    # Targets that agree on paper, such as 0.1 + 0.2 and 0.3, may differ in the last digit.
    flow_noise[tree] += 0.2 * ROUNDING * (target @ np.abs(paths))

    largest = np.abs(cost[tree]).max() + np.abs(drops).max()
    (cost_coarse, cost_fine), (drop_coarse, drop_fine) = _split(cost[tree], largest), _split(drops, largest)
    coarse, fine = paths @ (cost_coarse + drop_coarse), paths @ (cost_fine + drop_fine)
    slack = (c - (coarse[:n, None] + coarse[n:])) - (fine[:n, None] + fine[n:])
    plan, plan_noise = np.zeros(c.shape), np.zeros(c.shape)
    plan[rows, columns], plan_noise[rows, columns] = flows[: len(rows)], flow_noise[: len(rows)]
    routes = np.concatenate((rows * c.shape[1] + columns, np.full(len(earthed), -1)))
    noise += 1e-26 * largest
    return Circuit(plan, slack, coarse + fine, plan_noise, noise, paths, routes[tree], is_rigid, ~crossing.any(axis=0))


def _drops(loops: Array, conductance: Array, push: Array, resistance: Array, load: Array) -> tuple[Array, Array]:
    """Resistance × flow on each tree link, from the balance of flow across its cut, and the rounding in it."""
    drops = resistance * load
    noise = ROUNDING * np.abs(drops)
    shared = ((resistance > 0) & loops.any(axis=0)).nonzero()[0]
    if len(shared):
        loops, own, load = loops[:, shared], 1 / resistance[shared], load[shared]
        matrix = loops.T * conductance @ loops
        matrix.flat[:: len(shared) + 1] += own
        scale = matrix.diagonal() ** -0.5
        inverse = scale[:, None] * np.linalg.inv(scale[:, None] * matrix * scale) * scale
        found = inverse @ (load - conductance * push @ loops)
        found += inverse @ (load - own * found - conductance * (push + loops @ found) @ loops)
        crossing = np.abs(loops)
        sizes = np.abs(load) + own * np.abs(found) + conductance * (np.abs(push) + crossing @ np.abs(found)) @ crossing
        drops[shared], noise[shared] = found, ROUNDING * (np.abs(inverse) @ sizes)
    return drops, noise
