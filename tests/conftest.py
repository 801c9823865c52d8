import io
import os
import sys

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


@pytest.fixture
def command(capsys, monkeypatch, tmp_path):
    """Runs `sigma-nb` in this process. Gives the status, the lines of stdout and the text of stderr."""
    from sigma_nb.cli import main

    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SIGMA_NB_CACHE", str(tmp_path / "cache"))

    def run(*arguments, stdin=""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin.encode())))
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as end:
            status = end.code
        out, err = capsys.readouterr()
        return status, out.splitlines(), err

    return run


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """A Jupyter server with JupyterLab, Notebook 7 and Voilà."""
    from browser_support import started_server

    with started_server(tmp_path_factory.mktemp("lab")) as started:
        yield started


@pytest.fixture(scope="module")
def site(request):
    """Chromium and the server. Playwright keeps an event loop running, so it must not outlive its module."""
    from browser_support import CHROMIUM, started_browser

    if CHROMIUM is None:
        pytest.skip("there is no chromium on PATH")
    with started_browser() as browser:
        yield browser, request.getfixturevalue("server")
