"""Decide before solving whether a problem has an optimum, and say why not."""

import math

import numpy as np
from numpy.typing import NDArray

from congest_edu.errors import InfeasibleError, UnboundedError
from congest_edu.model import Problem
from congest_edu.model.problem import route_name
from congest_edu.model.terms import Terms
from congest_edu.model.validation import Array, listing

Mask = NDArray[np.bool_]
# Relative differences that are put down to rounding: between the totals, and within a part of the problem.
TOTALS, SINGLE_PRECISION_TOTALS, PARTS = 1e-10, 3e-7, 1e-13


def refuse_unbounded(problem: Problem, terms: Terms) -> None:
    """The objective falls without limit exactly when some route pays, and nothing holds its flow back."""
    n = len(terms.c)
    free = terms.give == np.inf
    if not (free[:n].any() and free[n:].any()):
        return
    runaway = free[:n, None] & free[n:] & (terms.c < 0) & (terms.a == 0)
    if runaway.any():
        i, j = np.argwhere(runaway)[0]
        why = "α = 1 switches the penalties off" if problem.alpha == 1 else "both of its targets have weight 0"
        raise UnboundedError(
            f"The problem is unbounded: {route_name(problem, i, j)} has the negative cost {terms.c[i, j]:g} and "
            f"no congestion, and {why}, so sending more always helps."
        )


def feasible_terms(problem: Problem, terms: Terms) -> Terms:
    """The terms, with exact totals that differ only by rounding made equal. Refuses an infeasible problem."""
    n = len(terms.c)
    exact = terms.give == 0
    if not exact.any():
        return terms
    if exact.all():
        terms = _equal_totals(problem, terms)
        if terms.c.max() < np.inf:
            return terms
    allowed = terms.c < np.inf
    need, room = np.where(exact, terms.target, 0.0), np.where(exact, terms.target, np.inf)
    # A plan exists if the rows' needs fit the columns' room and the other way round (Hoffman's condition).
    _refuse_bottleneck(problem, allowed, need[:n], room[n:], by_row=True)
    _refuse_bottleneck(problem, allowed.T, need[n:], room[:n], by_row=False)
    return terms


def _equal_totals(problem: Problem, terms: Terms) -> Terms:
    supply, demand = math.fsum(problem.mu.tolist()), math.fsum(problem.nu.tolist())
    gap = abs(supply - demand)
    if gap <= 4e-16 * supply:
        return terms
    is_single = _is_single_precision(problem.mu) or _is_single_precision(problem.nu)
    is_whole = supply < 2**53 and (terms.target == np.rint(terms.target)).all()
    if is_whole or gap > (SINGLE_PRECISION_TOTALS if is_single else TOTALS) * supply:
        first, second = _told_apart(supply, demand)
        raise InfeasibleError(
            f"No plan is feasible: every target is exact, but mu totals {first} and nu totals {second}. "
            "Balance the problem with a dummy row or column (balanced()), or give finite weights epsilon and delta."
        )
    return terms._replace(target=np.concatenate((problem.mu, problem.nu * (supply / demand))))


def _is_single_precision(masses: Array) -> bool:
    """Whether the masses fit in 24 bits and need most of them, unlike whole numbers, halves and quarters."""
    digits = np.frexp(masses)[0] * 2**24
    return bool((digits == np.rint(digits)).all() and ((digits % 256 != 0) & (masses % 0.25 != 0)).any())


def _told_apart(first: float, second: float) -> tuple[str, str]:
    for digits in (10, 13, 17):
        texts = f"{first:.{digits}g}", f"{second:.{digits}g}"
        if texts[0] != texts[1]:
            break
    return texts


