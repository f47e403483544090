"""The manual's examples, and the scripts in examples/, run as they stand."""

import inspect
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import openpyxl
import pytest

import mga
from mga._cli import main
from mga._evaluators.objectives import OBJECTIVES
from mga._methods import METHODS

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
MODULES = ("mga", "mga.operators", "mga.plot", "mga.native", "mga.pymoo", "mga.bench")


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def briefly(arguments):
    """A search that states no limit of its own would take seconds."""
    is_open = arguments[0] in ("solve", "promise") and not any("-limit" in w for w in arguments)
    return arguments + ["--work-limit", "1e8"] * is_open


SNIPPETS = {
    f"{page.name}-{number}": code
    for page in PAGES
    for number, code in enumerate(blocks(page, "python"), 1)
}


@pytest.mark.parametrize("name", SNIPPETS)
@pytest.mark.slow
def test_each_block_of_python_runs_alone(name, checkout):
    script = checkout / "page.py"
    script.write_text(SNIPPETS[name], encoding="utf-8")
    done = subprocess.run([sys.executable, "-X", "utf8", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.mark.slow
def test_the_commands_run(checkout, monkeypatch, capsys):
    lines = [
        line for page in PAGES for b in blocks(page, "(?:sh|console)") for line in b.splitlines()
    ]
    commands = [found for line in lines for found in re.findall(r"\bmga ([a-z][^|&#]*)", line)]
    assert len(commands) > 10
    main(["generate", "6", "3", "--output", "piped.txt"])
    (checkout / "plant").mkdir()
    shutil.copy("piped.txt", "plant")
    Path("reference.csv").write_text("name,reference\npiped,1000\n")
    for command in commands:
        arguments = ["piped.txt" if word == "-" else word for word in shlex.split(command)]
        if "--scheduler" in arguments:  # tests/bench/test_dask.py has a real one.
            continue
        if arguments[0] == "bench" and "--report" not in arguments:
            arguments = [re.sub(r"^[\d.]+x$", "1e5w", word) for word in arguments]
            arguments += ["--per-class", "1", "--workers", "0"]
            arguments += ["--budget", "1e5w"] * ("--budget" not in arguments)
        assert main(briefly(arguments)) == 0, (command, capsys.readouterr().err)


@pytest.mark.slow
def test_the_planners_week_runs(checkout, capsys):
    page = ROOT / "docs" / "week.md"
    Path("actuals.csv").write_text(*blocks(page, "csv"))
    (rush,) = re.findall(r"^\| (SO-.*) \|$", page.read_text("utf-8"), re.M)
    for command in "".join(blocks(page, "shell")).splitlines():
        arguments = shlex.split(command)[1:]
        if arguments[0] == "promise":
            book = openpyxl.load_workbook("factory.xlsx")
            book["Orders"].append(rush.split(" | "))
            book.save("factory.xlsx")
        assert main(briefly(arguments)) == 0, (command, capsys.readouterr().err)
    assert "SO-1060 can be finished by Wed 2030-03-06" in capsys.readouterr().out


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        if "mga" in path.relative_to(ROOT).parts and not (ROOT / "mga").exists():
            continue  # The sdist's tests run without the sources.
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def run_alone(name, folder):
    runpy.run_path(shutil.copy(ROOT / "examples" / f"{name}.py", folder), run_name="__main__")


@pytest.mark.parametrize(("name", "sign"), [("salesman", 1), ("assignment", 1), ("knapsack", -1)])
@pytest.mark.slow
def test_the_mga_beats_the_ga_in_each_example(name, sign, tmp_path, capsys):
    run_alone(name, tmp_path)
    modified, plain = map(float, re.findall(r"mean (\S+)", capsys.readouterr().out))
    assert sign * modified < sign * plain


def test_cultivation_helps_deap(tmp_path, capsys):
    run_alone("deap_flowshop", tmp_path)
    without, cultivated = map(int, re.findall(r": (\d+)", capsys.readouterr().out))
    assert cultivated < without


@pytest.mark.parametrize("name", ["support", "headers"])
def test_the_generated_tables_are_current(name):
    tool = runpy.run_path(str(ROOT / "docs" / "tools" / f"{name}.py"))
    written = tool["PAGE"].read_text(encoding="utf-8")
    assert written == tool["page"](), f"run python docs/tools/{name}.py"


def public_callables(module):
    """Its functions and classes, and their own methods. C functions have no signature."""
    for name in module.__all__:
        thing = getattr(module, name)
        if inspect.isfunction(thing) or inspect.isclass(thing):
            yield thing
        if inspect.isclass(thing):
            members = (getattr(thing, key) for key in vars(thing) if not key.startswith("_"))
            yield from (m for m in members if inspect.isfunction(m) or inspect.ismethod(m))


def parameters_of(thing):
    if thing in (mga.Problem, mga.ReadError, mga.ReadWarning):  # Users never make one.
        return set()
    return {name for name in inspect.signature(thing).parameters if name != "self"}


@pytest.mark.parametrize("name", MODULES)
def test_every_public_name_documents_its_parameters(name):
    for thing in public_callables(import_module(name)):
        text = inspect.cleandoc(thing.__doc__ or "")
        assert text, thing
        sections = re.findall(
            r"^(?:Parameters|Attributes)\n-+\n(.*?)(?:\n\n|\Z)", text, re.M | re.S
        )
        entries = re.findall(r"^[\w*][\w*, ]*", "\n".join(sections), re.M)
        assert parameters_of(thing) <= set(re.findall(r"\w+", " ".join(entries))), thing


def test_every_method_and_objective_is_documented():
    assert [name for name in [*METHODS, *OBJECTIVES] if f'"{name}"' not in mga.solve.__doc__] == []
    for page, names in (("api.md", METHODS), ("concepts.md", OBJECTIVES)):
        text = (ROOT / "docs" / page).read_text(encoding="utf-8")
        assert [name for name in names if f"`{name}`" not in text] == []
