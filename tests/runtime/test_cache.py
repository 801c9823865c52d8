"""A cached answer is the answer, whatever the indices are called and whatever has changed since."""

import random
import shutil
from pathlib import Path

import pytest
from dialogue import table
from places import CASE_FILES

from sigma_nb import LimitError, Limits, Session, SigmaError
from sigma_nb.runtime import cache as cache_module
from sigma_nb.runtime.cache import default_folder

VECTOR_NAMES = [*"abcdefgijlmnpqrstv", "i0", "i1", "i10", "μ", "ν", "d[1]", "$1[6]", "Z"]
SPINOR_NAMES = [*"αβγδεζηκρστ", "A", "z", "i2"]
TENSORS = "Declare[H, Form[3]]; Declare[k, Vector]; Declare[T, Tensor[2], Symmetric]; Declare[R, Riemann];"
SPINORS = "Declare[{θ, χ}, Spinor[Upper]]; Declare[λ, Spinor[Upper], Pure]; Declare[ψ, Spinor[Upper], Vector];"
SANDWICH = "G[a,b]**G[c]**G[a,b]"


def random_product(rng, kind):
    """A template, with {v[n]} for vector indices and {s[n]} for spinor indices."""

    def matrices(ranks, chiral):
        heads, barred = [], False
        for rank in ranks:
            heads.append(("SB" if barred and rank % 2 else "S") if chiral else "G")
            barred ^= rank % 2
        return [f"{head}[{','.join('?' * rank)}]" for head, rank in zip(heads, ranks)]

    ranks = [rng.randint(1, 3) for _ in range(rng.randint(2, 4))]
    if kind == "many":
        ranks = [1] * rng.randint(6, 7)
    chain = "**".join(matrices(ranks, chiral=kind in ("chiral", "indexed") or rng.random() < 0.2))
    if kind == "trace":
        chain = "Tr[" + "**".join(matrices(ranks, chiral=False)) + "]"
    elif kind == "indexed":
        ends = iter(["[{s[0]},{s[1]}]", "[{s[1]},{s[2]}]", "[{s[3]},{s[4]}]", "[{s[4]},{s[5]}]"])
        odd = [rng.choice([1, 1, 3]) for _ in ranks]
        chain = " ".join(matrix + next(ends) for matrix in matrices(odd, chiral=True))
    elif kind == "spinors":
        ends = [rng.choice(["θ", "χ", "λ", "ψ[?]"]) for _ in range(4)]
        inner = "**".join(matrices(rng.choice([[1, 2], [2, 3], [1, 1, 1]]), chiral=False))
        chain = f"{ends[0]}**{inner}" + rng.choice(["", f"**{ends[1]}", f"**{ends[1]} {ends[2]}[{{s[0]}}]"])
    elif kind == "tensors":
        chain += "".join(rng.choices([" H[?,?,?]", " k[?]", " T[?,?]", " R[?,?,?,?]", " Eta[?,?]"], k=2))
    elif kind == "epsilon":
        chain = "S[?,?,?]**SB[?,?,?] Epsilon[{v[0]},{v[1]},{v[2]},{v[3]},{v[4]},{v[5]},{v[6]},{v[7]},{v[8]},{v[9]}]"
        return chain.replace("?", "{v[%d]}") % tuple(rng.sample(range(11), 6))
    slots = chain.count("?")
    free = slots if kind == "many" else min(slots, rng.choice([0, 2, 4]) + slots % 2)
    indices = [f"{{v[{n}]}}" for n in [*range((slots + free) // 2), *range((slots - free) // 2)]]
    if kind == "components":
        indices = [str(rng.randrange(4)) if rng.random() < 0.4 else index for index in indices]
    rng.shuffle(indices)
    return chain.replace("?", "%s") % tuple(indices)


def renamed(template, rng):
    return template.format(v=rng.sample(VECTOR_NAMES, 16), s=rng.sample(SPINOR_NAMES, 6))


@pytest.mark.parametrize(
    ("kind", "setup"),
    [
        ("chiral", ""),
        ("indexed", ""),
        ("epsilon", ""),
        ("many", ""),
        ("many", "Ten = 4"),
        ("trace", "Ten = 5"),
        ("trace", "Clear[Ten]"),
        ("components", ""),
        ("dirac", "Clear[Ten]"),
        ("tensors", TENSORS),
        ("tensors", TENSORS + "Clear[Ten]"),
        ("spinors", SPINORS),
    ],
    ids=lambda part: part[-10:],
)
def test_renamed_indices_hit_on_disk_and_give_the_uncached_text(tmp_path, kind, setup):
    rng = random.Random(kind + setup)
    writer, reader, plain = sessions = Session(tmp_path), Session(tmp_path), Session(cache=False)
    for session in sessions:
        session.run(setup)
    nonzero = 0
    for _ in range(25):
        template = random_product(rng, kind)
        writer.run(renamed(template, rng))
        text, hits = renamed(template, rng), reader.cache.hits
        cached, fresh = reader.run(text), plain.run(text)
        assert (str(cached), cached.notes, cached.value.traits) == (str(fresh), fresh.notes, fresh.value.traits), text
        assert (reader.cache.hits, reader.cache.misses) == (hits + 1, 0), text
        nonzero += bool(fresh)
    assert nonzero >= 4


def test_the_worksheet_is_the_same_cold_and_warm(tmp_path):
    inputs = [row["input"] for row in table("paper-worksheet")]
    sessions = Session(cache=False), Session(tmp_path), Session(tmp_path)
    plain, cold, warm = ([str(session.run(text)) for text in inputs] for session in sessions)
    assert plain == cold == warm
    assert sessions[2].cache.misses == 0 < sessions[2].cache.hits


def outcome(session, text):
    try:
        result = session.run(text)
        return str(result), result.latex()
    except SigmaError as error:
        return error.cause


@pytest.mark.parametrize(
    ("product", "settings"),
    [
        (SANDWICH, ["Ten = 10", "Ten = 11", "Clear[Ten]", "Ten = 4"]),
        ("Tr[G[a]**G[b]]", ["Clear[Ten]", "SpinorDimension = 7", "SpinorDimension = n", "Ten = 10"]),
        (
            "T[a,b] G[a]**G[b]",
            [
                "Declare[T, Tensor[2]]",
                "Declare[T, Form[2]]",
                "Declare[T, Tensor[2], Symmetric]",
                "Declare[T, Tensor[2], Symmetric, Traceless]",
                r'Declare[T, Tensor[2], "\tau"]',
            ],
        ),
        ("θ**G[a]**G[b,c]**θ", ["Declare[θ, Spinor[Upper]]", "Declare[θ, Spinor[Upper], Commuting]"]),
        ("θ**S[a]**S[b,c]**θ", ["Declare[θ, Spinor[Upper]]", "Declare[θ, Spinor[Lower]]"]),
        ("X**X", ["X = G[a,b] + Eta[a,b]", "X = G[a,b] + y Eta[a,b]", "y = 3", "X = G[a,b] + Sqrt[2] Eta[a,b]"]),
        ("X**G[0]**G[a]", ["X = G[0]", "X = G[1]", "X = G[a]", "X = G[b]"]),
    ],
)
def test_a_change_never_meets_a_stale_entry(tmp_path, product, settings):
    cached, plain = Session(tmp_path), Session(cache=False)
    seen = set()
    for setting in settings * 2:
        cached.run(setting), plain.run(setting)
        seen.add(expected := outcome(plain, product))
        assert outcome(cached, product) == expected, setting
    assert len(seen) >= len(settings) and cached.cache.hits


def test_a_cached_value_remembers_its_dimension(tmp_path):
    Session(tmp_path).run(SANDWICH)
    session = Session(tmp_path)
    session.run(f"x = {SANDWICH}; Ten = 11")
    assert session.cache.hits == 1
    with pytest.raises(SigmaError, match="Ten"):
        session.run("x**G[c]")


@pytest.mark.parametrize("name", ["ENGINE_VERSION", "__version__", "_ENGINE_DIGEST"])
def test_another_engine_misses(tmp_path, monkeypatch, name):
    Session(tmp_path).run(SANDWICH)
    monkeypatch.setattr(cache_module, name, "another")
    session = Session(tmp_path)
    session.run(SANDWICH)
    assert session.cache.info()[:3] == (0, 1, 2)


def test_a_cache_of_the_first_release_does_no_harm(tmp_path, recwarn):
    shutil.copytree(CASE_FILES / "released-cache", tmp_path, dirs_exist_ok=True)
    session = Session(tmp_path)
    assert session.cache.info().entries == 2
    assert str(session.run(f"{{{SANDWICH}, S[a,b]**S[a,b,c]}}")) == "{-54 G[c], -72 S[c]}"
    assert not recwarn.list


def test_the_digest_reads_every_file_of_the_algebra(monkeypatch):
    read = []
    monkeypatch.setattr(Path, "read_bytes", lambda path: read.append(path) or b"")
    cache_module._engine_digest()
    assert {"model", "engine", "operations", "listing"} <= {path.parent.name for path in read}


def test_a_limit_holds_whatever_is_stored(tmp_path):
    Session(tmp_path).run(SANDWICH)
    with pytest.raises(LimitError):
        Session(tmp_path, Limits(factors=2)).run(SANDWICH)


def test_info_and_clear(tmp_path):
    session = Session(tmp_path)
    session.run(f"{SANDWICH}; {SANDWICH}; G[a]**G[b]")
    hits, misses, entries, size, path = session.cache.info()
    assert (hits, misses, entries, path.parent) == (1, 2, 2, tmp_path) and size > 0
    session.cache.clear()
    assert session.cache.info()[:3] == (0, 0, 0)
    session.run(SANDWICH)
    assert session.cache.info()[:3] == (0, 1, 1)


def test_the_environment_names_the_folder(tmp_path, monkeypatch):
    folder = tmp_path / "a b" / "σ?mode=ro'"
    monkeypatch.setenv("SIGMA_NB_CACHE", str(folder))
    Session(cache=False).run(SANDWICH)
    assert not folder.exists()
    Session().run(SANDWICH)
    assert Session(folder).cache.info().entries == 1
    monkeypatch.setenv("SIGMA_NB_CACHE", " OFF ")
    assert Session().cache is None


def test_the_default_folder_is_the_users(monkeypatch):
    monkeypatch.setenv("SIGMA_NB_CACHE", "")
    assert "sigma_nb" in default_folder().parts


def test_a_relative_folder_stays_put(tmp_path, monkeypatch):
    (tmp_path / "elsewhere").mkdir()
    monkeypatch.chdir(tmp_path)
    session = Session("kept")
    monkeypatch.chdir("elsewhere")
    session.run(SANDWICH)
    assert Session(tmp_path / "kept").cache.info().entries == 1
