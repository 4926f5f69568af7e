"""The manual's prover against MONA. `test_docs.py` runs the page itself."""

import random

import pytest

from benchmarks.recipes import FAMILIES, for_mona, recipe

from .formats.test_peers import output


def drawn(generator, bound, depth):
    """A formula whose free variables are among the first `bound` of three."""
    kind = generator.choice(["exists", "not", "and"]) if bound >= 2 else "exists"
    if depth <= 0 and bound >= 2:
        return generator.choice(["sub", "left", "right"]), *generator.choices(range(bound), k=2)
    if kind == "exists":
        x = bound if bound < 3 else generator.randrange(3)
        formula = kind, x, drawn(generator, min(3, bound + 1), depth - 1)
        return ("not", formula) if generator.random() < 0.5 else formula
    return kind, *(drawn(generator, bound, depth - 1) for _ in range(1 + (kind == "and")))


def test_verdicts_agree_with_mona(tmp_path):
    generator, verdicts = random.Random(1), []
    sentences = [(drawn(generator, 0, 6), 3) for _ in range(80)]
    for sentence, n_variables in [*sentences, *(family(4) for family, _ in FAMILIES.values())]:
        (tmp_path / "f.mona").write_text(for_mona(sentence))
        verdicts.append("Formula is valid" in output("mona", "-q", tmp_path / "f.mona"))
        assert recipe("Decide")["holds"](sentence, n_variables) == verdicts[-1], sentence
    assert 20 < sum(verdicts) < 60


@pytest.mark.parametrize(("name", "verdict"), [("a chain of sets", True), ("descendants", True)])
def test_known_verdicts(name, verdict):
    assert recipe("Decide")["holds"](*FAMILIES[name][0](5)) == verdict
