"""How time and memory grow with the rank of a sandwich, the length of a web, and the number of terms in a sum."""

from common import measure
from workloads import typed_sum


def sandwich(rank):
    outer, inner = (",".join(f"{letter}{n}" for n in range(rank)) for letter in "ab")
    return f"G[{outer}]**G[{inner}]**G[{outer}]"


def web(length):
    """Rank-4 matrices, each sharing an index with those two and three places on, round a ring."""
    return "**".join(f"G[a{n},b{n},a{(n - 2) % length},b{(n - 3) % length}]" for n in range(length))


SERIES = [
    ("rank of a sandwich, symbolic Ten", "Clear[Ten]", sandwich, [2, 5, 10, 20, 30, 40, 50]),
    ("rank-4 matrices in a web", "", web, [6, 7, 10, 20, 30, 45, 60]),
    ("typed terms in a sum", "", typed_sum, [1000, 3000, 10_000, 30_000, 100_000]),
]


def main(path):
    import matplotlib

    matplotlib.use("Agg")
    from matplotlib import pyplot

    figure, axes = pyplot.subplots(2, len(SERIES), figsize=(10, 5), sharex="col", layout="constrained")
    for (label, setup, make, sizes), (top, bottom) in zip(SERIES, axes.T):
        results = [measure([make(size)], setup, repeats=1 if size > 10_000 else 3) for size in sizes]
        assert all(result["terms"] is not None for result in results), label
        top.loglog(sizes, [result["seconds"] for result in results], "o-")
        bottom.semilogx(sizes, [result["memory"] for result in results], "o-", color="tab:orange")
        bottom.set(xlabel=label, ylim=(0, 1.15 * max(result["memory"] for result in results)))
        bottom.set_xticks(sizes, [f"{size:,}" for size in sizes], fontsize=7)
        bottom.minorticks_off()
    axes[0, 0].set_ylabel("seconds")
    axes[1, 0].set_ylabel("peak MB")
    figure.savefig(path, dpi=90)
    print(f"The plot is in {path}.\n")
