"""The measurements behind the race of lesson 7."""

import tracemalloc
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from time import perf_counter

import numpy as np

import congest_edu as ce

# At 40 an NL×NL matrix takes 20 MB, and elimination holds two. That keeps a kernel under 200 MB.
DENSE_SIZES = (4, 6, 8, 11, 16, 20, 25, 32, 40)
SECONDS_A_LAP = 0.15
SIZES_IN_A_SLOPE = 4


@dataclass(frozen=True)
class Runner:
    """A method, and the values of N = L at which it runs."""

    name: str
    solve: Callable[[ce.Problem], np.ndarray]
    sizes: tuple[int, ...]


@dataclass(frozen=True)
class Lap:
    """One method at one size. `gap` is the largest difference between its plan and the first plan for that size."""

    runner: Runner
    size: int
    seconds: float
    megabytes: float
    gap: float


RUNNERS = (
    Runner("Gaussian elimination", ce.theory.gaussian_elimination, DENSE_SIZES),
    Runner("Algorithm 1", ce.theory.algorithm_1, DENSE_SIZES),
    Runner("Newton solver", lambda problem: ce.solve(problem).plan, (*DENSE_SIZES, 80, 160, 320, 450, 640)),
)


def interior_problem(size: int) -> ce.Problem:
    """A seeded square problem. Its congestion grows with its size, so that every route stays in use."""
    uniform = np.random.default_rng(size).uniform
    return ce.Problem(
        c=uniform(0, 1, (size, size)),
        a=size * uniform(0.5, 2, (size, size)),
        mu=uniform(50, 150, size),
        nu=uniform(40, 120, size),
        epsilon=uniform(0.2, 0.4, size),
        delta=uniform(0.2, 0.4, size),
    )


def laps(runners: Sequence[Runner], seconds_a_lap: float) -> Iterator[Lap]:
    """Measure every runner at each of its sizes, smallest first."""
    for size in sorted({size for runner in runners for size in runner.sizes}):
        problem, plans = interior_problem(size), []
        for runner in runners:
            if size in runner.sizes:
                seconds = _best_time(runner, problem, seconds_a_lap)
                plan, megabytes = _traced(runner, problem)
                plans.append(plan)
                yield Lap(runner, size, seconds, megabytes, float(np.abs(plan - plans[0]).max()))


def slope(own_laps: Sequence[Lap]) -> float:
    """The slope of log time against log size over one runner's last few laps; NaN while there are too few."""
    if len(own_laps) < SIZES_IN_A_SLOPE:
        return np.nan
    sizes, seconds = np.log([(lap.size, lap.seconds) for lap in own_laps[-SIZES_IN_A_SLOPE:]]).T
    return float(np.polyfit(sizes, seconds, 1)[0])


def _best_time(runner: Runner, problem: ce.Problem, allowance: float) -> float:
    """The fastest of at least two runs: the first may have a library to load, and any may be interrupted."""
    times: list[float] = []
    while len(times) < 2 or sum(times) < allowance:
        start = perf_counter()
        runner.solve(problem)
        times.append(perf_counter() - start)
    return min(times)


def _traced(runner: Runner, problem: ce.Problem) -> tuple[np.ndarray, float]:
    """The plan, and the most megabytes that its run held at once. Tracing is slow, so this run is not timed."""
    was_tracing = tracemalloc.is_tracing()
    tracemalloc.start()
    try:
        tracemalloc.reset_peak()
        before, _ = tracemalloc.get_traced_memory()
        plan = runner.solve(problem)
        return plan, (tracemalloc.get_traced_memory()[1] - before) / 1e6
    finally:
        if not was_tracing:
            tracemalloc.stop()
