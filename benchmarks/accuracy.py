"""Solve seeded, awkward problems and judge each plan against an independent optimum in 250 digits.

Run as `python -m benchmarks.accuracy [COUNT]`. The exit status is 1 if any plan is wrong or any solve fails.
"""

import argparse
import sys
from collections import Counter
from typing import NamedTuple

import numpy as np

import congest_edu as ce
from benchmarks.accuracy_reference import reference_plan

FLOW_TOLERANCE, COST_TOLERANCE, TARGET_TOLERANCE = 1e-7, 1e-9, 1e-9
GOOD = ("same plan", "another optimal plan", "rightly refused")
BAD = ("wrong plan", "wrongly refused", "not converged")


class Verdict(NamedTuple):
    """One of GOOD or BAD, the error in the flows relative to the largest, and the solver's own residual."""

    outcome: str
    error: float = 0.0
    residual: float = 0.0


def awkward_problem(seed: int, shape: tuple[int, int] | None = None) -> ce.Problem:
    """Ties, zero masses, forbidden routes, zero and infinite weights, and up to twelve orders of magnitude.

    Nine problems in ten have sides of 1 to 8, and the rest up to 24, or one in a hundred up to 60.
    """
    rng = np.random.default_rng(seed)
    longest = 60 if seed % 100 == 99 else 24 if seed % 10 == 9 else 8
    n, width = shape = shape or tuple(rng.integers(1, longest + 1, 2))
    orders = rng.choice([0, 3, 6, 12, 12])

    def draw(size: int | tuple[int, int]) -> np.ndarray:
        """Coefficients of one kind: spread over all the orders, or alike at some one of them; perhaps tied."""
        digits = rng.integers(1, 4, size) if rng.random() < 0.4 else rng.uniform(0.5, 2, size)
        powers = rng.integers(0, orders + 1, size if rng.random() < 0.6 else None)
        return digits * 10.0 ** (powers - orders // 2)

    def some(size: int | tuple[int, int], *shares: float) -> np.ndarray:
        return rng.random(size) < rng.choice(shares)

    c = draw(shape) * np.where(some(shape, 0, 0, 0.2, 1), -1, 1) * ~some(shape, 0, 0, 0.2)
    forbidden = some(shape, 0, 0, 0.2, 0.6)
    a = draw(shape) * ~some(shape, 0, 0, 0, 0.3, 1)
    weights = draw(n + width) * ~some(n + width, 0, 0, 0.3)
    weights[some(n + width, 0, 0, 0.3, 0.8, 1, 1)] = np.inf
    # Exact targets are mostly the sums of some plan, so that the problem is feasible, often only just.
    hidden = draw(shape) * ~forbidden * some(shape, 0.2, 1) * ~some(n, 0, 0.3)[:, None] * ~some(width, 0, 0.3)
    sums = np.concatenate((hidden.sum(axis=1), hidden.sum(axis=0)))
    is_redrawn = (some(n + width, 0, 1, 1) & (weights < np.inf)) | (rng.random() < 0.03)
    targets = np.where(is_redrawn, draw(n + width) * ~some(n + width, 0, 0.3), sums)
    return ce.Problem(
        c=np.where(forbidden, np.inf, c),
        a=a,
        mu=targets[:n],
        nu=targets[n:],
        epsilon=weights[:n],
        delta=weights[n:],
        alpha=rng.choice([0.5, rng.random(), 1e-3, 0.999, 0, 1], p=[0.5, 0.3, 0.05, 0.05, 0.05, 0.05]),
    )


def _sums(plan: np.ndarray) -> np.ndarray:
    return np.concatenate((plan.sum(axis=1), plan.sum(axis=0)))


def _exact_miss(problem: ce.Problem, plan: np.ndarray) -> float:
    """The worst miss of an exact target, relative to the largest sum or exact target."""
    exact = np.concatenate((problem.epsilon, problem.delta)) == np.inf
    targets, sums = np.concatenate((problem.mu, problem.nu))[exact], _sums(plan)[exact]
    return np.abs(sums - targets).max(initial=0) / max(targets.max(initial=0), _sums(plan).max(), 1e-20)


def judge(problem: ce.Problem) -> Verdict:
    """Solve the problem and compare with the reference."""
    try:
        solution = ce.solve(problem)
    except ce.ConvergenceError:
        return Verdict("not converged")
    except ce.UnboundedError:
        return Verdict("rightly refused" if reference_plan(problem).max() > 1e40 else "wrongly refused")
    except ce.InfeasibleError:
        best = reference_plan(problem.replace(c=np.where(problem.c < np.inf, 0, np.inf), a=0, alpha=1))
        return Verdict("rightly refused" if _exact_miss(problem, best) > 1e-15 else "wrongly refused")
    return judge_plan(problem, solution.plan, solution.is_unique)._replace(residual=solution.residual)


def judge_plan(problem: ce.Problem, plan: np.ndarray, is_unique: bool) -> Verdict:
    """A plan is right if it is the reference, or differs only as two optima can and is not claimed to be unique.

    All optima share their flows on congested routes, their sums where a target counts, and their linear cost.
    """
    best = reference_plan(problem, plan)
    allowed = problem.c < np.inf
    if best.max() > 1e40 or plan.min() < 0 or plan[~allowed].any() or _exact_miss(problem, plan) > TARGET_TOLERANCE:
        return Verdict("wrong plan", np.inf)
    # Below this, a flow is within the rounding of the targets themselves.
    scale = max(best.max(), 1e-7 * max(problem.mu.max(), problem.nu.max()), 1e-20)
    difference = plan - best
    if (error := np.abs(difference).max() / scale) <= FLOW_TOLERANCE:
        return Verdict("same plan", error)
    weights = np.concatenate((problem.epsilon, problem.delta))
    counts = weights == np.inf if problem.alpha == 1 else weights > 0
    shared = np.concatenate((difference[problem.alpha * problem.a > 0], _sums(difference)[counts]))
    c = problem.alpha * np.where(allowed, problem.c, 0)
    is_as_cheap = np.sum(c * difference) <= COST_TOLERANCE * np.sum(np.abs(c) * (plan + best))
    if not is_unique and is_as_cheap and (rest := np.abs(shared).max(initial=0) / scale) <= FLOW_TOLERANCE:
        return Verdict("another optimal plan", rest)
    return Verdict("wrong plan", error)


def main() -> int:
    """Print the count of each outcome as a Markdown table."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", nargs="?", type=int, default=10_000, help="problems to solve (default 10000)")
    parser.add_argument("--first", type=int, default=0, help="the first seed (default 0)")
    args = parser.parse_args()
    verdicts = []
    for seed in range(args.first, args.first + args.count):
        verdicts.append(verdict := judge(awkward_problem(seed)))
        if verdict.outcome in BAD:
            print(f"seed {seed}: {verdict}", file=sys.stderr)
        if len(verdicts) % 1000 == 0:
            print(f"{len(verdicts):,} judged", file=sys.stderr)
    counts = Counter(verdict.outcome for verdict in verdicts)
    print("| outcome | problems | worst error in the flows | worst residual |\n|---|--:|--:|--:|")
    for outcome in (*GOOD, *BAD):
        group = [verdict for verdict in verdicts if verdict.outcome == outcome and "plan" in outcome]
        worst = [f"{max(verdict[k] for verdict in group):.0e}" if group else "" for k in (1, 2)]
        print(f"| {outcome} | {counts[outcome]:,} | {' | '.join(worst)} |")
    return int(any(counts[outcome] for outcome in BAD))


if __name__ == "__main__":
    sys.exit(main())
