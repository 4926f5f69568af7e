"""The shape of the source, as docs/architecture.md describes it."""

import ast
import re
from graphlib import TopologicalSorter

import pytest

from ftafast._kernels import tuning

from .support import ROOT

SOURCE = ROOT / "ftafast"
KERNELS = (
    "fixed",
    "pinned",
    "tuning",
    "base",
    "diagram",
    "images",
    "language",
    "minimize",
    "search",
    "determinize",
)
KERNELS += (
    "sorts",
    "strings",
    "guessing",
    "reduce",
    "trees",
    "sampling",
    "bounds",
    "formulas",
    "logic",
)
# Each may import only from those before it.
LAYERS = ["errors", "version", "_moved", "system", *(f"_kernels.{name}" for name in KERNELS)]
LAYERS += [
    "runtime",
    "core",
    "methods",
    "algorithms",
    "bounds",
    "inspection",
    "strings",
    "sampling",
    "formats",
    "logic",
    "sweep",
    "cli",
]

pytestmark = pytest.mark.skipif(not any(SOURCE.rglob("*.pyx")), reason="needs the sources")


def files(*suffixes):
    return [path for path in sorted(SOURCE.rglob("*")) if path.suffix in suffixes]


def module_of(path):
    return ".".join(path.relative_to(SOURCE).with_suffix("").parts).removesuffix("__init__")


def imported_by(path):
    """Dotted names within the package, wherever in the file the statement stands."""
    if path.suffix in (".pyx", ".pxd"):
        text = re.sub(
            r"from ftafast\._kernels import (\w+)", r"from ftafast._kernels.\1 ", path.read_text()
        )
        assert not re.search(r"(?m)^\s*from \.", text), path
        return re.findall(r"(?m)^\s*(?:from|c?import) ftafast\.([\w.]+)", text)
    names = []
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.ImportFrom) and node.level:
            folder = path.relative_to(SOURCE).parts[: -node.level]
            names += [".".join(filter(None, [*folder, node.module, n.name])) for n in node.names]
        elif isinstance(node, ast.Import | ast.ImportFrom):
            names += re.findall(r"ftafast\.([\w.]+)", ast.unparse(node))
    return names


def layer_of(name):
    (layer,) = [at for at, layer in enumerate(LAYERS) if f"{name}.".startswith(f"{layer}.")]
    return layer


def test_imports_and_cimports_point_one_way():
    arrows = [
        (module_of(path), name)
        for path in files(".py", ".pyi", ".pyx", ".pxd")
        if path.parent != SOURCE or path.stem in LAYERS
        for name in imported_by(path)
    ]
    assert ("_kernels.search.", "_kernels.base") in arrows
    assert [arrow for arrow in arrows if layer_of(arrow[0]) < layer_of(arrow[1])] == []


def test_no_modules_import_each_other():
    modules = {module_of(path).rstrip("."): imported_by(path) for path in files(".py")}
    TopologicalSorter(
        {
            module: {name if name in modules else name.rpartition(".")[0] for name in names}
            for module, names in modules.items()
        }
    ).prepare()


def test_a_folder_includes_each_of_its_kernels():
    for index in SOURCE.rglob("__init__.pyx"):
        own = {path.name for path in index.parent.glob("[a-z]*.p[xy][dx]")}
        included = "".join(path.read_text() for path in index.parent.glob("__init__.p[xy][dx]"))
        assert set(re.findall(r'include "(.*)"', included)) == own
        if index.parent.parent.name == "_kernels":
            assert (ROOT / "tests" / "kernels" / f"test_{index.parent.name}.py").exists()


def test_a_folder_imports_once_and_only_what_it_uses():
    statement = re.compile(r"(?m)^(?:from \S+ )?c?import (\([^)]*\)|.*)")
    for index in SOURCE.rglob("__init__.p[xy][dx]"):
        included = "".join(path.read_text() for path in index.parent.glob(f"[a-z]*{index.suffix}"))
        assert not statement.search(included), index
        names = re.findall(r"\b(\w+)\b(?! as )", " ".join(statement.findall(index.read_text())))
        used = re.findall(r"\w+", included + statement.sub("", index.read_text()))
        assert set(names) - {"as", *used} == set(), index


def test_work_is_counted_in_named_weights():
    for path in files(".pyx", ".pxd"):
        for amount in re.findall(r"(?m)\bspend\((?!int64_t)(.+)", path.read_text()):
            assert re.search(r"[A-Z]{3}|gather\(", amount), (path.name, amount)


def test_each_tuning_value_is_used_and_can_be_changed_at_run_time():
    text = "".join(path.read_text() for path in files(".py", ".pyx") if path.stem != "tuning")
    used = re.findall(r'\btuning\.([A-Z_]+)|follow\(\s*"(\w+)", &\2\b', text)
    assert {one or other for one, other in used} == set(tuning.DEFAULTS)
    assert len(tuning.DEFAULTS) <= 40
    assert not re.search(r"tuning import|(?m:^\S.* = .*\btuning\.[A-Z])", text)  # copies go stale
    with pytest.raises(AttributeError):
        tuning.NO_SUCH_VALUE = 1
