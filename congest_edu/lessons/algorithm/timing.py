"""The measurements behind the race of lesson 7."""

import tracemalloc
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from time import perf_counter, thread_time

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
                seconds = _seconds_a_run(runner, problem, seconds_a_lap)
                plan, megabytes = _traced(runner, problem)
                plans.append(plan)
                yield Lap(runner, size, seconds, megabytes, float(np.abs(plan - plans[0]).max()))


def slope(sizes: Sequence[float], values: Sequence[float]) -> float:
    """The slope on logarithmic axes over the last few sizes; NaN while there are too few."""
    if len(sizes) < SIZES_IN_A_SLOPE:
        return np.nan
    return float(np.polyfit(np.log(sizes[-SIZES_IN_A_SLOPE:]), np.log(values[-SIZES_IN_A_SLOPE:]), 1)[0])


def _seconds_a_run(runner: Runner, problem: ce.Problem, allowance: float) -> float:
    """Processor time, because waiting on a shared server would slow the long runs most, and steepen the slopes."""
    runner.solve(problem)  # The first run may have a library to load.
    runs, start, deadline = 0, thread_time(), perf_counter() + allowance
    while not runs or perf_counter() < deadline or thread_time() == start:
        runner.solve(problem)
        runs += 1
    return (thread_time() - start) / runs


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
