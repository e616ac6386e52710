"""Execute the notebooks for a build.

MyST-NB's own cache runs them one by one, and does not notice a change to the package.
"""

import sys
from pathlib import Path
from typing import Any

import nbformat
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util import logging

sys.path.insert(0, str(Path(__file__).parents[1] / "_tools"))
import chapters
import execution

logger = logging.getLogger(__name__)
runs: dict[Path, execution.Run] = {}


def read_everything(app: Sphinx, env: BuildEnvironment, *_: Any) -> list[str]:
    # A page that is not read again would keep old outputs, and its warnings would go unseen.
    return sorted(env.found_docs)


def run_all(app: Sphinx, env: BuildEnvironment, docnames: list[str]) -> None:
    mode = "html" if app.builder.format == "html" else "pdf"

    def job(path: Path) -> execution.Run:
        try:
            result = execution.cached_run(path, mode, Path(app.outdir).parent)
        except (RuntimeError, TimeoutError, ValueError) as error:
            sys.exit(f"{path.name}: {error}")  # an exception would be buried in tracebacks
        logger.info(execution.summary(path, result))
        return result

    paths = [Path(env.doc2path(name)) for name in docnames]
    with_code = [p for p in paths if p.suffix == ".ipynb" and chapters.code_cells(chapters.read(p))]
    logger.info("running %d notebooks, except where the last run still holds", len(with_code))
    runs.update(execution.in_parallel(job, with_code))


def insert_outputs(app: Sphinx, docname: str, source: list[str]) -> None:
    if result := runs.get(Path(app.env.doc2path(docname))):
        notebook = nbformat.reads(source[0], as_version=4)
        source[0] = nbformat.writes(execution.with_outputs(notebook, result))


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("env-get-outdated", read_everything)
    app.connect("env-before-read-docs", run_all)
    app.connect("source-read", insert_outputs)
    return {"parallel_read_safe": True}
