"""One small SAM, laid out in the ways that publishers lay them out."""

import pytest

from cgemig.core.errors import InputError
from cgemig.workbooks.data import load_economy, read_sam


def read_cells(path, **options):
    return {(to, payer): x for to, payer, x in read_sam(path, **options).sam.cells()}


def with_totals(matrix, name="Total"):
    rows = [[*row, sum(filter(None, row[1:]))] for row in matrix[1:]]
    sums = [sum(filter(None, column)) for column in list(zip(*rows, strict=True))[1:]]
    return [[*matrix[0], name], *rows, [name, *sums]]


def with_figures(matrix, write, nothing=None):
    return [matrix[0], *([r[0], *(write(x) if x else nothing for x in r[1:])] for r in matrix[1:])]


def with_checks(matrix):
    header, *rows = with_totals(matrix)
    return [[*header, "Check"], *([*row, 0] for row in rows), ["Check", *[0] * len(rows)]]


def with_targets(matrix):
    header, *rows, totals = with_totals(matrix)
    aims = ["aim", *(1.05 * total for total in totals[1:-1])]
    return [[*header, "aim"], *([*row, 1.05 * row[-1]] for row in rows), totals, aims]


def with_descriptions(matrix):
    header, *rows = matrix
    return [
        [None, None, None, *(f"Account of {name}" for name in header[1:])],
        ["No.", "Description", "Code", *header[1:]],
        [None, None, None, *range(1, len(header))],
        *([i, f"Account of {row[0]}", *row] for i, row in enumerate(rows, 1)),
    ]


def with_subtotal(matrix):
    header, first, second, *rest = matrix
    both = [(a or 0) + (b or 0) for a, b in zip(first[1:], second[1:], strict=True)]
    return [header, ["Producers"], first, second, ["Total producers", *both], [], *rest]


def in_german(x):
    return f"{x:,.2f}".translate(str.maketrans(",.", ".,"))


def as_list(matrix):
    return [
        [row[0], payer, x]
        for row in matrix[1:]
        for payer, x in zip(matrix[0][1:], row[1:], strict=True)
        if x
    ]


