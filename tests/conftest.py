import os

import pages
import pytest


@pytest.fixture(scope="session")
def browser():
    """A headless Playwright browser. Without one the test skips, but under CI it fails."""
    give_up = pytest.fail if os.environ.get("CI") else pytest.skip
    try:
        import playwright  # noqa: F401
    except ImportError:
        give_up("no Playwright: pip install -r .ci/requirements.txt")
    if pages.find_browser() is None:
        give_up(pages.NO_BROWSER)
    with pages.launch_browser() as browser:
        yield browser
