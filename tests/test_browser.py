"""The picker in a real JupyterLab."""

import re

import pytest
from browser_support import CHROMIUM, eventually, opened_notebook, started_browser, started_server
from jupyter_support import ENDLESS
from playwright.sync_api import expect

pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="there is no chromium on PATH")

PRODUCT = "x = SB[e,f,g]**S[a,b,c]"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with started_server(tmp_path_factory.mktemp("lab")) as server, started_browser() as browser:
        yield browser, server


@pytest.fixture(scope="module")
def shared_lab(site):
    with opened_notebook(*site, "sigma", ["", ""]) as lab:
        yield lab


@pytest.fixture
def lab(shared_lab):
    """A notebook whose first cell shows the picker of `t = Pick[x]`."""
    show(shared_lab, f"%sigma_reset\n{PRODUCT};\nt = Pick[x]")
    return shared_lab


def show(lab, text):
    lab.command("notebook:clear-all-cell-outputs")
    expect(lab.pickers).to_have_count(0)
    lab.set_source(0, text)
    lab.run(0)
    expect(lab.pickers).to_have_count(1)


def term(scope, position):
    return scope.get_by_role("checkbox", name=f"Term {position}:")


def press(scope, name):
    scope.get_by_role("button", name=name, exact=True).click()


def wait_for_ticks(lab, positions, cell=0):
    eventually(lambda: lab.source(cell).endswith(f", {positions}]"))


def apply(panel, text):
    panel.get_by_label("Next step").fill(text)
    panel.get_by_label("Next step").press("Enter")


@pytest.mark.parametrize("kernel", ["python3", "sigma"])
def test_a_click_is_reproduced_by_restart_and_run_all(site, kernel):
    first, header = ("", "") if kernel == "sigma" else ("%load_ext sigma_nb", "%%sigma\n")
    cells = [first, *(header + text for text in (PRODUCT, "t = Pick[x]", "t**SB[e,f,g]"))]
    with opened_notebook(*site, kernel, cells) as lab:
        for number in range(4):
            lab.run(number)
        assert "nothing is ticked" in lab.outputs(3)[0]["evalue"]
        lab.pickers.get_by_role("group", name="Rank 6").locator("math").click()
        wait_for_ticks(lab, "{34}", cell=2)
        lab.run(3)
        assert lab.result(3) == "-210 SB[a,b,c]"

        eventually(lambda: lab.result(2) == "-S[a,b,c,e,f,g]")
        saved = lab.saved().cells[2]
        assert saved.source == header + "t = Pick[x, {34}]"
        assert r"-\sigma_{abcefg}" in saved.outputs[-1].data["text/latex"]

        lab.restart_and_run_all()
        eventually(lambda: lab.result(3) == "-210 SB[a,b,c]")
        expect(term(lab.pickers, 34)).to_be_checked()
        expect(lab.cells.nth(3).locator("mjx-container")).to_be_visible()
        expect(lab.page.locator("mjx-merror")).to_have_count(0)


def test_the_mouse_ticks_ranges_ranks_and_what_the_filters_leave(lab):
    picker = lab.pickers
    term(picker, 3).click()
    term(picker, 9).click(modifiers=["Shift"])
    wait_for_ticks(lab, "{3;;9}")
    picker.get_by_role("checkbox", name="Rank 4").click()
    wait_for_ticks(lab, "{3;;9, 25;;33}")
    press(picker, "Invert")
    wait_for_ticks(lab, "{1, 2, 10;;24, 34}")
    press(picker, "None")
    picker.get_by_label("Filter by rank").select_option("Rank 4")
    picker.get_by_label("Filter by an index").select_option("a")
    expect(picker).to_contain_text("0 of 34 ticked, 6 shown")
    press(picker, "All")
    wait_for_ticks(lab, "{25;;30}")


def test_the_keyboard_ticks_and_turns_pages(lab):
    show(lab, "Pick[G[a,b,c,d,e]**G[f,g,h,i,j]]")
    count = lab.cells.count()
    lab.pickers.get_by_role("button", name="Next page").focus()
    for key in ["Tab", "ArrowDown", "ArrowDown", "Space", "Shift+ArrowDown", "b", "PageDown"]:
        lab.page.keyboard.press(key)
    expect(term(lab.pickers, 61)).to_be_visible()
    for key in ["End", "Space"]:
        lab.page.keyboard.press(key)
    wait_for_ticks(lab, "{2, 3, 120}")
    assert lab.cells.count() == count


def test_steps_are_applied_picked_from_copied_and_kept(lab):
    first, second, third = (lab.pickers.locator(".sigma-panel").nth(level) for level in range(3))
    term(first, 34).click()
    apply(first, "**SB[e,f,h]")
    term(second, 5).click()
    apply(second, "**S[g,h]")
    press(third, "Copy InputForm")
    expect(third).to_contain_text("Copied.")
    copied = lab.page.evaluate("navigator.clipboard.readText()")
    press(third, "Keep")
    eventually(lambda: lab.source(1) == "Pick[t**SB[e,f,h], {5}]**S[g,h]")
    lab.run(1)
    assert lab.result(1) == copied
    press(first, "Copy LaTeX")
    expect(first).to_contain_text("Copied.")
    assert lab.page.evaluate("navigator.clipboard.readText()") == r"-\sigma_{abcefg}"
    term(first, 1).click()
    expect(third).to_contain_text("The ticks above have changed")


def test_mistakes_are_shown_in_place_and_the_ticks_stay(lab):
    picker = lab.pickers
    apply(picker, "**SB[e,f,g]")
    expect(picker).to_contain_text("nothing is ticked")
    term(picker, 34).click()
    apply(picker, "**SB[e,f]")
    expect(picker.locator(".sigma-problem")).to_contain_text(re.compile(r"column \d+: .*SB.*\^", re.DOTALL))
    wait_for_ticks(lab, "{34}")
    lab.set_source(1, "x = 2 x;")
    lab.run(1)
    expect(picker).to_contain_text("x has changed since this cell ran")
    lab.set_source(0, "t = Pick[y]")
    term(picker, 1).click()
    expect(picker).to_contain_text("cannot be written into it. They stand for t = Pick[x, {1, 34}]")
    assert lab.source(0) == "t = Pick[y]"


def test_a_long_step_can_be_stopped(lab):
    lab.set_source(1, f"%%python\n{ENDLESS}")
    lab.run(1)
    term(lab.pickers, 34).click()
    apply(lab.pickers, "% Endless[]")
    expect(lab.pickers).to_contain_text("counting")
    press(lab.pickers, "Stop")
    expect(lab.pickers).to_contain_text("Stopped.")


def test_what_users_type_stays_text(lab):
    markup = "<img src=x><b>bold</b>"
    show(lab, "Declare[script, Vector]; Pick[script[img] S[$1[6]] + S[img]**S[$1[6],b] script[b], {1}]")
    lab.pickers.get_by_label("Filter by tensor").select_option("script")
    expect(term(lab.pickers, 1)).to_have_accessible_name(re.compile(r"script\["))
    apply(lab.pickers, f"**{markup}")
    expect(lab.pickers.locator(".sigma-problem")).to_contain_text(markup)
    apply(lab.pickers, f'{{%, "{markup}"}}')
    expect(lab.pickers.locator(".sigma-sum").last).to_contain_text(markup)
    expect(lab.pickers.locator("img, b, script")).to_have_count(0)
