import pickle
import shutil
import subprocess
from functools import partial

import numpy as np
import pandas as pd
import pytest
import real_series
from arch.unitroot import ADF, DFGLS, PhillipsPerron
from helpers import ignore_notes, no_warnings, quick
from hypothesis import given
from hypothesis import strategies as st
from markdown_it import MarkdownIt
from registry import TESTS, build, data_for
from statsmodels.tsa.stattools import kpss

from studies.processes import as_long_table, dated
from unitroot import (
    AdaptiveADF,
    BootstrapADF,
    BootstrapKPSS,
    BootstrapLAD,
    BreakADF,
    BubbleADF,
    ELUnitRoot,
    HybridLAD,
    Johansen,
    PanelADF,
    Table,
    UnitRootWarning,
    diagnose,
    tabulate,
)

pytestmark = ignore_notes
AWKWARD = ["R&D_%", "<b>", "a|b", "[x] $π^2$ --~\\ #{}", '*"Δy"*']


@pytest.fixture(scope="module")
def awkward():
    values = np.random.default_rng(0).normal(size=(60, len(AWKWARD))).cumsum(axis=0)
    return tabulate(dict(zip(AWKWARD, values.T, strict=True)), random_state=0)


@pytest.mark.filterwarnings("ignore:.*(p-value|named tuple|result object)")
def test_the_statistics_are_those_of_arch_and_statsmodels():
    y = np.log(real_series.us("realinv"))
    table = tabulate(y, lags=2, random_state=0)
    for row, (values, trend) in enumerate([(y, "ct"), (y.diff().dropna(), "c")]):
        expected = {
            "ADF": ADF(values, 2, trend).stat,
            "DF-GLS": DFGLS(values, 2, trend).stat,
            "PP": PhillipsPerron(values, table["PP lags"][row], trend).stat,
            "KPSS": kpss(values, trend, table["KPSS lags"][row])[0],
        }
        assert {name: table[name][row] for name in expected} == pytest.approx(expected)
    assert list(table["nobs"]) == [203, 202]
    assert "AdaptiveADF" not in table


@no_warnings
def test_the_orders_of_integration(rng):
    noise = rng.normal(size=(300, 3))
    X = np.column_stack([noise[:, 0], noise[:, 1].cumsum(), noise[:, 2].cumsum().cumsum()])
    assert list(tabulate(X, differences=2, random_state=0)["order"][::3]) == [0, 1, 2]
    table = tabulate(X, random_state=0)
    assert list(table["order"][::2]) == [0, 1, None]
    assert "unclear" in str(table).splitlines()[10]


@pytest.mark.parametrize("trend", ["c", "ct"])
def test_a_referee_can_check_the_order_from_the_pvalues(trend):
    X = {name: real_series.us(name) for name in ("tbilrate", "realint", "infl", "unemp")}
    table = tabulate(
        pd.DataFrame(X | {"cpi": np.log(real_series.us("cpi"))}), trend=trend, random_state=0
    )
    votes = sum(table[f"{name} pvalue"] <= 0.05 for name in ("ADF", "DF-GLS", "PP", "AdaptiveADF"))
    levels, differences = (votes + (table["KPSS pvalue"] > 0.05) >= 3).reshape(-1, 2).T
    expected = [int(not a) if b else None for a, b in zip(levels, differences, strict=True)]
    assert list(table["order"][::2]) == expected
    assert expected[-1] == 1
    assert "at least 3 of 5 tests say so at 5%" in table.note


def test_the_period_is_that_of_the_default_tests(rng):
    y = rng.normal(size=120).cumsum() + np.tile([9, 0, 0, 0, 0, 0], 20)
    assert "Seasonal means" in tabulate(y, period=6, random_state=0).note
    assert "Seasonal means" not in tabulate(y, period=None, random_state=0).note


def test_a_pvalue_at_its_floor_is_a_bound(rng):
    assert "(<0.002) [0]" in str(tabulate(rng.normal(size=200), lags=0, random_state=0))


def test_stars_follow_the_pvalues(awkward):
    for line, pvalue in zip(
        awkward.to_latex().splitlines()[9::2], awkward["ADF pvalue"], strict=False
    ):
        stars = line.split(" & ")[2].count("*")
        assert stars == (pvalue <= 0.1) + (pvalue <= 0.05).astype(int) + (pvalue <= 0.01)


