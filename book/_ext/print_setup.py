"""Make the PDF agree with the site: the same numbers, proofs as proofs, lettered appendices."""

import os
from pathlib import Path
from typing import Any

import matplotlib
from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx_proof.nodes import proof_node

APPENDIX = r"\appendix\renewcommand{\theequation}{\thechapter.\arabic{equation}}"


def add_code_font(app: Sphinx, config: Config) -> None:
    # Matplotlib ships a monospaced font that has the symbols which the cells print.
    fonts = Path(matplotlib.get_data_path(), "fonts/ttf").glob("DejaVuSansMono*.ttf")
    config.latex_additional_files = [*config.latex_additional_files, *map(str, fonts)]


def set_number_depth(app: Sphinx, depth: int) -> None:
    if app.builder.format == "latex":
        app.config.numfig_secnum_depth = depth


def keep_statements(app: Sphinx, doctree: nodes.document) -> None:
    # The body of a theorem or an exercise is a section, and on the first page those are dropped.
    if app.builder.format == "latex":
        for section in list(doctree.findall(nodes.section)):
            if isinstance(section.parent, nodes.Admonition):
                section.replace_self(nodes.container("", *section.children))


def start_appendices(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    for page in doctree.findall(addnodes.start_of_file):
        if page["docname"] in app.env.found_docs - app.env.toc_secnumbers.keys():
            page.insert(0, nodes.raw("", APPENDIX, format="latex"))
            return


def begin_proof(writer: Any, node: nodes.Element) -> None:
    node[:] = node[0].children  # out of the box, which has no title
    writer.body.append("\n\n")


def end_proof(writer: Any, node: nodes.Node) -> None:
    while not writer.body[-1].strip():
        writer.body.pop()
    writer.body.append("\\hspace*{\\fill}$\\blacksquare$\n\n")


def setup(app: Sphinx) -> dict[str, Any]:
    os.environ.setdefault("LATEXOPTS", "-interaction=nonstopmode -halt-on-error")
    app.connect("config-inited", add_code_font)
    # Theorems are numbered while reading, where depth 1 is a chapter. For TeX it is a part.
    app.connect("env-before-read-docs", lambda app, *_: set_number_depth(app, 1))
    app.connect("env-check-consistency", lambda app, *_: set_number_depth(app, 2))
    app.connect("doctree-read", keep_statements)
    app.connect("doctree-resolved", start_appendices)
    app.add_node(proof_node, override=True, latex=(begin_proof, end_proof))
    return {"parallel_read_safe": True}
