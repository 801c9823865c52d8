"""`sigma-nb run`, and how the command ends."""

import io
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from dialogue import table

from sigma_nb import Session, __version__
from sigma_nb.runtime import progress
from sigma_nb.runtime.store import FILE_NAME

SIGMA_NB = [sys.executable, "-m", "sigma_nb"]
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and devices")


def test_the_worksheet_gives_one_line_for_each_result(command):
    rows = table("paper-worksheet")
    Path("sheet.m").write_text("\n".join(row["input"] for row in rows), encoding="utf-8")
    status, lines, _ = command("run", "sheet.m")
    outputs = [row["output"] for row in rows if row["output"]]
    assert status == 0 and len(lines) == len(outputs)
    for number, (line, output) in enumerate(zip(lines, outputs)):
        assert Session(cache=False).run(f"{'Clear[Ten]' * (not number)}\n{line} == {output}")


def test_results_go_to_stdout_and_notes_to_stderr(command):
    status, lines, err = command("run", "-", stdin="x = 2;\nG[a]**G[a] == 5 x\nClear[x]\nSteps[G[a]**G[b]**G[a]]")
    assert (status, len(lines), lines[0]) == (0, 2, "True")
    assert err.startswith("note: True by normal form")


def test_latex_is_one_line_however_long(command):
    status, lines, _ = command("run", "--latex", "-", stdin="S[a,b]**S[a,b,c]\nSB[e,f,g]**S[a,b,c]")
    assert (status, len(lines), lines[0]) == (0, 2, r"-72\,\sigma_{c}")
    assert lines[1].startswith(r"\begin{aligned}") and lines[1].count(r"\sigma") == 28


def test_an_error_stops_the_file_and_names_its_place(command):
    Path("bad.m").write_text("1 + 1\nS[a]**S[b]\n3")
    status, lines, err = command("run", "bad.m")
    assert (status, lines) == (1, ["2"])
    assert err.startswith("error: bad.m, line 2, column 7: ") and err.endswith("  S[a]**S[b]\n        ^\n")


@pytest.mark.parametrize(
    ("text", "last"),
    [
        ("(* a comment *)\n\n10\nClear[x]\n20; 30\n(40 +\n 1)\n{Out[1], %3, %4}", "{10, 30, 41}"),
        ("In[7]:= 10\nIn[12]:= 20\n30\n{%7, %12, %13}", "{10, 20, 30}"),
    ],
)
def test_out_counts_inputs(command, text, last):
    assert command("run", "-", stdin=text)[1][-1] == last


def test_a_limit_that_is_met_only_in_printing(command):
    text = "1\nx = G[a,b,c]**G[d,e,f];\nx"
    status, lines, err = command("run", "-", "--limit", "terms=10", stdin=text)
    assert (status, lines) == (1, ["1"]) and err.startswith("error: line 3, column 1: ") and "--limit terms=N" in err
    assert command("run", "-", "--limit", "terms=1,000", "--limit", "nesting=9", stdin=text)[0] == 0


@pytest.mark.parametrize(
    "arguments",
    [["--limit", "term=5"], ["--limit", "terms"], ["--limit", "terms=1,5"], ["--workers", "0"], ["--scheduler", "4"]],
)
def test_a_bad_option_is_refused(command, arguments):
    status, lines, err = command("run", "-", *arguments, stdin="1")
    assert (status, lines) == (2, []) and f"argument {arguments[0]}" in err


def test_files_that_cannot_be_read(command):
    Path("latin.m").write_bytes(b"1\n\xe9")
    for name, cause in [("missing.m", "cannot read missing.m"), (".", "cannot read"), ("latin.m", "UTF-8")]:
        status, lines, err = command("run", name)
        assert (status, lines) == (1, []) and cause in err and err.count("\n") == 1