def test_own_tests_keep_their_settings_and_the_note_states_them(walk):
    lad = quick(HybridLAD, trend="ct", weights="mammen", n_resamples=299)
    table = tabulate(walk, tests={"LAD": lad, "EL": ELUnitRoot()})
    assert (table["LAD"][0], table["LAD pvalue"][0]) == tuple(lad.test(walk))
    assert table["LAD"][1] == lad.set_params(trend="c").test(np.diff(walk)).statistic
    assert "LAD (HybridLAD, weights='mammen'): null of a unit root; a constant and a" in table.note
    assert "those of ELUnitRoot are asymptotic" in table.note
    assert "KPSS" not in table.note
    assert "GLS detrending" in tabulate(walk, tests={"ADF": quick(BootstrapADF)}).note


def test_seasons_gaps_and_long_tables(rng):
    y = dated(rng.normal(size=96).cumsum() + 9 * (np.arange(96) % 12 == 0), 12)
    y.iloc[40] = np.nan
    wide = pd.DataFrame({"sales": y, "other": dated(rng.normal(size=96).cumsum(), 12)})
    long = wide.rename_axis("ds").reset_index().melt("ds", var_name="unique_id", value_name="y")
    table = tabulate(wide, random_state=0, n_jobs=2)
    assert "allowed for in sales. Gaps were closed up in sales." in table.note
    assert tabulate(long, random_state=0) == table
    assert "Gaps were closed up in y." in tabulate(y.dropna(), tests={}).note


def test_a_warning_names_the_series_and_the_test(rng):
    y = rng.normal(size=100).cumsum()
    y[50] = -999
    with pytest.warns(UnitRootWarning, match=r"price \(ADF, in levels\).*spikes"):
        tabulate({"price": y}, random_state=0)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"differences": 4}, "from 0 to 3"),
        ({"tests": [HybridLAD()]}, "must map headings to tests"),
        ({"tests": {"J": Johansen()}}, "a test of one series"),
        ({"tests": {"order": AdaptiveADF()}}, "names another column"),
        ({"tests": {"AdaptiveADF": BootstrapKPSS()}}, "kept for that test"),
        ({"tests": {}, "lags": 2}, "lags is for the default tests"),
        ({"lags": 90}, "ADF, in levels: Series 'y' has 150 observations, too few for lags=90"),
    ],
)
def test_bad_arguments(walk, options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        tabulate(walk, **options)


def test_names_stay_text(awkward):
    latex, html = awkward.to_latex(), awkward.to_html()
    for escaped in (r"R\&D\_\% &", r"\textless{}b\textgreater{} &", r"a\textbar{}b &"):
        assert escaped in latex
    assert "<b>" not in html
    assert "&lt;b&gt;" in html
    assert list(awkward.to_frame()["series"][::2]) == AWKWARD
    assert str(pickle.loads(pickle.dumps(awkward))) == str(awkward)


@given(st.text("\\`*_[]()|$~#&<>!-;ab", min_size=1, max_size=12))
def test_markdown_renders_any_name_as_it_is(name):
    parser = MarkdownIt("commonmark").enable(["table", "strikethrough"])
    tokens = parser.parse(Table({"name": [name], "x": [-1.5]}).to_markdown())
    cells = [token.children for token in tokens if token.type == "inline"]
    assert [[(part.type, part.content) for part in cell] for cell in cells[2:]] == [
        [("text", name)],
        [("text", "-1.500")],
    ]


def test_a_long_table_is_exported_whole():
    table = Table({"i": np.arange(100)})
    assert "more" in str(table)
    assert table.to_markdown().count("\n") == 102
    assert table.to_html().count("<tr>") == 101
    assert all(f"\n{i} \\\\" in table.to_latex() for i in range(100))
    assert table.to_latex(caption="Counts").count("Counts (continued)") == 3


@pytest.mark.parametrize(
    ("values", "shown"),
    [
        ([12.3456, -0.5, 0.0], ["12.3456", "-0.5000", "0.0000"]),
        ([-1500.0, -14.4, -13.6], ["-1500.00", "-14.40", "-13.60"]),
        ([-1.0, -0.9998], ["-1.0000", "-0.9998"]),
        ([1.0, -0.0], ["1.000", "0.000"]),
        ([None, 1, 2.5], ["", "1.000", "2.500"]),
        (np.ones((1, 2)), [r"\[1. 1.\]"]),
        ([0.25, 0.00012], ["0.25000", "0.00012"]),
        ([123456.7, np.inf], ["123457", "inf"]),
        ([1.0, 1e-12], ["1", "1e-12"]),
    ],
)
def test_an_exported_columns_numbers_share_their_decimals(values, shown):
    assert [
        line.strip("| ") for line in Table({"x": values}).to_markdown().split("\n")[2:-1]
    ] == shown


def test_an_exported_bound_on_a_pvalue_is_true(rng):
    results = BootstrapADF(n_resamples=2999, random_state=0).test(rng.normal(size=(200, 2)))
    assert "&lt;= 0.0003334" in results.to_table().to_markdown()


def test_dates_and_names_that_are_floats_are_not_rounded(rng):
    years = pd.Index(1990 + np.arange(60) / 4, name="year")
    X = pd.DataFrame(rng.normal(size=(60, 2)).cumsum(0), years, [10001.0, 10002.0])
    results = quick(BubbleADF).test(X)
    for text in (repr(results[10002.0].path), results[10002.0].path.to_markdown()):
        assert "2004.25" in text
    for text in (repr(results), repr(results[10002.0]), tabulate(X, random_state=0).to_latex()):
        assert "10002" in text


def test_names_are_no_citations_or_superscripts_in_markdown():
    assert r"| \@fed x\^2\^ |" in Table({"name": ["@fed x^2^"]}).to_markdown()


def test_a_short_first_column_hides_no_rows():
    assert "|  | 3 |" in Table({"a": [1], "b": [2, 3]}).to_markdown()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_the_latex_compiles_and_fits_the_page(awkward, walks, tmp_path):
    ranks = quick(Johansen).test(walks).ranks
    body = awkward.to_latex(label="tab:a") + ranks.to_latex(caption="50% of $1")
    body += Table({"name": ["CO₂ m³ x⁻¹", "Ελλάδα", "ΑΕΠ", "Κύπρος ΐ", "Zu\u0308rich"]}).to_latex()
    body += Table({"i": np.arange(100)}, "Long").to_latex()
    preamble = r"\documentclass{article}\usepackage{booktabs}\setlength{\textwidth}{6in}"
    (tmp_path / "a.tex").write_text(rf"{preamble}\begin{{document}}{body}\end{{document}}", "utf-8")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "a.tex"]
    log = subprocess.check_output(command, cwd=tmp_path)
    assert b"Overfull" not in log
    assert b"too large" not in log


