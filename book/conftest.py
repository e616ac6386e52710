import pytest


@pytest.hookimpl(wrapper=True)
def pytest_runtest_setup():
    """nbval starts its kernels here. In this mode, controls also try the ends of their ranges."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("AFBOOK_BUILD", "test")
        return (yield)
