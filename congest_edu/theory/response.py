"""How the optimum answers a small change of costs and targets in one direction, at a corner too."""

import numpy as np

from congest_edu.errors import ConvergenceError
from congest_edu.model import Solution
from congest_edu.theory import formulas, requirements
from congest_edu.theory.network import Network

# A route is just opening when both its flow and its multiplier vanish to this relative precision.
_TOLERANCE = 1e-9
# Exchanging every wrong route at once is quick but can cycle; exchanging the first alone (Murty's rule) cannot.
_BLOCK_EXCHANGES = 8


class Response:
    """The linearised optimality conditions at one optimum.

    Attributes
    ----------
    used, opening : (N, L) boolean arrays
        The routes that carry people, and those that carry none but have no multiplier to keep them shut.
    """

    def __init__(self, solution: Solution) -> None:
        self._problem = problem = solution.problem
        plan, u, v = solution.plan, solution.u[:, None], solution.v
        self._slack = formulas.multiplier(0, u, v, problem.c, 0)
        self._precision = _TOLERANCE * (np.abs(u) + np.abs(v) + np.where(np.isinf(problem.c), 0, np.abs(problem.c)))
        self.opening = (plan <= _TOLERANCE * plan.max()) & (np.abs(self._slack) <= self._precision)
        self.used = (plan > 0) & ~self.opening
        self._network = self._network_on(self.used)

    def along(self, cost: np.ndarray, targets: np.ndarray) -> np.ndarray | None:
        """The rate of change of the plan as c and (μ, ν) move at these rates. None if no plan can follow them."""
        N = len(cost)
        network, active, slack = self._network, self.used.copy(), self._slack
        for attempt in range(100 + 20 * (int(self.opening.sum()) + targets.size)):
            if attempt:
                network = self._network_on(active)
            stranded = next((island for island in network.islands if network.surplus(island, targets)), None)
            if stranded is not None:
                slack = _open_cheapest_route(active, slack, stranded, network.surplus(stranded, targets))
                if not slack.size:
                    return None
                continue
            flow, prices = network.solve(cost, targets)
            optional = ~self.used & (active | (slack <= self._precision))
            if not optional.any():
                return flow
            drive = prices[:N, None] + prices[N:] - cost
            noise = 1e-12 * max(np.abs(prices).max(), np.abs(cost).max())
            wrong = np.flatnonzero(optional & np.where(active, drive < -noise, drive > noise))
            if not wrong.size:
                return flow
            active.flat[wrong if attempt < _BLOCK_EXCHANGES else wrong[:1]] ^= True
        raise ConvergenceError("Could not settle which of the routes that are just opening take part in the change.")

    def _network_on(self, routes: np.ndarray) -> Network:
        requirements.require_congestion(self._problem, "The derivative of the plan", routes)
        return Network(self._problem, routes)


def _open_cheapest_route(active: np.ndarray, slack: np.ndarray, island: np.ndarray, surplus: float) -> np.ndarray:
    """Move an island's free prices until a route can carry its surplus off, and mark that route as active.

    Returns the new multipliers, or an empty array if there is no such route.
    """
    N = len(active)
    outward = np.sign(surplus) * (island[:N, None].astype(float) - island[N:])
    exits = np.where(outward > 0, slack, np.inf)
    cheapest = exits.argmin()
    if np.isinf(exits.flat[cheapest]):
        return np.empty(0)
    active.flat[cheapest] = True
    return slack - exits.flat[cheapest] * outward
