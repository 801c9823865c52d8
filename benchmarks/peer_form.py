"""A row of the ladder in FORM, with the join in join.frm, which is tuned as an expert would tune it."""

import re
import shutil
import tempfile
from pathlib import Path

from common import HERE, run_process

CANONICAL = "Sum u1,u2,u3;\n.sort\nRenumber 0;\n.sort\nRenumber 1;\n.sort\n"
SHORTEST_TIMED = 200  # milliseconds: FORM's timer is too coarse for less, so a quicker row is repeated


def is_available():
    return shutil.which("form") is not None


def body(text):
    if text.startswith("X"):
        step = "Multiply H(u1,u2,u3);\n#call join(u1,u2,u3)\n" + CANONICAL
        return "Local F = H(u1,u2,u3)*G(u1,u2,u3);\nSum u1,u2,u3;\n.sort\n" + step * text.count("**")
    factors = [",".join(f"u{i}" for i in f.split(",")) for f in re.findall(r"G\[(.*?)\]", text)]
    if text.startswith("Tr"):
        return f"Local F = g_(1,{','.join(factors)});\nTracen,1;\n.sort\n"
    join = "join" if any("," in f for f in factors) else "joinone"
    return f"Local F = G({factors[0]});\n" + "".join(f"#call {join}({f})\n" for f in factors[1:])


def run(text, setup, timeout, repeats=1):
    """CPU seconds without start-up or printing, peak MB, and the result in our notation. None if out of time."""
    program = (
        f'#-\n#define DIM "{"D" if "Clear[Ten]" in setup else 10}"\n#include {HERE / "join.frm"}\n.global\n'
        f'#reset timer\n#do rep = 1,{repeats}\n{body(text)}#enddo\n#write "CPU `TIMER_\'"\nPrint +s;\n.end\n'
    )
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "row.frm").write_text(program)
        output, memory = run_process(["form", "-q", "row.frm"], timeout, folder)
    if output is None:
        return None
    milliseconds, result = re.search(r"CPU (\d+).*F =(.*);", output, re.S).groups()
    if int(milliseconds) < SHORTEST_TIMED and repeats == 1:
        seconds = run(text, setup, timeout, SHORTEST_TIMED // max(int(milliseconds), 1) + 1)[0]
    else:
        seconds = int(milliseconds) / 1000 / repeats
    return seconds, memory, translated(result, text.startswith("Tr"))


def translated(result, is_trace):
    text = re.sub(r"\s", "", result).replace("d_(", "Eta(").replace("_?", "")
    text = re.sub(r"\bu(?=\w)", "", re.sub(r"\bD\b", "Ten", text)).replace("(", "[").replace(")", "]")
    text = re.sub(r"\bG\b(?!\[)", "G[]", text).lstrip("+")
    return f"({text}) SpinorDimension/4" if is_trace else text
