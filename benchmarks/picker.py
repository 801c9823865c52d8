"""Times the term picker on 135,135 terms, from a request to a real kernel until it has read the new text back.

Run as `python benchmarks/picker.py`. The browser's own drawing is not included.
"""

from __future__ import annotations

import os
import time
from statistics import median
from typing import Any

from jupyter_client.manager import run_kernel

TRACE = f"Tr[{'**'.join(f'G[{index}]' for index in 'abcdefghijklmn')}]"
CELL = "t = Pick[x]"
WIDGET = "application/vnd.jupyter.widget-view+json"
REPEATS = 20


def ask(client: Any, kind: str, content: dict[str, Any]) -> tuple[float, list[dict[str, Any]]]:
    """The milliseconds until the kernel is idle again, and what it published."""
    request, published = client.session.msg(kind, content), []
    start = time.perf_counter()
    client.shell_channel.send(request)
    while True:
        message = client.get_iopub_msg(timeout=60)
        if message["msg_type"] == "error":
            raise SystemExit(message["content"]["evalue"])
        if message["parent_header"].get("msg_id") == request["msg_id"]:
            if message["content"].get("execution_state") == "idle":
                return 1000 * (time.perf_counter() - start), published
            published.append(message["content"])


def act(client: Any, model: str, message: dict[str, Any], cell: str) -> tuple[float, str]:
    """As JupyterLab sends it. Gives the milliseconds, and the cell's new text."""
    content = message | {"cell": cell, "sets_outputs": True}
    elapsed, published = ask(client, "comm_msg", {"comm_id": model, "data": {"method": "custom", "content": content}})
    return elapsed, next(each["data"]["content"]["after"] for each in published if "content" in each.get("data", {}))


def main() -> None:
    with run_kernel(kernel_name="sigma", env=os.environ | {"SIGMA_NB_CACHE": "off"}) as client:
        ask(client, "execute_request", {"code": f"x = {TRACE};", "silent": False})
        for label in ("open, first in this kernel", "open again"):
            elapsed, published = ask(client, "execute_request", {"code": CELL, "silent": False})
            print(f"{label:<34}{elapsed:>6.0f} ms")
        model = next(content["data"][WIDGET]["model_id"] for content in published if WIDGET in content.get("data", {}))
        cell = CELL
        ticks = [
            {"action": "tick", "first": place, "last": place, "on": place < REPEATS} for place in range(2 * REPEATS)
        ]
        actions = {
            "tick": ticks[:REPEATS],
            "turn a page": [{"action": "page", "page": 100 * page} for page in range(1, REPEATS + 1)],
            "invert": [{"action": "invert"}] * (REPEATS + 1),
            "untick, with nearly all ticked": ticks[REPEATS:],
        }
        for label, messages in actions.items():
            times = []
            for message in messages:
                elapsed, cell = act(client, model, message, cell)
                times.append(elapsed + act(client, model, {"action": "wrote"}, cell)[0])
            print(f"{label:<34}{median(times):>6.0f} ms median, {max(times):.0f} ms at most")


if __name__ == "__main__":
    main()