def _refuse_bottleneck(problem: Problem, allowed: Mask, need: Array, room: Array, by_row: bool) -> None:
    need = np.where(allowed[:, room == np.inf].any(axis=1), 0.0, need)
    if not need.any():
        return
    stuck = (need > 0) & ~allowed.any(axis=1)
    if not stuck.any():
        stuck = need > 0 if allowed[need > 0].all() else _stuck(allowed, need, np.where(room < np.inf, room, 0.0))
    reached = allowed[stuck].any(axis=0)
    wanted, offered = math.fsum(need[stuck].tolist()), math.fsum(room[reached].tolist())
    if wanted - offered <= PARTS * wanted:
        return
    own, other = (problem.rows, problem.columns) if by_row else (problem.columns, problem.rows)
    side, across, verb = ("row", "column", "send") if by_row else ("column", "row", "receive")
    first, second = _told_apart(wanted, offered)
    who = f"{_named(side, own, stuck)} must {verb} exactly {first}"
    if not reached.any():
        why = f"every route {'from' if by_row else 'to'} there is forbidden"
    elif reached.all():
        why = f"the exact targets of all the {across}s total only {second}"
    else:
        left = _named(across, other, np.asarray(reached))
        why = f"forbidden routes leave only {left}, with an exact total of {second}"
    raise InfeasibleError(f"No plan is feasible: {who}, but {why}. Finite weights would let targets be missed.")


def _named(side: str, labels: tuple[str, ...], chosen: Mask) -> str:
    return f"{side}{'s' if chosen.sum() > 1 else ''} {listing(labels[k] for k in np.flatnonzero(chosen))}"


def _alike(allowed: Mask) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """One row for each pattern of allowed routes, and the pattern of every row."""
    patterns: dict[bytes, int] = {}
    kinds = np.array([patterns.setdefault(row.tobytes(), len(patterns)) for row in np.packbits(allowed, axis=1)])
    examples = np.empty(len(patterns), dtype=np.intp)
    examples[kinds] = np.arange(len(kinds))
    return examples, kinds


def _stuck(allowed: Mask, need: Array, room: Array) -> Mask:
    """The rows on the source side of a minimum cut, by augmenting paths. SciPy's maximum flow takes only integers."""
    needy = need > 0
    (rows, row_kinds), (columns, column_kinds) = _alike(allowed), _alike(allowed.T)
    allowed = allowed[np.ix_(rows, columns)]
    need, room = np.bincount(row_kinds, need).astype(float), np.bincount(column_kinds, room).astype(float)
    flow = np.zeros(allowed.shape)
    for i in np.argsort(allowed.sum(axis=1)):
        offer = room * allowed[i]
        filled = offer.cumsum()
        flow[i] = np.clip(need[i] - np.append(0.0, filled[:-1]), 0.0, offer)
        room -= flow[i]
        need[i] = max(need[i] - filled[-1], 0.0)
    while True:
        seen, came_from, sent_by = _search(allowed, flow, need > 0)
        ends = np.flatnonzero((sent_by >= 0) & (room > 0))
        if not len(ends):
            return seen[row_kinds] & needy
        for end in ends.tolist():
            forward, backward = [(sent_by[end], end)], []
            while (j := came_from[forward[-1][0]]) >= 0:
                backward.append((forward[-1][0], j))
                forward.append((sent_by[j], j))
            source = forward[-1][0]
            amount = min(need[source], room[end], *(flow[cell] for cell in backward))
            need[source] -= amount
            room[end] -= amount
            for cell in forward:
                flow[cell] += amount
            for cell in backward:
                flow[cell] -= amount


def _search(allowed: Mask, flow: Array, sources: Mask) -> tuple[Mask, NDArray[np.intp], NDArray[np.intp]]:
    """Breadth first, out along allowed routes and back along used ones: rows seen, and each node's predecessor."""
    seen, frontier = sources.copy(), np.flatnonzero(sources)
    came_from, sent_by = np.full(allowed.shape[0], -1), np.full(allowed.shape[1], -1)
    while len(frontier):
        outward = allowed[frontier]
        columns = np.flatnonzero(outward.any(axis=0) & (sent_by < 0))
        if not len(columns):
            break
        sent_by[columns] = frontier[outward[:, columns].argmax(axis=0)]
        back = flow[:, columns]
        frontier = np.flatnonzero(back.any(axis=1) & ~seen)
        came_from[frontier] = columns[back[frontier].argmax(axis=1)]
        seen[frontier] = True
    return seen, came_from, sent_by
