"""Figures show the solution's own numbers, and reach each kind of reader."""

import io
import os
import subprocess
import sys

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pytest
from PIL import Image

import afbook as af
from afbook import plots


@pytest.fixture(autouse=True)
def clean():
    with mpl.rc_context():
        yield
    plt.close("all")


@pytest.fixture(scope="module")
def sod():
    return af.solve(af.benchmark("sod"), 80)


def test_averages_points_and_reference_are_the_named_variable(sod):
    [ax] = sod.plot("pressure").axes
    averages, points, exact = ax.lines
    np.testing.assert_array_equal(averages.get_data(), [sod.centers, sod.variable("pressure")])
    np.testing.assert_array_equal(points.get_data(), [sod.edges, sod.variable("pressure", True)])
    assert np.interp(0.7, *exact.get_data()) == pytest.approx(0.30313, abs=1e-5)  # Toro's p*
    assert averages.get_color() == plots.UPDATE_COLORS[sod.scheme.update]
    assert ax.get_ylabel() == "pressure"


def test_conserved_variables_have_a_reference_too(sod):
    exact = sod.plot("energy").axes[0].lines[-1]
    assert exact.get_ydata()[[0, -1]] == pytest.approx([2.5, 0.25])


def test_a_coarse_mesh_is_drawn_as_steps_and_a_missing_reference_is_left_out():
    problem = af.Problem(af.Burgers(), (0, 1), lambda x: x, 0, name="$ <&>")
    figure = af.solve(problem, [0, 0.2, 1]).plot(points=False)
    [steps] = figure.axes[0].lines
    np.testing.assert_allclose(steps.get_data(), [[0, 0.2, 0.2, 1], [0.1, 0.1, 0.6, 0.6]])
    assert "reference" not in figure.alt


def test_plotting_leaves_the_users_style_and_figures_alone(sod):
    before = mpl.rcParams["axes.spines.top"]
    figure, ax = plt.subplots()
    assert sod.plot(ax=ax) is figure
    with pytest.raises(ValueError, match="density"):
        sod.plot("entropy")
    assert len(plt.get_fignums()) == 1
    assert len(sod.plot().axes) == 3
    assert mpl.rcParams["axes.spines.top"] == before


def test_zoom_fits_the_data_in_its_window():
    _, ax = plots.subplots()
    ax.plot([0, 1, 2, 3], [100, 1, 2, -100], color="red")
    ax.axhline(50)
    window = plots.zoom(ax, (0.5, 2.5))
    assert window.get_ylim() == pytest.approx((0.92, 2.08))
    assert [line.get_color() for line in window.lines] == ["red"]
    with pytest.raises(ValueError, match="nothing is drawn"):
        plots.zoom(ax, (7, 8))


@pytest.mark.parametrize("mode", ["live", "html", "pdf"])
def test_show(mode, sod, monkeypatch):
    shown = []
    monkeypatch.setenv("AFBOOK_BUILD", mode)
    monkeypatch.setattr(plots, "publish", lambda *output: shown.append(output))
    with pytest.raises(ValueError, match="alt"):
        plots.show(figure := sod.plot(), "")
    plots.show(figure, 'A "shock" <here>.')
    [(text, forms)] = shown
    assert text == "[Run this cell to see the figure.]" and plt.get_fignums() == []
    if mode == "pdf":
        assert list(forms) == ["image/png"]
    else:
        assert 'alt="A &quot;shock&quot; &lt;here&gt;."' in forms["text/html"]
        assert len(forms["text/html"]) < 80_000


@pytest.mark.parametrize("size", [(7.2, 3.2), (4.35, 2.01), (5.333, 1.777)])
def test_pictures_are_opaque_white_and_keep_their_colors(size):
    figure, ax = plots.subplots(figsize=size)
    ax.set_facecolor(plots.UPDATE_COLORS["llf"])
    image = Image.open(io.BytesIO(plots.render(figure, 200))).convert("RGBA")
    assert image.getpixel((0, 0)) == (255, 255, 255, 255)
    middle = image.getpixel((image.width // 2, image.height // 2))
    assert middle == pytest.approx((0x00, 0x72, 0xB2, 255), abs=3)


def test_a_script_with_no_display_saves_a_plot(tmp_path):
    script = "import afbook as af; af.solve(af.benchmark('sod'), 20).plot().savefig('sod.png')"
    environment = {k: v for k, v in os.environ.items() if k not in ("DISPLAY", "MPLBACKEND")}
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, env=environment, check=True)
    assert Image.open(tmp_path / "sod.png").width == 720


@pytest.mark.parametrize("pale", [225, 240, 250])
def test_a_pale_area_and_the_white_beside_it_keep_their_colours(pale):
    rgba = np.full((10, 20, 4), 255, np.uint8)
    rgba[:, :15, :3] = pale
    decoded = np.array(Image.open(io.BytesIO(plots.encode(rgba))).convert("RGB"))
    assert np.array_equal(decoded, rgba[..., :3])
