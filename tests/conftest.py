import os

import pytest


@pytest.fixture(autouse=True, scope="session")
def cache_of_the_run(tmp_path_factory):
    """Keeps fixtures that outlive one test out of the user's cache."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SIGMA_NB_CACHE", os.fspath(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session", params=["python3", "sigma"])
def running_kernel(request, tmp_path_factory):
    from jupyter_support import started_kernel

    with started_kernel(request.param, tmp_path_factory.mktemp("kernel")) as kernel:
        yield kernel


@pytest.fixture
def kernel(running_kernel):
    """A real kernel of each kind, with no sigma names."""
    running_kernel.cell("%sigma_reset")
    return running_kernel
