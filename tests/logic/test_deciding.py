import itertools
import random
import re
import shutil
from collections import Counter

import pytest

from ftafast import FTAError, LimitError, ParseError, logic
from ftafast._kernels import tuning
from ftafast.logic.automata.projecting import PROJECTING
from ftafast.logic.automata.quantifying import QUANTIFYING
from ftafast.logic.automata.searching import SEARCHING

from ..support import SHARED, events, expected, needs_shared
from .formulas import DOMAINS, Drawing, checked_verdict, verdict_of_mona

needs_mona = pytest.mark.skipif(not shutil.which("mona"), reason="MONA is not installed")
METHODS = [(job, name) for job in (PROJECTING, QUANTIFYING, SEARCHING) for name in job.names]


def check_against_evaluator(seed):
    text, free, function = Drawing(random.Random(seed)).program()
    relation, (_, example, counterexample) = logic.relation(text), logic.decide(text)
    assert relation.variables == free
    values = set()
    for own in itertools.islice(
        itertools.product(*(DOMAINS[o] for o in free.values())), 0, None, 3
    ):
        values.add(value := function(assignment := dict(zip(free, own, strict=True))))
        assert relation.accepts(assignment) == (value is True), (text, assignment)
    assert function(example) is True if example is not None else True not in values, text
    assert function(counterexample) is False if counterexample is not None else False not in values
    return values


def test_bounded_formulas_against_a_slow_evaluator():
    seen = Counter(value for seed in range(400) for value in check_against_evaluator(seed))
    assert min(seen[True], seen[False]) > 100
    assert seen[None] > 20


def test_colliding_hashes_change_nothing(hashes):
    for seed in range(30):
        check_against_evaluator(seed)


@needs_mona
def test_random_formulas_against_mona(tmp_path):
    verdicts = Counter()
    for seed in range(500):
        text = Drawing(random.Random(seed), for_mona=True).program()[0]
        if (theirs := verdict_of_mona(text, tmp_path)) is not None:
            assert checked_verdict(text) == theirs, text
            verdicts[theirs] += 1
    assert min(verdicts[each] for each in ("valid", "satisfiable", "unsatisfiable")) > 60


@pytest.mark.parametrize(("job", "method"), METHODS, ids=[name for _, name in METHODS])
def test_each_method_alone(job, method):
    texts = [Drawing(random.Random(seed), for_mona=True).program(4)[0] for seed in range(120)]
    texts += [colouring(1, 2), colouring(1, 1)]
    wanted = [logic.decide(text).verdict for text in texts]
    with job.forcing(method), events() as seen:
        assert [checked_verdict(text) for text in texts] == wanted
        for seed in range(40):
            check_against_evaluator(seed)
    assert seen.count((job.name, method, "won")) >= 5


def test_races_without_delays(monkeypatch):
    texts = [Drawing(random.Random(seed), for_mona=True).program(4)[0] for seed in range(200)]
    texts += [colouring(2, 2), colouring(2, 3)]
    wanted, winners = [logic.decide(text).verdict for text in texts], set()
    monkeypatch.setattr(tuning, "SLICE", 64)
    generator = random.Random(1)
    for text, verdict in zip(texts, wanted, strict=True):
        for job in PROJECTING, QUANTIFYING, SEARCHING:
            for method in job.rows[-1].methods:
                monkeypatch.setattr(method, "delay", None)
                monkeypatch.setattr(method, "handicap", generator.choice([0.01, 1]))
        with events() as seen:
            assert checked_verdict(text) == verdict, text
        winners |= {method for _, method, event in seen if event == "won"}
    assert winners >= {name for _, name in METHODS}


def test_a_false_conjunct_before_the_last():
    names = [f"x{number}" for number in range(8)]
    parts = [f"({a} < {b} | {b}.0 <= {a})" for b, a in itertools.combinations(names, 2)]
    text = f"ws2s; ex1 {', '.join(names)}: {' & '.join(parts)} & (all1 y: y < x0) & x0.1 ~= x1;"
    assert logic.decide(text).verdict == "unsatisfiable"


