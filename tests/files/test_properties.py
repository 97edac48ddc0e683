"""Seeded random tables: any way of writing one gives it back, and any damage gives a result or the kit's error."""

import contextlib
import csv
import io
import random
from math import inf

import pytest
from tables import SAMPLES, numbers, reading, workbook

from congest_edu import InputError
from congest_edu.files import read_number

NAMES = ["Ancón", "San Juan", "Breña", "Ward 2", "O'Higgins", "Lima Norte", "D1", "La Unión", "Z", "2 de Mayo", "Piura"]
SCRAPS = [*',;\t|" \n\r-.0159eM/%\0', "  ", "Total", "Demand", "cost", "lat", "to", "1e308", "1,200", "sep=", "ñ", "{"]


def random_problem(rng):
    n, m = rng.randint(2, 5), rng.randint(2, 5)
    names = rng.sample(NAMES, n + m)
    costs = [
        [inf if i and j and rng.random() < 0.3 else rng.randint(-80, 9000) / 4 for j in range(m)] for i in range(n)
    ]
    costs[0][0] = 4.5  # One number that reveals the decimal mark.
    return (
        names[:n],
        names[n:],
        costs,
        [rng.randint(2, 3000) for _ in range(n)],
        [rng.randint(2, 3000) for _ in range(m)],
    )


def tableau(rng, rows, columns, costs, mu, nu):
    supply, demand = rng.choice([("Supply", "Demand"), ("OFERTA", "demanda:"), ("", ""), ("Total", "Total")])
    corner = rng.choice(["", sum(mu)])
    table = [[rng.choice(["", "From"]), *columns, supply]]
    table += [[name, *line, mass] for name, line, mass in zip(rows, costs, mu, strict=True)] + [[demand, *nu, corner]]
    if rng.random() < 0.3:
        table.insert(1, table.pop())
    if rng.random() < 0.3:
        table = [[line[0], line[-1], *line[1:-1]] for line in table]
    return table


def long_table(rng, rows, columns, costs, mu, nu):
    table = [
        rng.choice([["From", "To", "Cost", "Supply", "Demand"], ["origen", "destino", "coste", "oferta", "demanda"]])
    ]
    table += [[row, name, costs[i][j], mu[i], nu[j]] for i, row in enumerate(rows) for j, name in enumerate(columns)]
    order = rng.sample(range(5), 5)
    return [[line[j] for j in order] for line in table]


def written(rng, table):
    form = rng.choice([",", ";", "\t", "|", "left", "right", "xlsx"])
    mark, thousands = rng.choice([(".", ""), (".", ","), (",", ""), (",", "."), (",", " ")])
    forbidden = rng.choice(["", "-"])
    if rng.random() < 0.3:
        table = [[k - 1 if k else "", *line] for k, line in enumerate(table)]
    titles = rng.choice([[], ["Costs for 2026", ""], ["Table 1"]])
    notes = rng.choice([[], ["", "Source: a survey"]])
    if form == "xlsx":
        cells = [[forbidden if cell == inf else cell for cell in line] for line in table]
        return workbook(Sheet=[[line] for line in titles] + cells + [[line] for line in notes])

    def spelt(cell):
        if isinstance(cell, str) or cell == inf:
            return forbidden if cell == inf else cell
        return f"{cell:,}".translate(str.maketrans({".": mark, ",": thousands}))

    cells = [[spelt(cell) for cell in line] for line in table]
    if form in ("left", "right"):
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        pad = str.ljust if form == "left" else str.rjust
        lines = ["  ".join(map(pad, line, widths)) for line in cells]
    else:
        stream = io.StringIO()
        csv.writer(stream, delimiter=form).writerows(cells)
        lines = stream.getvalue().splitlines()
    return rng.choice(["\n", "\r\n"]).join(titles + lines + notes).encode(rng.choice(["utf-8", "utf-16", "cp1252"]))


@pytest.mark.parametrize("layout", [tableau, long_table])
def test_any_spelling_gives_the_problem_back(layout):
    for seed in range(300):
        rng = random.Random(seed)
        rows, columns, *values = problem = random_problem(rng)
        result = reading(written(rng, layout(rng, *problem))).problem
        assert (list(result.rows), list(result.columns), *numbers(result)) == (rows, columns, *values), seed


def damaged(rng, data):
    data = bytearray(data)
    for _ in range(rng.randint(1, 6)):
        at = rng.randrange(len(data) + 1)
        scrap = rng.choice([rng.choice(SCRAPS).encode(), rng.randbytes(1) if rng.random() < 0.1 else b""])
        data[at : at + rng.choice([0, 1, 1, 5, 40])] = scrap
    return bytes(data)


@pytest.mark.filterwarnings("error")
def test_damaged_files_give_a_result_or_one_line():
    samples = [path.read_bytes() for path in sorted(SAMPLES.glob("[!.]*"))]
    samples.append(b"name,lat,lon,mass\nA,1,2,3\nB,1.5,2,4\nC,2,2,1\nD,2,3,1")
    read = 0
    for seed in range(2000):
        rng = random.Random(seed)
        files = [damaged(rng, data) for data in rng.choices(samples, k=rng.choice([1, 1, 2, 3]))]
        try:
            read += bool(reading(*files).notes)
        except InputError as error:
            assert str(error).isprintable(), seed
    assert 20 < read < 1980


@pytest.mark.filterwarnings("error")
def test_random_cells_give_a_result_or_an_input_error():
    words = ["", "", "", "1", "2", "0", "4.5", "-", "A", "B", "Supply", "Demand", "Total", "cost", "from", "to", "lat"]
    words += ["lon", "km", "id", "epsilon", "1e308"]
    read = 0
    for seed in range(3000):
        rng = random.Random(seed)
        pool, separator = rng.sample(words, 6) + ["1", "3"] * rng.randint(0, 5), rng.choice([",", " ", "   "])
        files = [
            "\n".join(separator.join(rng.choices(pool, k=width)) for _ in range(rng.randint(1, 5)))
            for width in rng.choices(range(1, 6), k=rng.choice([1, 1, 2, 3]))
        ]
        with contextlib.suppress(InputError):
            read += bool(reading(*files).notes)
    assert read


def test_any_float_is_read_exactly_under_either_mark():
    rng = random.Random(0)
    for _ in range(2000):
        value = rng.uniform(-1, 1) * 10.0 ** rng.randint(-30, 30)
        assert read_number(repr(value)) == read_number(repr(value).replace(".", ","), decimal=",") == value
