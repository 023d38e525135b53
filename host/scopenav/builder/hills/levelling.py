"""From the ground's heights, with their trees, roofs and gaps, to those of the roads."""

import numpy as np
from numpy.typing import NDArray

from ...base.arrays import Integers, Mask, marked, renumbering
from .survey import Survey

Metres = NDArray[np.float32]

# A bump or dip loses twice this many square metres of its cross-section: 4 m of height if it is
# 300 m long, and 1 m if it is 1.2 km long. A steady slope loses nothing.
_FLATTENING = 600
# Against the terraces that flattening alone would leave on a gentle slope; in metres.
_STIFFNESS = 45
_MOST_CHANGE_M = 6
_REAL_GRADE = 0.005
_ROUNDS = 150
_SHORTEST_LINK_M = 1
# Not quite none, since some decks are reached only from the side.
_SAY_OF_A_SIDE = 1e-7
# Where a deck ends in steps, they take nearly all of the climb.
_STEEPNESS_OF_STEPS = 200
_STEEPEST_STEPS = 2
_LONGEST_LANDING_M = 100


def level(survey: Survey, smooths: bool) -> Metres:
    """Returns the height of each post."""
    behind, ahead, length = survey.links()
    np.maximum(length, _SHORTEST_LINK_M, out=length)
    is_known = survey.is_grounded & ~np.isnan(survey.ground)
    height = _bridged(survey, survey.ground, is_known, behind, ahead, length)
    if len(landings := _false_landings(survey, height, is_known, behind, ahead, length)):
        is_known[landings] = False
        height = _bridged(survey, survey.ground, is_known, behind, ahead, length)
    if not smooths:
        return height
    # The climb up to a deck is real, so smoothing must not pull its two ends together.
    is_main = ~(survey.side_links().any(0) | survey.flight_links())
    main = behind[is_main], ahead[is_main], length[is_main]
    rough = _denoised(height, is_known, *main, np.float32(_FLATTENING))
    # That also pulls the top and the foot of a real slope together. A second fit, of what the
    # first took off, lets go of the links that have turned out to slope.
    grade = ((rough[ahead] - rough[behind]) / length)[is_main]
    flattening = np.asarray(_FLATTENING / (1 + (grade / _REAL_GRADE) ** 2), np.float32)
    rough += _denoised(height - rough, is_known, *main, flattening)
    return _bridged(survey, rough, is_known, behind, ahead, length)


def _false_landings(
    survey: Survey,
    height: Metres,
    is_known: Mask,
    behind: Integers,
    ahead: Integers,
    length: Metres,
) -> Integers:
    """Returns the posts of passages between decks that only lack a deck's tag.

    Such a passage is short, and each way from it is a flight steeper than any that is built.
    """
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    exits = np.flatnonzero(is_known[behind] != is_known[ahead])
    rise = np.abs(height[ahead[exits]] - height[behind[exits]])
    is_too_steep = survey.flight_links()[exits] & (rise > _STEEPEST_STEPS * length[exits])
    if is_too_steep.sum() < 2:
        return exits[:0]
    inner = is_known[behind] & is_known[ahead]
    links = coo_array((length[inner], (behind[inner], ahead[inner])), (len(height), len(height)))
    count, part = connected_components(links, directed=False)
    left = part[np.where(is_known[behind[exits]], behind[exits], ahead[exits])]
    is_false = np.bincount(left[is_too_steep], minlength=count) > 1
    is_false[left[~is_too_steep]] = False
    is_false &= np.bincount(part[behind[inner]], length[inner], count) < _LONGEST_LANDING_M
    # With no other ground in reach, there would be nothing to hang the decks from.
    return np.flatnonzero(is_false[part]) if not is_false[left].all() else exits[:0]


