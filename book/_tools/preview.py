"""Build one page as it will look on the site, check it in a browser, and take screenshots."""

import argparse
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import TYPE_CHECKING

import chapters
import nbformat
import pages
import yaml

if TYPE_CHECKING:
    from playwright.sync_api import Page

SCREENSHOT_HEIGHT = 1800
MARKER = ".preview"  # marks a copy of the book that may be deleted


def outline(name: str) -> str:
    """A stand-in for another page: its headings, so that numbers and links come out right."""
    notebook, markdown = chapters.ROOT / f"{name}.ipynb", chapters.ROOT / f"{name}.md"
    if notebook.exists():
        text = chapters.prose(chapters.read(notebook).cells)
    elif markdown.exists():
        text = markdown.read_text(encoding="utf-8")
    else:
        return f"# {Path(name).name}\n"
    text = re.sub(r"^(`{3,}).*?^\1 *$", "", text, flags=re.M | re.S)
    lines = re.findall(r"^(?:#{1,3} .*|\([\w:-]+\)=)$", text, flags=re.M)
    return "\n\n".join(lines) + "\n"


def build(path: Path, folder: Path, builder: str) -> bool:
    """Build a copy of the book in which every other page is only an outline."""
    toc = yaml.safe_load((chapters.ROOT / "_toc.yml").read_text(encoding="utf-8"))
    names = [toc["root"], *(entry["file"] for part in toc["parts"] for entry in part["chapters"])]
    if f"book/{path.stem}" not in names:
        raise ValueError(f"add book/{path.stem} to _toc.yml first")
    source = folder / "source"
    if source.exists() and not (source / MARKER).exists():
        raise ValueError(f"{source} is in the way: choose another --output")
    shutil.rmtree(source, ignore_errors=True)
    (folder / f"_build/html/book/{path.stem}.html").unlink(missing_ok=True)
    source.mkdir(parents=True)
    (source / MARKER).touch()
    ignored = shutil.ignore_patterns("*.ipynb", "*.md", "__pycache__")
    shutil.copytree(chapters.BOOK, source / "book", ignore=ignored)
    for name in ("_config.yml", "_toc.yml"):
        shutil.copy(chapters.ROOT / name, source)
    shutil.copy(path, source / "book")
    for name in names:
        if name == f"book/{path.stem}":
            continue
        if (chapters.ROOT / f"{name}.md").exists():
            (source / f"{name}.md").write_text(outline(name), encoding="utf-8")
        else:
            _write_notebook(source / f"{name}.ipynb", outline(name))
    command = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()", "build"]
    options = ["--path-output", str(folder), "--builder", builder, "-W", "--keep-going", "-q"]
    result = subprocess.run([*command, str(source), *options], stdout=subprocess.DEVNULL)
    return result.returncode == 0


def _write_notebook(path: Path, text: str) -> None:
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell(text)])
    path.write_text(nbformat.writes(notebook), encoding="utf-8")


def screenshots(page: "Page", stem: Path, width: int) -> None:
    """Photograph the whole page, in pieces small enough to read."""
    page.set_viewport_size({"width": width, "height": SCREENSHOT_HEIGHT})
    page.add_style_tag(content="html { scroll-behavior: auto !important; }")
    page.add_style_tag(content="#pst-back-to-top { display: none !important; }")
    step = SCREENSHOT_HEIGHT - 100  # the header covers the top of each piece
    height = page.evaluate("document.documentElement.scrollHeight")
    for number, top in enumerate(range(0, height - 100, step), start=1):
        page.evaluate("top => window.scrollTo(0, top)", top)
        print(target := f"{stem}-{number:02}.png")
        page.screenshot(path=target)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("chapter", help="a number, a name or a path")
    parser.add_argument("--output", type=Path, help="default: _build/preview/NAME")
    parser.add_argument("--phone", action="store_true", help="at a phone's width")
    parser.add_argument("--dark", action="store_true", help="in the dark theme")
    parser.add_argument("--folded", action="store_true", help="leave the dropdowns closed")
    parser.add_argument("--pdf", action="store_true", help="build the PDF instead")
    arguments = parser.parse_args()
    try:
        path = chapters.find(arguments.chapter)
        folder = (arguments.output or chapters.ROOT / "_build/preview" / path.stem).resolve()
        built = build(path, folder, "pdflatex" if arguments.pdf else "html")
    except ValueError as error:
        parser.error(str(error))
    site, address = folder / "_build/html", f"book/{path.stem}.html"
    if arguments.pdf:
        print(folder / "_build/latex" / ("afbook.pdf" if built else "afbook.log"))
        return int(not built)
    if not (site / address).exists():
        return 1
    print(site / address)
    if pages.find_browser() is None:
        print(pages.NO_BROWSER)
        return int(not built)

    theme = "dark" if arguments.dark else "light"
    view = f"{theme}-{'phone' if arguments.phone else 'wide'}"
    for old in folder.glob(f"{view}-*.png"):
        old.unlink()
    with pages.serve(site) as root, pages.launch_browser() as browser:
        page = browser.new_page(color_scheme="dark" if arguments.dark else "light")
        faults = pages.visit(page, f"{root}/{address}")
        if not arguments.folded:
            pages.unfold(page)
        screenshots(page, folder / view, pages.PHONE_WIDTH if arguments.phone else 1100)
        faults += pages.content_faults(page)
    for fault in faults:
        print(f"{path.name}: {fault}", file=sys.stderr)
    return int(bool(faults) or not built)


if __name__ == "__main__":
    sys.exit(main())