def test_a_test_against_explosion_has_no_vote(rng):
    tests = {"up": BootstrapLAD(alternative="explosive", n_resamples=199)}
    table = tabulate(rng.normal(size=200), tests=tests, random_state=0)
    assert list(table["order"]) == [0, 0]
    assert "1 of 1 tests" in " ".join(str(table).split())


def test_the_note_says_which_tests_allowed_for_a_season(rng):
    y = dated(rng.normal(size=96).cumsum() + 9 * (np.arange(96) % 12 == 0), 12)
    with pytest.warns(UnitRootWarning, match="period=12"):
        table = tabulate(y, tests={"LAD": BootstrapLAD(n_resamples=199)}, random_state=0)
    assert "by AdaptiveADF alone" in table.note


def test_a_faint_walk_that_outvotes_adaptive_adf_is_warned_of(rng):
    X = 0.25 * rng.normal(size=(80, 12)).cumsum(axis=0) + rng.normal(size=(80, 12))
    with pytest.warns(UnitRootWarning):
        table = tabulate(X, random_state=0)
    outvoted = (table["order"] == 0) & (table["AdaptiveADF pvalue"] > 0.05)
    with pytest.warns(UnitRootWarning, match=r"PP, in levels.*random walk"):
        tabulate(X[:, np.flatnonzero(outvoted[::2])[0]], random_state=0)


def test_panel_tests_get_a_row_for_each_variable_and_the_cd_test(rng):
    noise = rng.normal(size=(2, 20, 15)) + rng.normal(size=(2, 20, 1))
    X = as_long_table(np.array([noise[0].cumsum(axis=0), noise[1].cumsum(axis=0)]))
    tests = {
        "IPS": quick(PanelADF, statistic="group-mean"),
        "CIPS": quick(PanelADF, statistic="cips"),
    }
    table = tabulate(X, tests=tests)
    assert (table["series"].tolist(), table["order"].tolist()) == (list("yyxx"), [1] * 4)
    assert (table["units"][0], table["nobs"][1]) == (15, 19 * 15)
    alone = tests["IPS"].test(noise[1].cumsum(axis=0))
    assert [table[name][2] for name in ("IPS", "IPS pvalue", "CD")] == pytest.approx(
        [*alone, alone.cd_statistic]
    )
    assert "Series & N & n & IPS & CIPS & CD & Order" in table.to_latex()
    with pytest.raises(ValueError, match="need a table each"):
        tabulate(X, tests=tests | {"ADF": BootstrapADF()})