def colouring(distance, n_colours):
    """That any marked nodes can be coloured so that those within a distance differ."""
    colours = [f"C{number}" for number in range(n_colours)]
    near = " | ".join(f"x = y{'^' * steps}" for steps in range(1, distance + 1))
    return f"""ws2s; var2 M; ex2 {", ".join(colours)}:
        (all1 x: x in M => {" | ".join(f"x in {c}" for c in colours)}) &
        all1 x, y: x ~= y & ({near}) => {" & ".join(f"~(x in {c} & y in {c})" for c in colours)};"""


@pytest.mark.parametrize("value", ["", "3 4 +", "(2", "2)", "k", "2 * * 3"])
def test_a_broken_constant(value):
    with pytest.raises(ParseError, match="expected"):
        logic.decide(f"ws2s; const j = -(1 + 2) / 3; const k = {value}; true;")


def test_ragged_forks():
    with pytest.raises(FTAError, match="forks has rows of different lengths"):
        logic.Relation.from_arrays(["A"], [[~0]], [[0, 0, 0], [0, 0]], [1])


@pytest.mark.parametrize("distance", [1, 2])
def test_paths_need_one_colour_more_than_their_distance(distance):
    assert checked_verdict(colouring(distance, distance)) == "satisfiable"
    assert checked_verdict(colouring(distance, distance + 1)) == "valid"


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        ("var2 A; A = A.0;", "satisfiable"),  # MONA is wrong on these four
        ("all2 P: all2 Q where P ~= Q: Q ~= P;", "valid"),
        ("let0 b = false in b;", "unsatisfiable"),
        ("{root, root.0}^ = {root};", "valid"),
        ("let0 a = true, b = false in let0 a = b, b = a in b & ~a;", "valid"),
        ("ex1 x where false: true;", "valid"),
        ("~ex1 x where false: x = x;", "unsatisfiable"),
        ("var1 x; assert x ~= root; x^ < x;", "valid"),
        (
            "var2 A; const k = 2 * (3 + 4); execute false; empty(A \\ A) & A inter empty = {};",
            "valid",
        ),
        ("var1 x; ex1 [x] y: root(y, [x]) & y = root(x);", "valid"),
        ("var2 $, A; allpos $; root.0 in A => root in $;", "valid"),
        ('var0 b; export("no.gta", b) & ~b;', "unsatisfiable"),
        ("false => false => false;", "valid"),
        ("~true & false | true <=> true;", "valid"),
        ("", "valid"),
    ],
)
def test_known_verdicts(text, verdict):
    assert checked_verdict(f"ws2s; {text}") == verdict


def test_examples_are_smallest_and_name_every_variable():
    found = logic.decide("ws2s; var0 a, b; var1 x, y; var2 A, B; a & x.10 in A & x ~= root;")
    assert found.example in [
        {"a": True, "b": False, "x": x, "y": "", "A": {x + "10"}, "B": set()} for x in "01"
    ]
    assert isinstance(found.example["A"], frozenset)


def test_long_formulas_are_ordinary():
    path = "".join(random.Random(1).choices("01", k=10_000))
    assert logic.decide(f"ws2s; var1 x; x = root.{'.'.join(path)};").example == {"x": path}
    assert logic.decide(f"ws2s; var1 x, y; y = x.{path};").example == {"x": "", "y": path}
    assert logic.decide(f"ws2s; var2 A; root.{path} in A;").example == {"A": {path}}
    assert logic.decide(f"ws2s; var1 x; x < root.{path};").verdict == "satisfiable"
    assert logic.decide(f"ws2s; all1 x: ex1 y: y = x.{path};").verdict == "valid"
    flags = [f"b{number}" for number in range(12_000)]
    found = logic.decide(f"ws2s; var0 {', '.join(flags)}; {' & '.join(flags)};")
    assert found.example == dict.fromkeys(flags, True)
    parts = [f"(ex1 y: x < y & y in A{number % 5})" for number in range(10_000)]
    found = logic.decide(f"ws2s; var1 x; var2 A0, A1, A2, A3, A4; {' & '.join(parts)};")
    assert found.verdict == "satisfiable"
    assert logic.decide(f"ws2s; var0 b; {'~' * 100_001}b;").example == {"b": False}
    nested = "".join(f"ex1 x{n + 1}: x{n} < x{n + 1} & (" for n in range(40))
    assert logic.decide(f"ws2s; var1 x0; {nested}true{')' * 40};").verdict == "valid"
    deep = "".join(f"({'ab'[n % 2]} {'&|'[n % 2]} " for n in range(1900))
    assert logic.decide(f"ws2s; var0 a, b; {deep}a{')' * 1900};").verdict == "satisfiable"
    chain = "".join(f"pred p{n + 1}(var1 x) = ~p{n}(x);" for n in range(5000))
    assert logic.decide(f"ws2s; pred p0(var1 x) = x = root; {chain} p5000(root);").example == {}


