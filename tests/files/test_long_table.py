"""Long tables, and lists of masses in files of their own."""

from itertools import permutations
from math import inf

import pytest
from tables import COSTS, DEMAND, LONG, MU, NU, ROUTES, SUPPLY, TABLEAU, assert_usual, numbers, reading

from congest_edu import InputError

MATRIX = ",Ancón,Breña,Comas\nNorte,4.5,6,9\nSur,5,3.25,7"


def headed(text, header):
    return header + text[text.index("\n") :]


def bare(text):
    return text[text.index("\n") + 1 :]


@pytest.mark.parametrize(
    "header",
    [
        "ORIGEN,DESTINO,Costo unitario (S/),Oferta,Demanda",
        "from_id,to_id,distance_km,origin_mass,destination_mass",
        "District,Hospital,Travel time,Demand,Supply",
        "Plant,Warehouse,UnitCost,Capacity,Requirement",
        "i,j,c_ij,mu_i,nu_j",
    ],
)
def test_headings(header):
    result = reading(headed(LONG, header))
    assert_usual(result)
    assert not result.assumptions


def test_any_order_of_columns_and_an_index():
    lines = [line.split(",") for line in LONG.splitlines()]
    for order in permutations(range(5)):
        text = "\n".join(",".join([str(k - 1) if k else "", *(line[j] for j in order)]) for k, line in enumerate(lines))
        assert_usual(reading(text))


@pytest.mark.parametrize(
    "text",
    [
        f"Routes, 2026\n\n{LONG}Total,,34.75,600,400\n\nSource:,a survey",
        LONG.replace("Demand\n", "Demand\n,,$,-,-\n"),
        LONG.replace("Sur,Ancón", "Source,Destination,Cost,Supply,Demand\nSur,Ancón"),
        LONG.replace("6,120", "6,").replace("9,120", "9,120.0").replace("80,40", "80,"),
        LONG.replace(",", "   "),
    ],
)
def test_surroundings(text):
    assert_usual(reading(text))


def test_optional_columns_and_missing_pairs():
    result = reading(
        "from,to,km,cost,congestion,fixed cost,supply,demand,epsilon,delta\n"
        "1,1,9,4,0.5,1,10,7,2,inf\n1,2,9,-,,,10,8,2,3\n2,2,9,6,0.25,0,5,8,4,3"
    )
    problem = result.problem
    assert numbers(problem) == ([[4, inf], [inf, 6]], [10, 5], [7, 8])
    assert (problem.a.tolist(), problem.d.tolist()) == ([[0.5, 0], [0, 0.25]], [[1, 0], [0, 0]])
    assert (problem.epsilon.tolist(), problem.delta.tolist()) == ([2, 4], [inf, 3])
    assert result.given == {"c", "a", "d", "mu", "nu", "epsilon", "delta"}


def test_two_possible_costs_need_the_option():
    text = "from,to,distance,time,supply,demand\nA,B,30,2,5,5"
    with pytest.raises(InputError, match=r'"distance" or "time".*--use'):
        reading(text)
    assert reading(text, use="Time").problem.c.tolist() == [[2]]
    with pytest.raises(InputError, match="no column has that heading"):
        reading(text, use="price")


@pytest.mark.parametrize("costs", [ROUTES, bare(ROUTES), MATRIX])
@pytest.mark.parametrize(
    "lists", [(SUPPLY, DEMAND), (bare(SUPPLY), bare(DEMAND)), (SUPPLY + "Total,200", "Comas,Ancón,Breña\n40,70,90")]
)
def test_three_files_in_any_order(costs, lists):
    for files in permutations((costs, *lists)):
        assert_usual(reading(*files))


def test_one_margin_and_one_list():
    assert_usual(reading(DEMAND, TABLEAU[: TABLEAU.index("Demand")]))


def test_lists_may_have_other_columns():
    demand = ",Customer,Year,Area,Demand\n0,Comas,2026,3.5,40\n1,Ancón,2026,8,70\n2,Breña,2026,1,90"
    for costs in (ROUTES, MATRIX):
        assert_usual(reading(demand, costs, SUPPLY))


def test_both_sides_with_the_same_names():
    routes = "from,to,cost\n1,1,4\n1,2,5\n2,1,6\n2,2,7"
    for files in permutations((routes, "node,supply\n1,10\n2,20", "node,demand\n2,5\n1,25")):
        result = reading(*files)
        assert numbers(result.problem) == ([[4, 5], [6, 7]], [10, 20], [25, 5])
        assert result.assumptions
    with pytest.raises(InputError, match="Nothing tells which"):
        reading(routes, "node,mass\n1,10\n2,20", "node,mass\n2,5\n1,25")


def test_spellings_are_joined_and_reported():
    result = reading(ROUTES.replace("Sur,Comas", " SUR. ,Comas"), SUPPLY, DEMAND.replace("Ancón", "ancon"))
    assert_usual(result)
    assert result.assumptions == ('one: took "SUR." to be "Sur".', 'three: took "ancon" to be "Ancón".')


def test_a_place_without_routes_keeps_its_mass():
    result = reading(ROUTES, SUPPLY + "Este,5", DEMAND)
    assert numbers(result.problem) == ([*COSTS, [inf] * 3], [*MU, 5], NU)
    assert '"Este"' in result.assumptions[0]


def test_one_file_lends_its_decimal_mark_to_the_others():
    result = reading(ROUTES.replace(",", "\t").replace(".", ","), "Norte\t1.200\nSur\t80", DEMAND)
    assert result.problem.mu.tolist() == [1200, 80]
    assert any('"1.200" in cell B1 to be 1200' in sentence for sentence in result.assumptions)


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ([LONG.replace("9,120", "9,210")], 'cell D4: the mass of "Norte" is "210" here, but "120" in cell D2'),
        ([LONG + "Sur,Comas,8,80,40"], 'cell C8: the route "Sur to Comas" has "8" here, but "7" in cell C7'),
        ([LONG.replace("3.25", "3,25")], "cell F6"),
        ([LONG.replace("Sur,Breña", ",Breña")], "cell A6: the name is missing"),
        ([LONG.replace(",80,", ",,")], 'mass of "Sur" is missing'),
        ([ROUTES], "no masses for the groups or the destinations"),
        ([ROUTES, SUPPLY], "no masses for the destinations"),
        ([ROUTES.replace("Sur,Comas,7", "Sur,Comas,seven"), SUPPLY, DEMAND], "cell C7.*seven"),
        ([ROUTES, SUPPLY, DEMAND.replace("Comas", "Cumas")], 'three has no mass for "Comas".*Is it "Cumas"'),
        ([ROUTES, SUPPLY + "Sur,1", DEMAND], 'two, cell B4: "Sur" is listed a second time'),
        ([ROUTES, SUPPLY + "SUR,1", DEMAND], "listed twice"),
        (["from,cost\nA,1\nA,2", SUPPLY, DEMAND], "only one column of names"),
        ([SUPPLY, DEMAND], "no costs"),
        ([LONG, SUPPLY], "two cannot be used"),
        ([LONG, LONG], "one problem"),
        ([LONG, TABLEAU], "one problem|cannot be used"),
        ([TABLEAU, TABLEAU], "one problem"),
    ],
)
def test_refusals(files, cause):
    with pytest.raises(InputError, match=cause):
        reading(*files)
