"""Which wall stands on which."""

from itertools import permutations

import pytest

from cmw_ml.house import read_house

from support.house_sheets import WALLS, assumed, box, problem, problems, unplaced


def supports(walls):
    house, found = read_house(box(walls)), {}
    names = house.walls["specimen"]
    for upper, lower in zip(names[house.bearings.upper], names[house.bearings.lower], strict=True):
        found[upper] = f"{found.get(upper, '')} {lower}".strip()
    return found


def along_x(name, storey, x, length, y=0):
    return [name, storey, "X", x, y, length, 0.15]


def test_a_wall_with_another_name_stands_on_the_one_that_it_overlaps():
    walls = [along_x("low", 1, 3, 4), along_x("high", 2, 3.5, 3, y=0.05), *WALLS[1:]]
    assert supports(walls)["high"] == "low" and "whatever their names" in assumed(read_house(box(walls)))


def test_the_order_of_rows_decides_nothing():
    rows = [along_x("M", 1, 2, 4), along_x("N", 1, 5.5, 2), along_x("P", 2, 0.6, 1.2), along_x("Q", 2, 3.75, 3.5)]
    for order in permutations(rows):
        assert supports([*order, *WALLS[1:]]) == {"P": "M", "Q": "M N", "B": "B", "C": "C", "D": "D"}


def test_names_that_start_anew_in_each_storey_do_not_move_a_wall():
    walls = [along_x("A", 1, 3, 4), along_x("B", 1, 3, 4, y=8), along_x("B", 2, 3, 4), along_x("A", 2, 3, 4, y=8)]
    assert supports([*walls, *WALLS[2:]]) == {"B": "A", "A": "B", "C": "C", "D": "D"}


def test_two_piers_stand_on_one_wall():
    walls = [along_x("A", 1, 3, 6), along_x("P", 2, 1, 2), along_x("Q", 2, 5.2, 1.5), *WALLS[1:]]
    assert supports(walls)["P"] == supports(walls)["Q"] == "A"


@pytest.mark.parametrize("neighbour", [along_x("N", 1, 5.8, 2), along_x("N", 1, 3, 4, y=0.15)], ids=["end", "back"])
def test_a_shared_tie_column_or_a_wall_back_to_back_bears_nothing(neighbour):
    assert supports([neighbour, *WALLS])["A"] == "A"


@pytest.mark.parametrize(("long", "short"), [(1, 2), (2, 1)])
def test_any_number_of_piers_may_stand_over_or_under_one_wall(long, short):
    piers = [along_x(f"P{at}", short, 0.35 + 0.7 * at, 0.6) for at in range(13)]
    house = read_house(box([along_x("A", long, 4.5, 9), *piers, *WALLS[1:]]))
    assert len(house.bearings.upper) == 13 + 3 and ("stands on several" in assumed(house)) == (long == 2)


def test_a_wall_with_no_position_and_nothing_under_it_is_refused_by_name():
    assert '"E" in storey 2 has nothing under it' in problem(unplaced([*WALLS, along_x("E", 2, 3, 3, y=4)]))[1]


def test_a_stack_has_one_count():
    walls = [along_x("A", 1, 3, 4), along_x("A", 2, 3, 4), *WALLS[1:]]
    assert problem(unplaced(walls, columns={"count": [3, 2, 1, 1, 1]}))[0] == ("walls", 3, "count")


def test_a_storey_needs_walls_in_both_directions():
    walls = [*WALLS[:2], *([row[0], 1, *row[2:]] for row in WALLS[2:])]
    assert "Storey 2 has no wall in direction Y" in problem(box(walls))[1]


def test_a_plan_must_resist_rotation():
    assert ["cannot resist rotation" in each for each in problems(box([WALLS[0], WALLS[2]]))] == [True, True]
    assert read_house(box(WALLS[:3])).has_positions


def test_a_repeated_wall_is_refused_and_an_overlapping_one_doubted():
    place, text = problem(box([*WALLS, along_x("a", 2, 3, 4)]))
    assert place == ("walls", 6, "wall") and "storey 2 twice" in text
    assert '"E" overlaps "A"' in read_house(box([*WALLS, along_x("E", 1, 3, 4)])).cautions[0]
