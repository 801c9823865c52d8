"""A row of the ladder in Cadabra2, one factor at a time, which is how it does best."""

import importlib.util
import json
import re
import string
import sys
import time

from common import run_process


def is_available():
    return importlib.util.find_spec("cadabra2") is not None


def run(text, setup, timeout):
    """CPU seconds without start-up or printing, peak MB, and the result in our notation. None if out of time."""
    output, memory = run_process([sys.executable, __file__, text, setup], timeout)
    if output is None:
        return None
    seconds, result = json.loads(output)
    return seconds, memory, translated(result, text.startswith("Tr"))


def translated(result, is_trace):
    heads = {"\\Gamma": "G", "Γ": "G", "\\delta": "Eta", "δ": "Eta", "H": "H"}
    text = re.sub(r"(\\?[^\W\d_]+)_\{([^}]*)\}", lambda m: f" {heads[m[1]]}[{','.join(m[2].split())}] ", result)
    text = re.sub(r"\bD\b", " Ten ", re.sub(r"(?<=\d)(?=D)", " ", text)).replace("**", "^")
    if is_trace:  # its part with no matrix
        text = "".join(term for term in re.split(r"(?=[+-])", text) if "G[" not in term).lstrip("+ ")
        return f"({text}) SpinorDimension"
    return text


def reduce_in_cadabra(text, setup):
    import cadabra2 as cadabra
    from cadabra2 import Ex

    globals()["__cdbkernel__"] = cadabra.create_scope()
    names = "{" + ",".join([*string.ascii_lowercase, *(f"z{n}" for n in range(12))]) + "}"
    cadabra.Indices(Ex(names), Ex("vector"))
    cadabra.Integer(Ex(names), Ex("0..D-1" if "Clear[Ten]" in setup else "0..9"))
    cadabra.GammaMatrix(Ex(r"\Gamma{#}"), Ex(r"metric=\delta"))
    cadabra.KroneckerDelta(Ex(r"\delta{#}"))
    cadabra.AntiSymmetric(Ex("H_{a b c}"))
    if text.startswith("X"):
        factors = [rf"H_{{{i}}} \Gamma_{{{i}}}" for i in ("a b c", "d e f", "g h i", "j k l")[: text.count("X")]]
        all_free = False
    else:
        groups = [group.split(",") for group in re.findall(r"G\[(.*?)\]", text)]
        factors = [rf"\Gamma_{{{' '.join(group)}}}" for group in groups]
        all_free = len({index for group in groups for index in group}) == sum(map(len, groups))
    steps = "distribute eliminate_kronecker sort_product join_gamma distribute eliminate_kronecker collect_terms"
    steps = (
        "distribute sort_product join_gamma distribute"
        if all_free
        else f"{steps} canonicalise rename_dummies collect_terms"
    )
    start = time.process_time()
    product = Ex(factors[0])
    for factor in factors[1:]:
        product = product * Ex(factor)
        for step in steps.split():
            getattr(cadabra, step)(product)
    return time.process_time() - start, str(product)


if __name__ == "__main__":
    json.dump(reduce_in_cadabra(*sys.argv[1:]), sys.stdout)