LAYOUTS = {
    "plain": lambda m: m,
    "titles and notes": lambda m: [["A SAM"], [], *([None, *r] for r in m), ["Source: us", 2019]],
    "totals": with_totals,
    "totals in another language": lambda m: with_totals(m, "Jumla"),
    "checks on both sides": with_checks,
    "employment under the total": lambda m: [*with_totals(m), ["Employment", 40, 25]],
    "targets past the totals": with_targets,
    "a row of units": lambda m: [m[0], ["Unit", *["KSh million"] * 13], *m[1:]],
    "units with no heading": lambda m: [m[0], [None, *["(1000 KSh)"] * 13], *m[1:]],
    "units on both sides": lambda m: [
        [None, "Measure", *m[0][1:]],
        ["Measure", None, *["KSh"] * 13],
        *([r[0], "KSh", *r[1:]] for r in m[1:]),
    ],
    "headings and a subtotal": with_subtotal,
    "descriptions, codes and numbers": with_descriptions,
    "descriptions after the codes": lambda m: [[r[0], f"About {r[0]}", *r[1:]] for r in m],
    "rows in another order": lambda m: [m[0], *reversed(m[1:])],
    "right to left": lambda m: [row[::-1] for row in m],
    "a header on each page": lambda m: [*m[:6], m[0], *m[6:]],
    "spaced out": lambda m: [line for row in m for line in (row, [])],
    "stray case": lambda m: [
        [None, *(f" {n.title().replace('-', ' ')} " for n in m[0][1:])],
        *m[1:],
    ],
    "dashes and brackets": lambda m: with_figures(m, lambda x: f"({-x})" if x < 0 else x, " - "),
    "zeros": lambda m: with_figures(m, float, 0),
    "thousands commas": lambda m: with_figures(m, lambda x: f"{x:,}"),
    "decimal commas": lambda m: with_figures(m, in_german),
    "long": lambda m: [["row", "column", "value"], *as_list(m)],
    "long with no header": as_list,
    "long from payer to receiver": lambda m: [
        ["Flows"],
        ["Year", "From", "To", "KSh million"],
        *([2018, payer, to, x] for to, payer, x in as_list(m)),
        [None, "Total", None, 1],
    ],
    "long with labels before the codes": lambda m: [
        [
            "Spending Agent",
            "Spending Agent (Code)",
            "Receiving Agent",
            "Receiving Agent (Code)",
            "Value",
        ],
        *(
            [f"The {payer}", payer, f"The {to}" if x > 0 else "Deficit", to, x]
            for to, payer, x in as_list(m)
        ),
    ],
    "long with a row of units": lambda m: [
        ["row", "col", "value"],
        ["code", "code", "KSh"],
        *as_list(m),
    ],
    "long from GAMS": lambda m: [["Dim1", "Dim2", "Val"], *as_list(with_totals(m))],
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(("name", "delimiter"), [("a.xlsx", ""), ("a.csv", ","), ("a.csv", ";")])
def test_every_layout_gives_the_same_cells(save, matrix, cells, layout, name, delimiter):
    assert read_cells(save(LAYOUTS[layout](matrix), name, delimiter=delimiter)) == cells


def test_descriptions_become_labels_and_cells_keep_their_places(save, matrix):
    published = read_sam(save(with_descriptions(matrix)))
    assert published.sam.account("gov").label == "Account of gov"
    assert published.accounts_at("D6") == ("cfarm", "afarm")


def test_a_cell_is_found_by_its_address_in_a_sheet_from_right_to_left(save, matrix):
    assert read_sam(save(matrix)).accounts_at("B4") == ("cfarm", "afarm")
    mirrored = read_sam(save(LAYOUTS["right to left"](matrix), "mirrored.xlsx"))
    assert mirrored.accounts_at("M4") == ("cfarm", "afarm")


GROUPS = ["Activity"] * 2 + ["Commodity"] * 2 + ["Factor"] * 3 + ["Agent"] * 6


@pytest.mark.parametrize("style", ["repeated", "merged", "beside the rows only"])
def test_two_levels_tell_repeated_names_apart(save, matrix, style):
    names = ["farm", "mill", "farm", "mill", *matrix[0][5:]]
    groups = [
        g if style == "repeated" or GROUPS.index(g) == i else None for i, g in enumerate(GROUPS)
    ]
    rows = [[g, name, *row[1:]] for g, name, row in zip(groups, names, matrix[1:], strict=True)]
    top = [] if style == "beside the rows only" else [[None, None, *groups]]
    sam = read_sam(save([*top, [None, None, *names], *rows])).sam
    assert sam.cell("Commodity-mill", "Activity-farm") == 300
    account = sam.account("Commodity-mill")
    assert (account.label, account.role, account.sector) == ("Commodity: mill", "commodity", "mill")


@pytest.mark.parametrize("name", ["a.xlsx", "a.csv"])
def test_accounts_that_are_only_numbered(save, matrix, name):
    rows = [[i, f"The {row[0]}", *row[1:]] for i, row in enumerate(matrix[1:], 1)]
    sam = read_sam(save([[None, None, *range(1, 14)], *rows], name)).sam
    assert (len(sam.names), sam.cell("4", "1"), sam.account("4").label) == (13, 300, "The cmill")


def test_labels_beside_numbered_accounts_may_span_several(save, matrix):
    labels = ["Activities", None, "Commodities", None, "Labour", None, "K", "Households", None]
    labels += ["Govt", "Sales tax", "Savings", "ROW"]
    rows = [[labels[i], i + 1, *row[1:]] for i, row in enumerate(matrix[1:])]
    sam = read_sam(save([[None, None, *labels], [None, None, *range(1, 14)], *rows])).sam
    assert (len(sam.names), sam.cell("4", "1")) == (13, 300)
    assert [sam.account(name).role for name in "2467"] == [
        "activity",
        "commodity",
        "labour",
        "capital",
    ]


@pytest.mark.parametrize("header", [[], [["row_group", "row", "col_group", "col", "value"]]])
def test_a_list_with_two_level_names(save, matrix, header):
    names = ["farm", "mill", "farm", "mill", *matrix[0][5:]]
    parts = dict(zip(matrix[0][1:], zip(GROUPS, names, strict=True), strict=True))
    lines = [[*parts[to], *parts[payer], x] for to, payer, x in as_list(matrix)]
    sam = read_sam(save([*header, *lines, ["Agent", "gov", "Other", "Total", 400]])).sam
    assert (len(sam.names), sam.cell("Commodity-mill", "Activity-farm")) == (13, 300)
    assert sam.account("Agent-row").role == "rest_of_world"


def test_one_sam_is_chosen_from_a_list_of_several(save, matrix, cells, cgemig):
    scales = {
        ("East", 2017): 2,
        ("East", 2018): 3,
        ("West Coast", 2017): 4,
        ("West Coast", 2018): 1,
    }
    lines = [[*key, to, by, k * x] for key, k in scales.items() for to, by, x in as_list(matrix)]
    path = save([["Region", "Year", "row", "column", "KSh million"], *lines], "a.csv")
    said = cgemig("sam", "check", path).err
    assert "4 SAMs, by Region and Year" in said and "--only Region=East --only Year=2017" in said
    assert f"East 2018 (total {3 * sum(cells.values()):,.10g})" in said
    only = ["region=west coast", "Year=2018"]
    assert read_cells(path, only=only) == cells
    economy = load_economy(path, only=only)
    assert (economy.base_year, economy.unit) == (2018, "KSh million")
    for typed, remedy in {
        "Regio=East": '"Region"',
        "Region=Est": '"East"',
        "East": "=North",
    }.items():
        refused = cgemig("sam", "check", path, "--only", typed)
        assert refused.status == 2 and remedy in refused.err
    with pytest.raises(InputError, match="this SAM is a matrix"):
        read_sam(save(matrix), only=only)


def test_a_header_that_says_who_pays_is_believed(save, matrix):
    backwards = [[payer, to, x] for to, payer, x in as_list(matrix)]
    with pytest.raises(InputError, match="looks transposed"):
        read_sam(save([["row", "column", "value"], *backwards]))
    sam = read_sam(save([["Receiving", "Spending", "Value"], *backwards])).sam
    assert sam.cell("afarm", "cmill") == 300


def test_the_year_and_the_unit_may_be_on_a_sheet_of_notes(save, matrix):
    notes = [["After Smith (2021)"], ["Year", 2016], ["Figures in USD million"]]
    economy = load_economy(save({"Read me": notes, "Matrix": matrix}))
    assert (economy.base_year, economy.unit) == (2016, "USD million")


def test_sides_with_different_names_are_paired_only_on_request(save, matrix, cells):
    path = save([["Title"], [None, *"ABCDEFGHIJKLM"], *matrix[1:]])
    with pytest.raises(InputError, match="--range"):
        read_sam(path)
    assert read_cells(path, range="A2:N15") == cells
    assert read_cells(path, range="Data!$B$3:$N$15") == cells


def test_two_sams_need_a_choice(save, matrix, cells):
    doubled = with_figures(matrix, lambda x: 2 * x)
    path = save({"2017": doubled, "2018": matrix})
    with pytest.raises(InputError, match=r'"2017".*"2018".*--sheet'):
        read_sam(path)
    assert read_cells(path, sheet="2018") == cells
    with pytest.raises(InputError, match='Did you mean "2018"'):
        read_sam(path, sheet="2018x")
    stacked = save([*doubled, [], *matrix])
    with pytest.raises(InputError, match=r"A1:N14.*A16:N29.*--range"):
        read_sam(stacked)
    assert read_cells(stacked, range="A16:N29") == cells
    with pytest.raises(InputError, match=r"A1:N14.*P1:AC14.*--range"):
        read_sam(save([[*a, None, *b] for a, b in zip(doubled, matrix, strict=True)]))


def test_the_detailed_sam_is_taken_over_its_summary(save, matrix, cells):
    path = save({"Macro": [row[:5] for row in matrix[:5]], "Micro": matrix})
    assert read_cells(path) == cells
    assert 'also 4 accounts in A1:E5 of sheet "Macro"' in read_sam(path).notices[0]


def test_a_thousands_point_is_settled_by_the_balance(save, matrix):
    whole = with_figures(matrix, lambda x: f"{round(4 * x):,}".replace(",", "."))
    assert read_sam(save(whole, "a.csv", delimiter=";")).sam.cell("afarm", "cfarm") == 8000


def test_figures_that_balance_either_way_are_not_guessed(save, matrix):
    path = save(with_figures(matrix, lambda x: f"{round(8 * x):,}"), "a.csv", delimiter=";")
    assert read_sam(path).sam.cell("afarm", "cfarm") == 16000
    path = save(with_figures(matrix, lambda x: f"{round(80 * x):,}"), "a.csv", delimiter=";")
    with pytest.raises(InputError, match=r'cell D2: "160,000" could be 160.0000 or 160000.*--dec'):
        read_sam(path)
    assert read_sam(path, decimal="point").sam.cell("afarm", "cfarm") == 160000
    assert read_sam(path, decimal="comma").sam.cell("afarm", "cfarm") == 160


@pytest.mark.parametrize(
    ("file", "accounts", "receiver", "payer", "value", "step"),
    [
        ("sams/IFPRI_KEN_2019_SAM.csv", 108, "amaiz", "cmaiz", 632, 1),
        ("sams/IFPRI_ETH_2022_SAM.csv", 107, "amaiz", "cmaiz", 190.3528137, 1e-6),
        ("sams/WIDER_ZWE_2013_SAM.csv", 100, "s-i", "row", 3889, 1),
        ("sams/PEP_SAM-V2_0.xls", 33, "AG-USK", "J-AGR", 1500, 1),
        ("sams/PSL_open_cge_SAM.xlsx", 15, "ACT", "AGR", -4, None),
        ("sams/NLD_macro_SAM_long.csv", 18, "act", "com", 1569815, 1),
        ("sams/cge_modeling_unbalanced_sam.csv", 15, "Factor-Capital", "Activity-Industry", 900, 1),
        ("south_africa/SASAM-2015-Data-Resource.xlsx", 195, "dstk", "s-i", 29155, None),
    ],
)
def test_published_files(shared, file, accounts, receiver, payer, value, step):
    published = read_sam(shared / file)
    assert len(published.sam.names) == accounts
    assert published.sam.cell(receiver, payer) == pytest.approx(value, rel=1e-12)
    assert published.rounding.step == step if step else published.rounding.step < 1e-8


def test_the_title_gives_the_year_and_the_unit(shared):
    economy = load_economy(shared / "south_africa/SASAM-2015-Data-Resource.xlsx")
    assert (economy.base_year, economy.unit, economy.unit_size) == (2015, "R million", 1e6)


def test_a_stray_spelling_in_long_form_does_not_rename_the_account(save, cells):
    lines = [[*pair, amount] for pair, amount in cells.items()]
    lines[0][0] = "CFARM."
    sam = read_sam(save([["row", "column", "value"], *lines], "sam.csv")).sam
    assert {(receiver, payer): amount for receiver, payer, amount in sam.cells()} == cells
