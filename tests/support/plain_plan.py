"""A storey's junctions, beams and supports, wall by wall from the method's words. It uses none of our geometry."""

from itertools import combinations

import numpy as np


def axis(wall):
    return "XY".index(wall["direction"])


def centre(wall):
    return np.array([wall["x"], wall["y"]], dtype=float)


def point(wall, offset):
    return centre(wall) + offset * np.eye(2)[axis(wall)]


def outline(wall):
    half = np.roll([wall["length"], wall["thickness"]], axis(wall)) / 2
    return centre(wall) - half, centre(wall) + half


def clearance(first, second):
    """Between two outlines, along X and along Y."""
    (low, high), (other_low, other_high) = outline(first), outline(second)
    return np.maximum(low - other_high, other_low - high)


def between(first, second):
    """Where two walls' axes cross, or midway between their ends."""
    along, place = axis(first), centre(first)
    if along != axis(second):
        place[along] = centre(second)[along]
    else:
        side = np.sign(centre(second) - place)[along]
        place[along] += side * (first["length"] + clearance(first, second)[along]) / 2
    return place


def junctions(walls):
    return [(a, b) for a, b in combinations(walls, 2) if clearance(a, b).max() <= 50]


def walls_at_the_column(wall, side, walls):
    """How many walls end in the tie column at one end of this one."""

    def ends_at(other, place):
        return abs(place - centre(other))[axis(other)] > other["length"] / 2 - other["column_width"] - 50

    others = [other for other in walls if other is not wall and clearance(wall, other).max() <= 50]
    here = [each for each in others if side * (between(wall, each) - centre(wall))[axis(wall)] > 0]
    return 1 + sum(ends_at(wall, between(wall, each)) and ends_at(each, between(wall, each)) for each in here)


def beams(walls, longest):
    """The two walls of each, and its span."""
    found = {}
    for wall in walls:
        along = axis(wall)
        for side in (-1, 1):
            seen = []
            for other in walls:
                gap, ahead = clearance(wall, other), side * (centre(other) - centre(wall))[along] > 0
                if ahead and gap[1 - along] <= 0 and (axis(other) == along or gap[along] > 50):
                    to_axis = other["thickness"] / 2 * (axis(other) != along)
                    seen.append((gap[along] + 2.5 * to_axis, gap[along] + to_axis, other["specimen"], other))
            if seen and 50 < (nearest := min(seen))[1] <= longest:
                found[frozenset([wall["specimen"], nearest[2]])] = (wall, nearest[3], nearest[1])
    return list(found.values())


def support(wall, place, below):
    """The wall on which the end at this place rests: the nearest of those under it in line, or else of all."""
    along = axis(wall)
    under = [each for each in below if axis(each) == along and (clearance(wall, each) < [-1, -1]).all()]

    def distance(other):
        ends = point(other, -other["length"] / 2), point(other, other["length"] / 2)
        return np.linalg.norm(place - np.clip(place, *ends))

    return min(under or below, key=distance)
