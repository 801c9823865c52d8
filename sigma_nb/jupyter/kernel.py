"""The sigma kernel. Jupyter starts it as `python -m sigma_nb.jupyter.kernel`."""

from __future__ import annotations

from typing import Any

from ipykernel.ipkernel import IPythonKernel
from ipykernel.kernelapp import IPKernelApp
from ipykernel.zmqshell import ZMQInteractiveShell
from traitlets import Type

from sigma_nb.jupyter.shell import SigmaShell
from sigma_nb.version import __version__


class KernelShell(SigmaShell, ZMQInteractiveShell):
    pass


class SigmaKernel(IPythonKernel):
    shell_class = Type(KernelShell)
    implementation = "sigma_nb"
    implementation_version = __version__
    banner = f"sigma_nb {__version__}. Type ? for help."
    language_info = {
        "name": "sigma",
        "version": __version__,
        "mimetype": "text/x-mathematica",
        "codemirror_mode": "mathematica",
        "pygments_lexer": "sigma",
        "file_extension": ".m",
    }

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.help_links = []
        self.sigma_shell.extension_manager.load_extension("sigma_nb")

    @property
    def sigma_shell(self) -> Any:
        return self.shell

    def do_is_complete(self, code: str) -> Any:
        status, indent = self.sigma_shell.check_complete(code)
        return {"status": status} | ({"indent": indent} if status == "incomplete" else {})


if __name__ == "__main__":
    IPKernelApp.launch_instance(kernel_class=SigmaKernel)
