"""All the code that users are shown runs."""

import doctest
import importlib.util
import pkgutil
import re
import runpy
from pathlib import Path

import matplotlib.pyplot as plt
import pytest
from helpers import ignore_notes

import unitroot

pytestmark = ignore_notes
ROOT = Path(__file__).parent.parent
PAGES = sorted(
    [
        *ROOT.glob("*.md"),
        *ROOT.glob("docs/*.md"),
        *ROOT.glob("docs/evidence/*.md"),
        *ROOT.glob("docs/reference/*.md"),
        ROOT / "docs/performance/tables.md",
    ]
)
HAS_SKTIME = importlib.util.find_spec("sktime") is not None
MODULES = [unitroot] + [
    importlib.import_module(found.name)
    for found in pkgutil.walk_packages(unitroot.__path__, "unitroot.")
    if "._" not in found.name and ("sktime" not in found.name or HAS_SKTIME)
]


def code_blocks(page):
    return re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sys.argv", ["example"])
    yield
    plt.close("all")


@pytest.mark.parametrize("page", [p for p in PAGES if code_blocks(p)], ids=lambda p: p.name)
def test_pages(page, capsys):
    if "skfolio" in "".join(code_blocks(page)):
        pytest.importorskip("skfolio")
    blocks = [block for block in code_blocks(page) if HAS_SKTIME or "sktime" not in block]
    exec("\n".join(blocks), {"__name__": "__main__"})
    printed = capsys.readouterr().out
    for shown in re.findall(r"```text\n(.*?)```", page.read_text("utf-8"), re.DOTALL):
        assert shown in printed


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\(([^)#]+)", page.read_text("utf-8")):
        assert (page.parent / target).exists()


def documented():
    """Public names claim the package as their module, so each is sought where it is exported."""
    return [getattr(module, name) for module in MODULES for name in getattr(module, "__all__", ())]


@pytest.mark.parametrize(
    "public",
    [each for each in documented() if ">>>" in (each.__doc__ or "")],
    ids=lambda each: each.__name__,
)
def test_docstrings(public):
    test = doctest.DocTestParser().get_doctest(public.__doc__, {}, public.__name__, None, 0)
    assert doctest.DocTestRunner().run(test).failed == 0


def test_every_public_name_is_in_the_reference():
    listed = set(re.split(r"[\s.]+", (ROOT / "docs" / "reference.md").read_text("utf-8")))
    assert {each.__name__ for each in documented() if callable(each)} <= listed


@pytest.mark.parametrize(
    ("example", "expected"),
    [
        ("quickstart", "Diagnosis of 4 series"),
        ("nile_break", "Break after      1898"),
        ("oil_bubbles", "Explosive episodes"),
        ("bond_spread", "cointegration found"),
        ("money_demand", "restrictions not rejected"),
        ("country_panel", "in some units"),
        ("airline_seasons", "take a seasonal difference"),
        ("purchasing_power_parity", "group-mean"),
        ("paper_table", "Consumption & 203"),
        ("pipeline", "realgdp   differenced 1"),
    ],
)
def test_examples(example, expected, capsys):
    runpy.run_path(str(ROOT / "examples" / f"{example}.py"))
    assert plt.get_fignums()
    assert expected in capsys.readouterr().out


def test_the_picture_example():
    assert all(
        ax.lines for ax in runpy.run_path(str(ROOT / "examples" / "plots.py"))["figure"].axes
    )


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_no_table_is_left_empty(page):
    assert not re.search(r"<!-- [^/].* -->\n<!-- /", page.read_text("utf-8"))


GUIDE = [
    ROOT / "docs" / f"{name}.md"
    for name in re.findall(r"^[\w-]+$", (ROOT / "docs/guide.md").read_text(), re.MULTILINE)
]


def test_the_guide_reads_in_an_evening():
    assert len(GUIDE) > 10
    assert sum(len(page.read_text("utf-8").split()) for page in GUIDE) < 9000


@pytest.mark.parametrize("page", [ROOT / "README.md", *GUIDE], ids=lambda p: p.name)
def test_the_guide_uses_the_fields_words(page):
    ours = r"\breverts?\b|holds? its level|\bwanders?\b|shifting volatility|the steps\b|usual table"
    assert not re.findall(ours, page.read_text("utf-8"), re.IGNORECASE)


def test_the_citation_names_this_version():
    assert f"\nversion: {unitroot.__version__}\n" in (ROOT / "CITATION.cff").read_text()