def test_a_file_from_windows(command):
    Path("windows.m").write_bytes("S[a][α,β] SB[a][β,γ]\r\n%1 == −10 Delta[α,γ]\r\n".encode("utf-16"))
    assert command("run", "windows.m")[:2] == (0, ["-10 Delta[α,γ]", "True"])


def test_the_cache_is_used_unless_refused_and_its_damage_is_one_warning(command):
    assert command("run", "-", "--no-cache", stdin="G[a]**G[a]") == (0, ["10"], "") and not Path("cache").exists()
    Path("cache").mkdir()
    Path("cache", FILE_NAME).write_text("garbage" * 100)
    status, lines, err = command("run", "-", stdin="G[a]**G[a]\nG[a,b]**G[a,b]")
    assert (status, lines) == (0, ["10", "-90"]) and err.startswith("warning: the cache") and err.count("\n") == 1


def test_a_fault_of_ours_has_no_traceback(command, monkeypatch):
    monkeypatch.setattr(Session, "execute", lambda *_: {}["key"])
    status, _, err = command("run", "-", stdin="1")
    assert status == 1 and err.startswith("error: a fault in sigma_nb itself (KeyError") and err.count("\n") == 1


def test_version_and_prompt(command, monkeypatch):
    assert command("--version") == (0, [f"sigma-nb {__version__}"], "")
    monkeypatch.setattr("sigma_nb.jupyter.terminal.main", lambda: print("prompt"))
    assert command() == (0, ["prompt"], "")


@pytest.mark.parametrize(("is_terminal", "quiet", "is_drawn"), [(True, 0, True), (True, 999, False), (False, 0, False)])
def test_the_bar_needs_a_terminal_and_slow_work(command, monkeypatch, is_terminal, quiet, is_drawn):
    stderr = io.StringIO()
    stderr.isatty = lambda: is_terminal
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stderr", stderr)
        patch.setattr(progress, "_QUIET_SECONDS", quiet)
        assert command("run", "-", stdin="G[a] + 2 G[a]")[:2] == (0, ["3 G[a]"])
    drawn = stderr.getvalue()
    assert ("%|" in drawn and drawn.endswith("\r")) if is_drawn else not drawn


def test_output_is_utf8_in_any_locale():
    environment = {**os.environ, "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    text = "Delta[α,β]\nλ[a]".encode()
    done = subprocess.run([*SIGMA_NB, "run", "-"], input=text, capture_output=True, env=environment)
    assert (done.returncode, done.stdout.decode().strip()) == (1, "Delta[α,β]")
    assert done.stderr.startswith(b"error: line 2") and b"Traceback" not in done.stderr


@posix
def test_a_closed_pipe_ends_quietly():
    with subprocess.Popen([*SIGMA_NB, "run", "-"], stdin=-1, stdout=-1, stderr=-1) as process:
        process.stdout.close()
        process.stdin.write(b"1\n2")
        process.stdin.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_full_disk_is_an_error():
    with open("/dev/full", "w") as full:
        done = subprocess.run([*SIGMA_NB, "run", "-"], input=b"1", stdout=full, stderr=-1)
    assert done.returncode == 1 and done.stderr.startswith(b"error: ") and done.stderr.count(b"\n") == 1


@posix
@pytest.mark.parametrize("options", [[], ["--workers", "2"]])
def test_ctrl_c(options):
    doubling = "".join(f"f{n + 1} := f{n} + f{n};" for n in range(40))
    settings = {"start_new_session": True, "preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
    with subprocess.Popen([*SIGMA_NB, "run", "-", *options], stdin=-1, stdout=-1, stderr=-1, **settings) as process:
        try:
            process.stdin.write(f"{doubling}\n1\nf40".encode())
            process.stdin.close()
            assert process.stdout.readline() == b"1\n"
            os.killpg(process.pid, signal.SIGINT)  # as a terminal does
            assert (process.wait(120), process.stderr.read()) == (130, b"error: interrupted\n")
        finally:
            process.kill()