def test_break_dates_are_shown(rng):
    y = dated(rng.normal(size=60) + 9 * (np.arange(60) > 29), 1)
    table = tabulate(y, tests={"Break": quick(BreakADF, kind="level")}, differences=0)
    assert table["Break break"][0].year == 1929
    assert "1929" in table.to_latex()


@pytest.mark.parametrize("test", TESTS)
def test_every_result_has_a_table_with_words_for_headings(test, walks):
    table = build(test).test(data_for(test, walks)).to_table()
    headings = table.to_markdown().splitlines()[2]
    assert "| Statistic |" in headings and "| p-value |" in headings and "_" not in headings
    assert "pvalue" in table.to_frame().columns


def test_all_statistics_print_as_one_table(walks):
    results = quick(PanelADF).test_all(walks)
    assert results.to_table()["pvalue"].tolist() == [each.pvalue for each in results.values()]
    assert repr(results).count("pvalue") == 1
    assert repr(pickle.loads(pickle.dumps(results))) == repr(results)


def test_diagnoses_have_tables(walks):
    pages = diagnose(walks, random_state=0)
    assert "| Series | Conclusion | p-value |" in pages.to_table().to_markdown()
    assert f"| Conclusion | {pages[0].conclusion} |" in pages[0].to_table().to_markdown()


@ignore_notes
def test_each_series_may_have_its_own_trend(walks):
    X = dict(zip("abc", walks.T, strict=False))
    mixed = tabulate(X, trend={"b": "c"}, random_state=0)
    with_trend, without = (tabulate(X, trend=trend, random_state=0) for trend in ("ct", "c"))
    for name in ("ADF", "KPSS pvalue", "AdaptiveADF pvalue"):
        expected = np.where(mixed["series"] == "b", without[name], with_trend[name])
        np.testing.assert_array_equal(mixed[name], expected)
    assert "No trend is allowed for in b." in mixed.note
    with pytest.raises(ValueError, match="trend names 'd', but X has"):
        tabulate(X, trend={"d": "c"})
    with pytest.raises(ValueError, match="is for the default tests"):
        tabulate(X, trend={"a": "c"}, tests={"ADF": quick(BootstrapADF)})


def test_every_exported_table_keeps_its_warnings(walks):
    model, interpolated = (
        quick(Johansen).fit(walks),
        np.interp(np.arange(200), [*range(0, 200, 5)], walks[:40, 0] % 1),
    )
    for make in (
        model.conf_int,
        lambda: model.test_restrictions(weakly_exogenous=[1]).to_table(),
        lambda: tabulate(interpolated, random_state=0),
    ):
        with pytest.warns(UnitRootWarning) as given:
            note = make().note
        assert all(f"Warning: {each.message}" in note for each in given)


def with_a_jump(rng, at):
    changes = rng.normal(0.03, 0.08, (28, 20))
    changes[at] += 0.8
    return changes.cumsum(axis=0)


@ignore_notes
def test_a_short_walk_with_an_early_jump_is_integrated_once(rng):
    table = tabulate(with_a_jump(rng, 2), random_state=0)
    assert np.mean(table["order"] == 1) >= 0.6
    assert "likelihood favours stationarity" in table.note
    assert "pass the textbook 1% value and have no star" in table.note


@ignore_notes
def test_a_lasting_jump_is_not_called_a_spike(rng):
    notes = [
        tabulate(y, random_state=0).note for at in (2, 14) for y in with_a_jump(rng, at).T[:10]
    ]
    assert not any("return at once" in note for note in notes)
    assert any("hangs on a few lasting jumps" in note for note in notes)


def test_the_note_says_why_an_order_is_unclear(rng):
    table = tabulate({"p": rng.normal(size=200).cumsum().cumsum()}, random_state=0)
    assert "The order of p is unclear" in table.note
    assert "differences=2 tests further" in table.note


@ignore_notes
def test_the_note_doubts_most_wrong_orders_of_short_noise_and_few_of_walks(rng):
    noise = rng.normal(size=(30, 25))
    wrong, right = (
        [
            "may well be 0" in t.note
            for t in map(partial(tabulate, random_state=0), X)
            if t["order"][0]
        ]
        for X in (noise, noise.cumsum(axis=1))
    )
    assert np.mean(wrong) > 0.5
    assert np.mean(right) < 0.3
