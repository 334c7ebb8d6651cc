"""The checks on the input: accidents that they catch, honest quarters that they leave alone, and answers."""

import copy
import random
import shutil

import pytest

from riskblatt.errors import HostError, InputError
from riskblatt.report.form import PAGES
from support.calc import recalculated, with_inputs
from support.reports import EXAMPLES, form, head, page_rows, quarter, rows_of, run, saved, texts, with_settings
from tools.made_up import trial
from tools.made_up.accidents import ACCIDENTS
from tools.made_up.banks import SHAPES, RandomBank, random_shape
from tools.made_up.trial import Trial

IN_DOUBT = "Die Eingaben sind zweifelhaft"
#: In one of the banks at least. docs/checks.md lists their kinds, and the benchmark counts them.
NEED_LAST_QUARTER = {
    "collateral cut off at 40 %",
    "last quarter's ledger",
    "last quarter's deposits",
    "deposits cut off at 90 %",
    "securities cut off at 50 %",
    "the LGD of another product",
    "groups emptied",
    "ratings sorted on their own",
}
#: They need last quarter too, but move no figure of these banks by a tenth.
HARMLESS_ALONE = {"last quarter's curve"}


@pytest.fixture(scope="module", params=enumerate(SHAPES), ids=lambda each: each[1])
def bank(request, tmp_path_factory):
    seed, shape = request.param
    quarters = RandomBank(SHAPES[shape], seed).quarters
    return quarters, [Trial(trial.saved(files, tmp_path_factory.mktemp("bank"))) for files in quarters]


@pytest.mark.parametrize("name", ACCIDENTS)
def test_no_accident_that_matters_is_silent(bank, name, tmp_path):
    (before, now), (previous, honest) = bank
    ACCIDENTS[name](files := copy.deepcopy(now), before)
    try:
        after = Trial(trial.saved(files, tmp_path))
    except (InputError, HostError):
        return
    assert len(after.doubts(previous)) <= 3
    needs_last_quarter = name in NEED_LAST_QUARTER | HARMLESS_ALONE
    if files != now and not (after.doubts(previous) and (needs_last_quarter or after.doubts())):
        assert after.moved_from(honest) == []


def test_honest_quarters_are_seldom_in_doubt(tmp_path):
    doubted = []
    for seed in range(1000, 1025):
        rng = random.Random(seed)
        quarters = RandomBank(random_shape(rng), seed, rng.uniform(0, 0.1)).quarters
        before, now = (Trial(trial.saved(files, tmp_path / f"{seed}-{n}")) for n, files in enumerate(quarters))
        doubted += [seed] * bool(before.doubts() or now.doubts(before))
    assert len(doubted) <= 1


def job(folder, target, *more):
    result = run("report", "--job", folder / "auftrag.csv", target, *more)
    assert result.exit_code == 0, result.output
    return result.output


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    path = tmp_path_factory.mktemp("doubts") / "q3.xlsx"
    assert IN_DOUBT not in job(EXAMPLES / "2026-09", path)
    return path


@pytest.fixture
def december(tmp_path):
    return shutil.copytree(EXAMPLES, tmp_path / "bank") / "2026-12"


def signs(folder, before=None):
    found = Trial(folder / "auftrag.csv").doubts(before and Trial(before / "auftrag.csv"))
    return [(sign.subject, sign.measure) for doubt in found for sign in doubt.signs]


def test_the_untouched_quarter_says_nothing_about_its_input(first, tmp_path):
    said = job(EXAMPLES / "2026-12", tmp_path / "q4.xlsx", "--previous", first)
    assert "zweifel" not in (said + " ".join(texts(tmp_path / "q4.xlsx", "Übersicht"))).lower()
    label, (assets, liabilities, _, verdict, *_) = list(page_rows(tmp_path / "q4.xlsx", "Prüfung").items())[-5]
    assert (label, verdict) == ("Aktiva gegen Passiva mit Eigenkapital", "stimmt")
    assert assets == pytest.approx(liabilities, rel=1e-3)
    profile = list(form(tmp_path / "q4.xlsx").workbook.sheet("Steckbrief").values.values())
    now = next(n for n, row in enumerate(profile) if row.get(1) == "Einlagen (Passiva: endfällig)")
    for row, folder in zip(profile[now : now + 2], ("2026-12", "2026-09"), strict=True):
        fixed = [each for each in rows_of(EXAMPLES / folder / "einlagen.csv") if each[1] == "FEST"]
        volume = sum(float(each[2].replace(".", "").replace(",", ".")) for each in fixed)
        assert [row[2], row[3], row[7]] == pytest.approx([volume / 1000, len(fixed), 0.022])


def test_deposits_that_are_cut_off_head_the_summary_and_the_boards_copy(first, december):
    saved(december / "einlagen.csv", rows_of(december / "einlagen.csv")[:73])
    words = ["--previous", first, "--board", december / "board.xlsx", "--ledger-liabilities", "118000000"]
    said = job(december, december / "q4.xlsx", *words)
    assert said.count(IN_DOUBT) == 2
    for name in ("q4.xlsx", "board.xlsx"):
        sentence = head(december / name, "Übersicht")
        assert sentence.startswith(f"{IN_DOUBT} – Einlagen") and "Volumen 42.311" in sentence
        assert "mindestens" in sentence and "abgeschnitten" in sentence
    assert page_rows(december / "q4.xlsx", "Prüfung")["Aktiva gegen Passiva mit Eigenkapital"][3] == "weicht ab"
    calculated, errors = recalculated(december / "q4.xlsx")
    assert errors == {} and [calculated[page]["A4"].value for page in PAGES] == [
        head(december / "q4.xlsx", page) for page in PAGES
    ]


