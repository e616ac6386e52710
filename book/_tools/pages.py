"""Open pages of the built site in Chromium, and find what is wrong with them."""

import os
import shutil
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import urlsplit

if TYPE_CHECKING:
    from playwright.sync_api import Browser, Page

PHONE_WIDTH = 390
MAX_PAGE_BYTES = 3_300_000
NO_BROWSER = "no browser: put chromium or google-chrome on PATH, or its path in AFBOOK_BROWSER"

# MathJax draws an unknown command in red and carries on, so that is looked for as well.
_CONTENT_FAULTS = r"""() => {
    const all = selector => [...document.querySelectorAll(selector)];
    const brief = text => text.trim().replace(/\s+/g, " ").slice(0, 90);
    const faults = [];
    for (const e of all("mjx-merror, mjx-assistive-mml [mathcolor=red]"))
        faults.push("maths error: " + brief(e.dataset.mjxError ?? e.textContent));
    for (const e of all("article .math"))
        if (!e.querySelector("mjx-container"))
            faults.push("maths not typeset: " + brief(e.textContent));
    for (const e of all("article p")) {
        const prose = e.cloneNode(true);
        prose.querySelectorAll("code, .math").forEach(part => part.remove());
        if (prose.textContent.includes("$")) faults.push("stray $: " + brief(prose.textContent));
        if (/\|[-–—]+\|/.test(prose.textContent))
            faults.push("table not rendered: " + brief(prose.textContent));
    }
    for (const e of all("img")) {
        const alt = e.alt.trim();
        if (!alt || /\.(png|svg|webp|jpe?g)$/.test(alt))
            faults.push("no alt text: " + brief(e.src));
        if (e.complete && !e.naturalWidth) faults.push("broken picture: " + brief(e.src));
    }
    return faults;
}"""

# The theme clips what sticks out, so the width of the document alone would miss it.
_OVERFLOW = r"""() => {
    const width = document.documentElement.clientWidth;
    const scrolls = e => e.tagName !== "ARTICLE" && (
        ["auto", "scroll"].includes(getComputedStyle(e).overflowX) || scrolls(e.parentElement));
    const wide = [...document.querySelectorAll("article.bd-article *")].find(e =>
        e.getBoundingClientRect().right > width + 1 && !e.closest("mjx-assistive-mml")
        && e.checkVisibility({visibilityProperty: true, opacityProperty: true})
        && !scrolls(e.parentElement));
    if (wide) return `<${wide.localName}> ${wide.textContent.trim().slice(0, 90)}`;
    return document.documentElement.scrollWidth > width ? "the page" : null;
}"""


def find_browser() -> str | None:
    """The path of an installed Chromium or Chrome."""
    names = ["chromium", "chromium-browser", "google-chrome", "chrome", "msedge"]
    if chosen := os.environ.get("AFBOOK_BROWSER"):
        names = [chosen]
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def launch_browser() -> Iterator["Browser"]:
    """Start the installed browser without a window."""
    from playwright.sync_api import sync_playwright

    path = find_browser()
    if path is None:
        raise RuntimeError(NO_BROWSER)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=["--disable-gpu"])
        yield browser
        browser.close()


class _QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, format: str, *args: Any) -> None:
        pass


@contextmanager
def serve(folder: Path) -> Iterator[str]:
    """Serve a folder on loopback, and give its address."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(_QuietHandler, directory=folder)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


def visit(page: "Page", url: str) -> list[str]:
    """Load a page and typeset it. The list returned goes on collecting its errors."""
    faults: list[str] = []

    def is_outside(address: str) -> bool:
        return urlsplit(address).netloc != urlsplit(url).netloc

    def refuse(route: Any) -> None:
        faults.append(f"outside request: {route.request.url}")
        route.abort()

    def on_console(message: Any) -> None:
        if message.type == "error":
            faults.append(f"console error: {message.text} ({message.location['url']})")

    page.route(is_outside, refuse)
    page.on("console", on_console)
    page.on("pageerror", lambda error: faults.append(f"script error: {error}"))
    response = page.goto(url, timeout=120_000)
    if response and (size := len(response.body())) > MAX_PAGE_BYTES:
        faults.append(f"the page weighs {size / 1e6:.1f} MB: give its controls fewer frames")
    page.evaluate("async () => { await window.MathJax?.startup?.promise; }")
    page.evaluate("async () => { await document.fonts.ready; }")
    return faults


def unfold(page: "Page") -> None:
    """Open every dropdown and collapsed cell."""
    page.add_style_tag(content="* { transition: none !important; }")
    page.evaluate("""() => {
        document.querySelectorAll("article details").forEach(e => e.open = true);
        document.querySelectorAll(".toggle-hidden").forEach(
            e => e.classList.remove("toggle-hidden"));
    }""")


def content_faults(page: "Page") -> list[str]:
    """Bad maths, bad pictures, and anything that sticks out of a phone's screen."""
    unfold(page)
    faults = page.evaluate(_CONTENT_FAULTS)
    page.set_viewport_size({"width": PHONE_WIDTH, "height": 800})
    if culprit := page.evaluate(_OVERFLOW):
        faults.append(f"wider than {PHONE_WIDTH} px: {culprit}")
    return faults
