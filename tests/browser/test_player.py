"""The site's player, in a browser with no kernel and no network."""

import matplotlib as mpl
import pytest

from afbook import plots
from afbook.controls import Menu, Play, Slider, player
from afbook.controls.picture import Picture

expect = pytest.importorskip("playwright.sync_api").expect

MARKUP = '</script><b>"&'


def draw(ax, slope, kind, time):
    ax.plot([0, 1], [time, slope], "-" if kind == "line" else "o")
    ax.set_ylim(0, 4)
    return f"{slope} {kind} {time}" + "\nand a second line" * (time == 3)


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    """A page with two players, and a function that draws any frame afresh."""
    inputs = {
        "slope": Slider("Slope", [1, 1.5, 2, 3], 2, site=[1, 3]),
        "kind": Menu("Kind", ["line", MARKUP]),
        "time": Play("Time", range(4)),
    }
    with mpl.rc_context():
        picture = Picture(draw, f"A line. {MARKUP}", height=1.5)
        markup = player.page(picture, inputs)["text/html"]
        path = tmp_path_factory.mktemp("player") / "page.html"
        path.write_text(f'<!doctype html><meta charset="utf-8">{markup}{markup}', encoding="utf-8")
        yield path.as_uri(), picture


@pytest.fixture
def page(browser, book):
    with browser.new_context(viewport={"width": 390, "height": 800}, offline=True) as context:
        page, errors = context.new_page(), []
        page.on("pageerror", lambda error: errors.append(error))
        page.goto(book[0])
        yield page
        assert errors == []


@pytest.fixture
def shows(book):
    def shows(control, slope, kind, time):
        frame = book[1].frame({"slope": slope, "kind": kind, "time": time})
        expect(control.locator(".af-readout > :visible")).to_have_text(frame.text)
        assert control.locator("img").get_attribute("src") == plots.data_url(frame.png)

    return shows


def test_mouse_and_menu_choose_the_right_frame_of_their_own_player(page, shows):
    first, second = page.locator(".af-player").all()
    second.get_by_role("slider", name="Slope").click(position={"x": 2, "y": 15})
    shows(second, 1, "line", 0)
    second.get_by_role("combobox", name="Kind").select_option(index=1)
    shows(second, 1, MARKUP, 0)
    shows(first, 2, "line", 0)
    assert page.locator("b").count() == 0
    assert first.locator("img").get_attribute("alt") == f"A line. {MARKUP}"


def test_keyboard_alone(page, shows):
    control = page.locator(".af-player").first
    height = control.bounding_box()["height"]
    for key in ["Tab", "ArrowRight", "Tab", "ArrowDown", "Tab", "End"]:
        page.keyboard.press(key)
    shows(control, 3, MARKUP, 3)
    expect(control.get_by_role("slider", name="Slope")).to_have_attribute("aria-valuetext", "3")
    assert control.bounding_box()["height"] == height


def test_play_pauses_stops_at_the_end_and_starts_again(page, shows):
    page.clock.install(time=0)
    page.clock.pause_at(1000)
    control = page.locator(".af-player").first
    control.get_by_role("button", name="Play").click()
    control.get_by_role("button", name="Pause").click()
    page.clock.run_for(5000)
    shows(control, 2, "line", 1)
    control.get_by_role("button", name="Play").click()
    page.clock.run_for(5000)
    shows(control, 2, "line", 3)
    control.get_by_role("button", name="Play").click()
    shows(control, 2, "line", 0)


def test_it_fits_a_phone(page):
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    for field in page.locator("input, select, button").all():
        box = field.bounding_box()
        assert box["height"] >= 24 and box["width"] >= 48


def test_without_javascript_the_starting_picture_shows(browser, book, shows):
    with browser.new_context(java_script_enabled=False) as context:
        page = context.new_page()
        page.goto(book[0])
        control = page.locator(".af-player").first
        shows(control, 2, "line", 0)
        expect(control.locator("img")).to_be_visible()
        expect(control.get_by_role("slider", name="Slope")).to_be_disabled()
