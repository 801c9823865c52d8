"""The picker in Firefox. Playwright cannot drive a stock Firefox, so this goes through Mozilla's Marionette."""

import shutil
import subprocess

import nbformat
import pytest
from browser_support import eventually, last_text, positions
from marionette_driver import By
from marionette_driver.keys import Keys
from marionette_driver.marionette import Marionette

FIREFOX = shutil.which("firefox-esr") or shutil.which("firefox")

pytestmark = pytest.mark.skipif(FIREFOX is None, reason="there is no firefox on PATH")


@pytest.fixture
def firefox(tmp_path):
    # With the port 0 it takes a free one, and writes that into its profile.
    (tmp_path / "user.js").write_text('user_pref("marionette.port", 0);')
    command = [FIREFOX, "--headless", "--marionette", "--no-remote", "--profile", tmp_path]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    try:
        file = tmp_path / "MarionetteActivePort"
        browser = Marionette(port=int(eventually(lambda: file.exists() and file.read_text())))
        browser.start_session()
        browser.set_window_rect(width=1200, height=1400)
        yield browser
        browser.delete_session()
    finally:
        process.kill()
        process.wait()


def test_ticking_undoing_typing_and_keeping(firefox, server):
    name = server.write("sigma", ["x = SB[e,f,g]**S[a,b,c]; t = Pick[x]"])

    def find(selector):
        return eventually(lambda: firefox.find_elements(By.CSS_SELECTOR, selector))[-1]

    def ask(script):
        return firefox.execute_script(f"const panel = window.jupyterapp?.shell.currentWidget; {script}", sandbox=None)

    def press(*keys, held=None):
        chain = firefox.actions.sequence("key", "keyboard")
        (
            chain.key_down(held).send_keys("".join(keys)).key_up(held) if held else chain.send_keys("".join(keys))
        ).perform()

    def source(number):
        return ask(f"return panel.content.widgets[{number}]?.model.sharedModel.getSource()")

    def term(position):
        return find(f"[aria-label^='Term {position}:'] ~ .sigma-math")

    firefox.navigate(f"{server.address}doc/workspaces/firefox/tree/{name}?token={server.token}")
    eventually(lambda: ask("return panel?.sessionContext?.session?.kernel?.status") == "idle")
    eventually(lambda: not firefox.find_elements(By.ID, "jupyterlab-splash"))
    find(".jp-CodeCell .cm-content").click()
    press(Keys.ENTER, held=Keys.CONTROL)
    term(34).click()
    firefox.actions.sequence("key", "keyboard").key_down(Keys.SHIFT).perform()
    firefox.actions.sequence("pointer", "mouse", {"pointerType": "mouse"}).click(term(31)).perform()
    firefox.actions.release()
    eventually(lambda: positions(source(0)) == ["{31;;34}"])
    press("z", held=Keys.CONTROL)
    eventually(lambda: "1 of 34 ticked" in find(".sigma-picker").text)
    press(Keys.TAB, "**SB[e,f,gx", Keys.BACK_SPACE, "]", Keys.ENTER)
    find("button[title^='Write the steps']").click()
    eventually(lambda: source(1) == "t**SB[e,f,g]")
    press(Keys.ENTER, held=Keys.CONTROL)
    eventually(lambda: ask("return panel.content.widgets[1].model.outputs.length"))
    press("s", held=Keys.CONTROL)
    eventually(lambda: not ask("return panel.context.model.dirty"))
    picked, kept = nbformat.read(server.folder / name, 4).cells
    assert (positions(picked.source), last_text(picked.outputs)) == (["{34}"], "-S[a,b,c,e,f,g]")
    assert last_text(kept.outputs) == "-210 SB[a,b,c]"
    ask("panel.sessionContext.shutdown()")