HARD = "ws2s; var2 A, B;\n\nB = A.0000000000000000000000;"


def test_a_limit_names_the_line():
    with pytest.raises(LimitError, match=r"^line 3: reached the limit of 100 states"):
        logic.relation(HARD, max_states=100)
    with pytest.raises(LimitError, match=r"^line 3: reached the memory limit of 4 MiB"):
        logic.relation(HARD, max_memory="4M")
    with pytest.raises(LimitError, match=r"^line 3: reached the limit of 100 states"):
        logic.decide(f"ws2s;\nvar1 x, y;\ny = x.{'01' * 250};", max_states=100)
    many = [f"A{number}" for number in range(10_001)]
    with pytest.raises(LimitError, match="10,001 variables, and the most is 10,000"):
        logic.relation(f"ws2s; var2 {', '.join(many)}; empty({' union '.join(many)});")


def test_formulas_and_examples_count_as_memory():
    names = [f"b{number}" for number in range(1900)]
    head = f"ws2s; var0 {', '.join(names)};"
    assert logic.decide(f"{head} {' <=> '.join(names)};", max_memory="20M").example
    with pytest.raises(LimitError, match="memory limit"):
        logic.decide(f"{head} {' <=> ('.join(names)}{')' * 1899};", max_memory="20M")
    with pytest.raises(LimitError, match="memory limit"):
        logic.decide(f"ws2s; var2 A; A = {{root,...,root.{'0' * 9000}}};", max_memory="20M")


def test_slow_steps_are_in_the_trace(monkeypatch):
    monkeypatch.setattr(tuning, "SLOW_STEP", 1000)
    with events() as seen:
        logic.decide("ws2s; var2 A;\nex1 x:\n x.000 in A & x.11 in A;")
    assert ("logic", "line 2: projection of x", "ends") in seen


def real(name):
    return (SHARED / "field" / "logic" / name).read_text(errors="replace")


REAL = [row for row in expected("logic/answers.tsv", "field") if "guided" not in row["file"]]


@needs_shared
@pytest.mark.parametrize("row", REAL, ids=lambda row: row["file"])
def test_real_formulas(row):
    assert checked_verdict(real(row["file"])) == row["verdict"]


@needs_shared
@needs_mona
@pytest.mark.parametrize(
    "name", ["retreet-size-counting", "rtab-back-root", "strand-old-search-after"]
)
def test_mutants_of_unsatisfiable_formulas(name, tmp_path):
    """A fault that rejects everything would pass on the formulas themselves."""
    text = re.sub(r"#.*|/\*(?s:.*?)\*/", "", real(f"{name}.mona"))
    text = re.sub(r'export\("[^"]*",', "(", text)  # or MONA would write that file
    places = [found.span() for found in re.finditer(r"&|\bnotin\b", text)]
    random.Random(1).shuffle(places)
    n_alive = 0
    for start, end in places:
        mutant = text[:start] + {"&": "|", "notin": "in"}[text[start:end]] + text[end:]
        if (ours := checked_verdict(mutant)) != "unsatisfiable":
            theirs = verdict_of_mona(mutant, tmp_path)
            assert theirs in (ours, None)
            n_alive += theirs is not None
        if n_alive == 2:
            break
    assert n_alive == 2