def with_run_off(folder, rate):
    rules = rows_of(EXAMPLES / "zuordnung.csv")
    rules = [[*row[:4], rate] if row[0] == "Einlagen" and row[3] == "Ablauf p.M." else row for row in rules]
    saved(folder.parent / "zuordnung.csv", rules)


def test_an_answer_closes_a_warning_and_carries_over_while_the_number_stays(december):
    with_run_off(december, "12 %")
    assert IN_DOUBT in job(december.with_name("2026-09"), december / "a.xlsx")
    answered = with_settings(december / "a.xlsx", december / "b.xlsx", Antworten=["=Direktbank, so beobachtet"])
    assert run("board", answered, december / "board.xlsx").exit_code == 0
    assert head(december / "board.xlsx", "Übersicht").startswith("Limite")
    assert "=Direktbank, so beobachtet" in texts(december / "board.xlsx", "Prüfung")
    with_run_off(december, "12,5 %")
    said = job(december, december / "c.xlsx", "--previous", answered)
    assert IN_DOUBT not in said and "Beantwortet (=Direktbank" in said
    assert "Beantwortete Zweifel an den Eingaben: 1" in head(december / "c.xlsx", "Übersicht")
    # A slow drift counts from the number that was answered.
    with_run_off(december, "13,5 %")
    assert IN_DOUBT in job(december, december / "d.xlsx", "--previous", december / "c.xlsx")


def test_an_answer_does_not_close_another_warning_that_takes_its_place(december):
    with_run_off(december, "12 %")
    job(december, december / "a.xlsx")
    with_settings(december / "a.xlsx", december / "b.xlsx", Antworten=["So ist es"], Antworten_für=["Kurve: Zins"])
    assert recalculated(december / "b.xlsx")[0]["Übersicht"]["A4"].value.startswith(IN_DOUBT)


def test_a_doubt_that_nobody_answered_is_repeated_while_its_number_stays(first, december):
    for folder in (december, december.with_name("2026-09")):
        rows = rows_of(folder / "einlagen.csv")
        saved(folder / "einlagen.csv", [rows[0], *([*row[:3], "2,9", *row[4:]] for row in rows[1:])])
    assert IN_DOUBT in job(december.with_name("2026-09"), december / "a.xlsx", "--previous", first)
    assert "blieb ohne Antwort" in job(december, december / "b.xlsx", "--previous", december / "a.xlsx")


def test_an_answer_about_an_old_file_holds_for_its_date_alone_and_needs_no_add_in(first, december):
    shutil.copy(december.with_name("2026-09") / "kurve.csv", december)
    assert IN_DOUBT in job(december, december / "a.xlsx", "--previous", first)
    answered = with_inputs(december / "a.xlsx", december / "b.xlsx", {"Prüfung": {"E24": "Nur dieses Mal"}})
    assert "Beantwortet (Nur" in job(december, december / "c.xlsx", "--previous", answered)
    later = job(december, december / "d.xlsx", "--previous", december / "c.xlsx", "--date", "01.01.2027")
    assert f"{IN_DOUBT} – Kurve" in later


def test_an_old_export_is_seen_but_an_unchanged_depot_is_not(december):
    september = december.with_name("2026-09")
    shutil.copy(september / "depot.csv", december)
    assert signs(december, september) == []
    saved(december / "kredite.csv", rows_of(september / "kredite.csv"))
    assert signs(december, september)[0] == ("Kredite", "Unverändert")


@pytest.mark.parametrize(
    ("name", "title", "is_seen"),
    [
        ("einlagen_20260930.csv", None, True),
        ("einlagen 2026-09.csv", None, True),
        ("einlagen_Q3_2026.csv", None, True),
        ("einlagen.csv", "Bestand per 30.09.26", True),
        ("einlagen_20261231.csv", "Stichtag: 30.11.2026", True),
        ("einlagen_31122026.csv", "Bestand per 31.12.2026, erstellt am 05.01.2027", False),
        ("einlagen_20261230.csv", "Filiale 2010, BLZ 20050550", False),
        ("einlagen_2026_Q4.csv", None, False),
    ],
)
def test_a_date_in_a_name_or_title_must_be_the_stichtag(december, name, title, is_seen):
    rows = rows_of(december / "einlagen.csv")
    saved(december / name, [[title], *rows] if title else rows)
    saved(
        december / "auftrag.csv", [[a, b.replace("einlagen.csv", name)] for a, b in rows_of(december / "auftrag.csv")]
    )
    assert signs(december) == [("Einlagen", "Datum der Datei")] * is_seen


def test_a_short_last_line_is_a_warning(december):
    *rows, last = rows_of(december / "kredite.csv")
    saved(december / "kredite.csv", [*rows, last[:-2]])
    assert signs(december) == [("Kredite", "Letzte Zeile")]


def test_an_exchange_rate_from_the_mapping_was_carried_over(first, tmp_path):
    said = quarter(EXAMPLES / "2026-12", tmp_path / "q4.xlsx", "--previous", first).output
    assert said.count(IN_DOUBT) == 1 and "CHF: Der Devisenkurs ist 1,07 wie im Vorbericht" in said


def test_a_list_with_one_side_says_so_once(tmp_path):
    deals = [["Kunde", "Restschuld", "PD", "LGD"], ["A", 500, "1%", "40%"], ["B", 700, "2%", "40%"]]
    words = ["--curve", EXAMPLES / "2026-09/kurve.csv", "--date", "30.09.2026", "--tier1", "200"]
    said = run("report", saved(tmp_path / "deals.csv", deals), tmp_path / "out.xlsx", *words).output
    assert said.count(IN_DOUBT) == said.count("Die Liste hat nur Aktiva") == 1 and "Liquidität" in said
