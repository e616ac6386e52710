"""A control with a kernel behind it: ipywidgets that redraw the picture."""

import traceback
from collections.abc import Callable
from html import escape
from typing import Any

import ipywidgets as widgets

from afbook.controls.inputs import Input, Menu, Play
from afbook.controls.picture import Picture


class Live:
    """The widgets of one control.

    The picture is redrawn inside the widget's own message. The browser holds back further changes
    until that is answered and then sends only the latest, so no queue can build up.

    `adapt(fields)`, if given, may alter the other fields before each redraw.
    """

    def __init__(
        self,
        picture: Picture,
        inputs: dict[str, Input],
        adapt: Callable[[dict[str, Any]], None] | None = None,
    ) -> None:
        self.picture, self.adapt, self._adapting = picture, adapt, False
        self.fields = {name: _field(item) for name, item in inputs.items()}
        self.inputs = inputs
        if adapt:
            adapt(self.fields)
        frame = picture.frame(self.values())  # an exception here fails the cell, as it should
        width = f"{100 * picture.figure.get_figwidth():.0f}px"
        self.image = widgets.Image(value=frame.png, format="png")
        self.image.layout = {"width": "100%", "margin": "0"}
        # The read-out's height is fixed, with room to report a breakdown; more than that scrolls.
        lines = sum(1 + len(line) // 100 for line in frame.text.splitlines()) + 2
        self.readout = widgets.HTML(_markup(frame.text))
        self.readout.layout = {"height": f"{18 * lines}px", "overflow": "auto"}
        rows = [_row(inputs[name], field) for name, field in self.fields.items()]
        panel = widgets.HBox(rows, layout={"flex_flow": "row wrap"})
        alt = widgets.HTML(f'<span role="img" aria-label="{escape(picture.alt)}"></span>')
        alt.layout = {"height": "0", "margin": "0", "overflow": "hidden"}  # Image has no alt text
        parts = [panel, self.image, alt, self.readout]
        self.box = widgets.VBox(parts, layout={"max_width": width})
        for field in self.fields.values():
            field.observe(self._redraw, "value")

    def values(self) -> dict[str, Any]:
        return {name: self.inputs[name].values[f.value] for name, f in self.fields.items()}

    def forms(self) -> dict[str, Any]:
        view = "application/vnd.jupyter.widget-view+json"
        return {view: self.box._repr_mimebundle_()[view]}

    def _redraw(self, _change: Any) -> None:
        if self._adapting:
            return
        try:
            self._adapting = True
            if self.adapt:
                self.adapt(self.fields)
            self.image.value, text = self.picture.frame(self.values())
            self.readout.value = _markup(text)
        except (Exception, KeyboardInterrupt) as error:  # ipywidgets would hide it in a log
            summary = f"{type(error).__name__}: {error}\nThe picture is of an earlier setting."
            self.readout.value = _markup(f"{summary}\n{traceback.format_exc()}", failed=True)
        finally:
            self._adapting = False


def _field(item: Input) -> Any:
    """A widget whose value is an index into `item.values`."""
    kind = widgets.Dropdown if isinstance(item, Menu) else widgets.SelectionSlider
    return kind(
        options=[(text, index) for index, text in enumerate(item.texts)],
        value=item.start,
        description=item.label,
        style={"description_width": "initial"},
        layout={"width": "auto", "flex": "1 1 auto", "min_width": "0"},
    )


def _row(item: Input, field: Any) -> Any:
    """Two to a line, unless a long label or the play buttons would squeeze the slider."""
    children = [field]
    wide = isinstance(item, Play) or len(item.label) > (24 if isinstance(item, Menu) else 16)
    if isinstance(item, Play):
        play = widgets.Play(item.start, max=len(item.values) - 1, interval=250, show_repeat=False)
        play.layout.flex = "none"
        widgets.jslink((play, "value"), (field, "index"))
        children.append(play)
    return widgets.HBox(
        children, layout={"flex": f"1 1 {600 if wide else 340}px", "margin": "0 8px 0 0"}
    )


def _markup(text: str, failed: bool = False) -> str:
    color = "var(--jp-error-color1, #c00)" if failed else "inherit"
    return (
        '<div class="af-readout tex2jax_ignore mathjax_ignore" '
        f'style="white-space:pre-wrap;font:12px/18px monospace;color:{color}">{escape(text)}</div>'
    )
