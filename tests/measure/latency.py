"""Measure the time from a slider's move to its new picture, for each control in a notebook."""

import argparse
import statistics
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
sys.path += [str(ROOT / "book/_tools"), str(ROOT / "tests/browser")]

import lab  # noqa: E402
import pages  # noqa: E402

# From the key press to the first repaint after the new image has loaded.
# It gives null if the picture stays the same.
STOPWATCH = """control => { window.latency = new Promise(resolve => {
    let start;
    const press = () => start = performance.now();
    control.addEventListener("keydown", press, {once: true, capture: true});
    control.querySelector("img").onload = () =>
        requestAnimationFrame(() => resolve(performance.now() - start));
    setTimeout(() => resolve(null), 5000);
}) }"""


def measure(page, control, moves):
    """Step on through the first slider's values, so that few runs are remembered ones."""
    slider = control.locator(".noUi-handle").first
    field = slider if slider.count() else control.locator("select").first
    state = "e => e.options ? [e.selectedIndex, e.length - 1] : [+e.ariaValueNow, +e.ariaValueMax]"
    keys = ["ArrowLeft", "ArrowRight"] if slider.count() else ["ArrowUp", "ArrowDown"]
    forwards, times = False, []
    for _ in range(moves):
        index, last = field.evaluate(state)
        forwards = index == 0 or (forwards and index < last)
        control.evaluate(STOPWATCH)
        field.press(keys[forwards])
        times.append(page.evaluate("window.latency"))
        page.wait_for_timeout(100)
    return [time for time in times if time is not None]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("notebook", type=Path)
    parser.add_argument("--moves", type=int, default=15)
    arguments = parser.parse_args()
    with pages.launch_browser() as browser, lab.run_notebook(browser, arguments.notebook) as page:
        page.wait_for_timeout(2000)  # let the last widgets appear
        for number, control in enumerate(page.locator(lab.CONTROL).all(), start=1):
            times = measure(page, control, arguments.moves)
            result = "the picture never changed"
            if times:
                result = f"median {statistics.median(times):.0f} ms, longest {max(times):.0f} ms"
            print(f"control {number}: {result} ({len(times)} moves changed it)")


if __name__ == "__main__":
    main()
