"""The catalogue's widget in JupyterLab, with real keys and clicks."""

import pytest

pytest.importorskip("playwright")
pytest.importorskip("jupyterlab")

from browser_support import CHROMIUM, eventually, opened_notebook, started_browser, started_server  # noqa: E402
from playwright.sync_api import expect  # noqa: E402


@pytest.mark.skipif(not CHROMIUM, reason="needs chromium")
def test_an_entry_is_found_and_taken_into_a_cell(tmp_path):
    with (
        started_server(tmp_path) as server,
        started_browser() as browser,
        opened_notebook(browser, server, "sigma", ["Catalogue[]"]) as lab,
    ):
        lab.run(0)
        rows = lab.page.locator(".sigma-entry")
        expect(rows).to_have_count(138)
        lab.page.get_by_label("Search the catalogue").press_sequentially("misprint")
        expect(rows).to_have_count(9)
        lab.page.get_by_label("Use fierz-19").click()
        eventually(lambda: "Declare[{A, B}, Form[3]]" in (lab.source(1) or ""))
        lab.run(1)
        eventually(lambda: any(output["data"]["text/plain"] == "True" for output in lab.outputs(1)))
