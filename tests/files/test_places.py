import numpy as np
import pytest
from numpy.testing import assert_allclose
from tables import reading

from congest_edu import InputError
from congest_edu.files import great_circle_km

TOWNS = "town,latitude,longitude,population\nA,-12.5,-77,100\nB,-12,-77,200\nA,-12.25,-76.5,50\nC,-11.5,-77.25,10\n"
CLINICS = "name,lat,lon,beds\nH,-13,-77,30\nK,-12,-77,20\n"
KM_PER_DEGREE = 111.195


def test_distances_agree_with_the_angle_between_unit_vectors():
    points = np.random.default_rng(0).uniform((-90, -180), (90, 180), (40, 2))
    points[:3] = (10, 20), (-10, -160), (90, 0)
    lat, lon = np.radians(points).T
    vectors = np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
    angles = np.arctan2(np.linalg.norm(np.cross(vectors[:, None], vectors), axis=2), vectors @ vectors.T)
    assert_allclose(great_circle_km(points, points), np.degrees(angles) * KM_PER_DEGREE, rtol=1e-5, atol=1e-9)


@pytest.mark.parametrize(
    "clinics",
    [
        CLINICS,
        "N°;Camas;Longitud;Latitud;Región;Hospital\n1;30;-77,000;-13,000;Lima;H\n2;20;-77,000;-12,000;Lima;K",
        ",code,name,LAT,Long,Capacity,year\n0,501,H,-13,-77,30,1990\n1,733,K,-12,-77,20,2001",
        "Clinics\n\nname\tlat\tlng\tdemand\nH\t13°S\t77°00'W\t30\nK\t12° 0' 0\" S\t77 O\t20\nTotal\t\t\t50",
        "name     lat     lon  beds\nH      -13.0   -77.0    30\nK      -12.0   -77.0    20",
    ],
)
def test_two_lists(clinics):
    result = reading(TOWNS, clinics)
    problem = result.problem
    assert (problem.rows, problem.columns) == (("A", "B", "A (2)", "C"), ("H", "K"))
    assert (problem.mu.tolist(), problem.nu.tolist()) == ([100, 200, 50, 10], [30, 20])
    assert_allclose(problem.c[:2], np.array([[0.5, 0.5], [1, 0]]) * KM_PER_DEGREE, rtol=1e-5)
    assert result.column_places.tolist() == [[-13, -77], [-12, -77]]
    assert not result.assumptions


def test_the_first_list_is_the_groups():
    assert reading(CLINICS, TOWNS).problem.rows == ("H", "K")


def test_a_numbered_repeat_does_not_collide_with_a_real_name():
    assert reading(TOWNS.replace("C,", "A (2),"), CLINICS).problem.rows == ("A", "B", "A (3)", "A (2)")


def test_choice_of_mass():
    assert '"doctors"' in reading(TOWNS, CLINICS.replace("beds", "doctors")).assumptions[0]
    two = "name,lat,lon,doctors,nurses\nH,-13,-77,3,9"
    with pytest.raises(InputError, match='"doctors" or "nurses"'):
        reading(TOWNS, two)
    assert reading(TOWNS, two, use="nurses").problem.nu.tolist() == [9]


def test_a_lost_sign_is_pointed_out():
    assert "cell B5" in reading(TOWNS.replace("-11.5", "11.5"), CLINICS).assumptions[0]


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ([TOWNS], "Two are needed"),
        ([TOWNS, CLINICS, CLINICS], "two are needed"),
        ([TOWNS, CLINICS.replace("-13,-77", "-120,35")], 'two, cell B2: "-120" is out of range.*swapped'),
        ([TOWNS, CLINICS.replace("-13", "-1304528")], "decimal mark missing"),
        ([TOWNS, CLINICS.replace("-13", "")], "cell B2.*empty"),
        ([TOWNS, CLINICS.replace("-13", "13 W")], 'cell B2.*"13 W"'),
        ([TOWNS, CLINICS.replace("lat,lon", "lon,lat")], "swapped"),
        ([TOWNS.replace("-11.5,-77.25", "-77.25,-11.5"), CLINICS], "one, cell B5.*swapped"),
        ([TOWNS.replace("-11.5,-77.25", "0,0"), CLINICS], "one, cell B5.*missing"),
        ([TOWNS, CLINICS.replace("30", "")], 'cell D2: the mass of "H" is missing'),
        ([TOWNS, "name,lat,lon\nH,-13,-77"], "no mass"),
        ([TOWNS, "name,lat,beds\nH,-13,7"], "longitude"),
    ],
)
def test_refusals(files, cause):
    with pytest.raises(InputError, match=cause):
        reading(*files)
