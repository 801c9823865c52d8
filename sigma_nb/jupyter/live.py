"""Widgets that say when their kernel is busy or gone. The browser's half is static/kernel.js."""

from __future__ import annotations

from typing import Any

import anywidget

from sigma_nb.jupyter.widgets import static


class LiveWidget(anywidget.AnyWidget):
    """Answers the pings by which the browser learns that its earlier messages have been dealt with."""

    def __init__(self, **traits: Any) -> None:
        super().__init__(**traits)
        self.on_msg(self._on_message)

    def _on_message(self, _widget: Any, message: dict[str, Any], _buffers: Any) -> None:
        if message["action"] == "ping":
            self.send({"kind": "pong", "ping": message["ping"]})
        else:
            self.receive(message)

    def receive(self, message: dict[str, Any]) -> None:
        """Any other message from the browser."""


class KernelNotice(LiveWidget):
    """Speaks for the standard widgets that share a box with it."""

    _esm = static("dom.js", "kernel.js", "notice.js")
    _css = static("kernel.css")
