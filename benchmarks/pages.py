"""The pages in Chromium, beside plain ipywidgets under stock Voilà: `python -m benchmarks.pages [PAGE…]`."""

import argparse
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from typing import Any

import nbformat

from benchmarks.page_probes import (
    MANY_MOVES,
    WATCH,
    key_delays,
    offline_page,
    redraws_after_drag,
    seconds_to_come_alive,
)
from tests.harness import ROOT, Server, chromium, course_server, free_port, page_url, run_server, wait_live, wait_until

BASELINES = {
    "bare": "import ipywidgets\nipywidgets.IntSlider()",
    "echo": """
import ipywidgets

slider, label = ipywidgets.IntSlider(10, max=200), ipywidgets.Label()
slider.observe(lambda change: setattr(label, "value", f"now {change.new}"), "value")
ipywidgets.VBox([slider, label])
""",
    "interact": """
import matplotlib.pyplot as plt
import numpy as np
from ipywidgets import interact

@interact(level=(0, 200))
def draw(level=10):
    plan = np.random.default_rng(level).random((4, 4))
    figure, (left, right) = plt.subplots(1, 2, figsize=(8, 3.5))
    left.imshow(plan)
    right.bar(range(4), plan.sum(axis=1))
    plt.show()
""",
}
PRESSES, LOADS, MOVES = 11, 5, 1000
MEGABYTE = 1e6
SLOW_WORK = "[data-name=all], [data-name=check-all], .ce-panel .ce-primary[type=button]"


@contextmanager
def stock_voila() -> Iterator[str]:
    with tempfile.TemporaryDirectory() as folder:
        for name, code in BASELINES.items():
            metadata = {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}}
            notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)], metadata=metadata)
            nbformat.write(notebook, Path(folder, f"{name}.ipynb"))
        flags = ["--no-browser", "--Voila.ip=127.0.0.1", f"--port={free_port()}"]
        with run_server([sys.executable, "-m", "voila", folder, *flags]) as server:
            yield server.url


@contextmanager
def watched(browser: Any, url: str) -> Iterator[Any]:
    page = offline_page(browser)
    page.add_init_script(WATCH)
    page.goto(url, wait_until="commit")
    yield page
    page.goto("about:blank")
    page.close()


def stock_delay(browser: Any, stock_url: str, name: str, ready: str) -> float:
    with watched(browser, page_url(stock_url, name)) as page:
        page.wait_for_selector(ready)
        return median(key_delays(page.locator(".noUi-handle"), PRESSES, quiet_ms=600))


def measure_page(browser: Any, server: Server, name: str) -> tuple[dict[str, float], int, float, float]:
    """Each slider's delay, the most redraws after a drag, and the kernel's size and growth in megabytes."""
    wait_until(lambda: not server.kernels(), "earlier kernels to end")
    with watched(browser, page_url(server.url, name)) as page:
        wait_live(page)
        (kernel,) = server.kernels()
        delays, redraws, growth = {}, 0, 0.0
        for place, slider in enumerate(page.locator("[type=range]").all(), start=1):
            label = f"{name}, slider {place} ({slider.get_attribute('data-name')})"
            delays[label] = median(key_delays(slider, PRESSES, quiet_ms=100))
            redraws = max(redraws, redraws_after_drag(slider))
        if delays:
            before = kernel.memory_info().rss
            page.evaluate(MANY_MOVES, MOVES)
            growth = kernel.memory_info().rss - before
        # The size is taken with the slow work done too: derivations, the race and the ledger.
        for button in page.locator(SLOW_WORK).element_handles():
            if button.is_visible():
                button.click()
                page.wait_for_function("!document.querySelector('[data-busy]')", timeout=120_000)
        return delays, redraws, kernel.memory_info().rss / MEGABYTE, growth / MEGABYTE


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pages", nargs="*", default=sorted(path.stem for path in ROOT.glob("notebooks/*.ipynb")))
    names = parser.parse_args().pages
    with chromium() as browser, stock_voila() as stock_url, course_server() as server:
        print(
            "| page | start ÷ bare slider's | slowest slider, × faster | redraws after a drag | kernel MB | growth MB |"
        )
        print("|---|--:|--:|--:|--:|--:|")
        every_delay: dict[str, float] = {}
        speedups: dict[str, float] = {}
        yardsticks, echoes = [], []
        for name in names:
            # Our page and the yardsticks alternate, so that a slow spell of the machine falls on both.
            start = median(
                seconds_to_come_alive(browser, page_url(server.url, name), "[data-state=live]")
                / seconds_to_come_alive(browser, page_url(stock_url, "bare"), ".noUi-handle")
                for _ in range(LOADS)
            )
            echoes.append(stock_delay(browser, stock_url, "echo", ".noUi-handle"))
            yardsticks.append(yardstick := stock_delay(browser, stock_url, "interact", ".widget-output img"))
            delays, redraws, size, growth = measure_page(browser, server, name)
            every_delay |= delays
            speedups |= {label: yardstick / delay for label, delay in delays.items()}
            slowest = f"{yardstick / max(delays.values()):.1f}" if delays else "–"
            moved = (redraws, f"{growth:.1f}") if delays else ("–", "–")
            print(f"| {name} | {start:.2f} | {slowest} | {moved[0]} | {size:.0f} | {moved[1]} |", flush=True)
    echo_speedup = median(yardstick / echo for yardstick, echo in zip(yardsticks, echoes, strict=True))
    print(f"\n`interact` takes {median(yardsticks):.0f} ms.")
    print(f"A plain slider that only echoes its value takes {median(echoes):.0f} ms, {echo_speedup:.1f}× faster.")
    if speedups:
        worst = min(speedups, key=speedups.__getitem__)
        print(f"Of our {len(speedups)} sliders:")
        print(f"- the median takes {median(every_delay.values()):.0f} ms, {median(speedups.values()):.1f}× faster;")
        print(f"- the slowest, {worst}, takes {every_delay[worst]:.0f} ms, {speedups[worst]:.1f}× faster.")


if __name__ == "__main__":
    main()