def _denoised(
    ground: Metres,
    is_known: Mask,
    behind: Integers,
    ahead: Integers,
    length: Metres,
    flattening: Metres | np.float32,
) -> Metres:
    """Minimises the squared change plus the total climb, by Chambolle and Pock's iteration."""
    from scipy.sparse import csr_array

    count = len(length)
    signs = np.tile(np.array([-1, 1], np.float32), count)
    posts = np.stack((behind, ahead), 1).ravel()
    rise = csr_array((signs, posts, np.arange(0, 2 * count + 1, 2)), shape=(count, len(ground)))
    gather = rise.T.tocsr()
    degree = np.maximum(np.bincount(posts, minlength=len(ground)), 1)
    road_metres = np.bincount(posts, length.repeat(2), len(ground)) / 2 * is_known
    # The two steps' product is as large as is stable; their ratio is that of the two unknowns.
    balance = _FLATTENING / 4
    step = (1 / (balance * degree)).astype(np.float32)
    kept = (1 / (1 + step * road_metres)).astype(np.float32)
    most = np.where(is_known, _MOST_CHANGE_M, np.inf).astype(np.float32)
    least = -most
    ground_rise = rise @ ground
    spring = (_STIFFNESS**2 / length).astype(np.float32)
    softness = 1 / (1 + balance / 2 / spring)

    change, foreseen = np.zeros((2, len(ground)), np.float32)
    pull = np.zeros(count, np.float32)
    for _ in range(_ROUNDS):
        pull += balance / 2 * (ground_rise + rise @ foreseen)
        held = np.clip(pull, -flattening, flattening)
        pull = held + (pull - held) * softness
        changed = np.clip((change - step * (gather @ pull)) * kept, least, most)
        change, foreseen = changed, 2 * changed - change
    return ground + change


def _bridged(
    survey: Survey,
    height: Metres,
    is_known: Mask,
    behind: Integers,
    ahead: Integers,
    length: Metres,
) -> Metres:
    """Gives the other posts an even grade between the known ones that their roads lead to."""
    from scipy.sparse import coo_array, diags_array
    from scipy.sparse.csgraph import connected_components
    from scipy.sparse.linalg import spsolve

    unknown = np.flatnonzero(~is_known)
    height = height.copy()
    if not len(unknown):
        return height
    number, size = renumbering(~is_known), len(unknown)
    touching = np.flatnonzero(~is_known[behind] | ~is_known[ahead])
    own = np.concatenate((behind[touching], ahead[touching]))
    other = np.concatenate((ahead[touching], behind[touching]))
    steepness = np.where(survey.flight_links()[touching], _STEEPNESS_OF_STEPS, 1.0)
    closeness = np.tile(1 / (steepness * length[touching]), 2)
    closeness[survey.side_links()[:, touching].ravel()] *= _SAY_OF_A_SIDE
    among, outward = ~is_known[own] & ~is_known[other], ~is_known[own] & is_known[other]
    links = coo_array((closeness[among], (number[own[among]], number[other[among]])), (size, size))
    held = number[own[outward]]
    hold = np.bincount(held, closeness[outward], size).astype(np.float64)
    target = np.bincount(held, closeness[outward] * height[other[outward]], size).astype(np.float64)

    # Roads that lead to no known post lie level, at the nearest height that there is.
    part_count, part = connected_components(links, directed=False)
    adrift = np.unique(part, return_index=True)[1][~marked(part_count, part[held])]
    hold[adrift], target[adrift] = 1, _nearest_ground(survey, unknown[adrift])
    system = diags_array(hold + links.sum(1)) - links
    height[unknown] = spsolve(system.tocsc(), target, permc_spec="MMD_AT_PLUS_A")
    return height


def _nearest_ground(survey: Survey, posts: Integers) -> Metres:
    from scipy.spatial import KDTree

    if not len(posts):
        return np.zeros(0, np.float32)
    place = np.stack((survey.lat, survey.lon * np.cos(np.radians(survey.lat[posts[0]]))), 1)
    known = np.flatnonzero(~np.isnan(survey.ground))
    nearest = KDTree(place[known], balanced_tree=False).query(place[posts])[1]
    return np.atleast_1d(survey.ground[known[nearest]])
