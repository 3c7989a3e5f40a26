"""The mean difference of a unit, and the slices of one whose stream has several segments.

The rest of the search sees such a stream as a straight line from its warm to its cool extremity. Its `pieces` give
the true temperature, film resistance and contribution at each point x of that line.

At a share t of the way from a unit's warm end, the two fluids are at x = (1 - t) x_warm + t x_cool and at the like y.
Every derivative there is `by_hot` dx + `by_cold` dy, at a fixed t; `on_basis` turns that into the row's own terms.
"""

import math

from ... import tuning
from ..compiler.jit import kernel
from ..state.layout import BASIS, BEND, FIXED_SLOPE, LEAST_APPROACH, MOST_KINKS, SHAPE, SLOPE, Search
from ..state.numbering import cold_end, hot_end

# Below this share of the least approach a difference no longer enlarges the area; the penalty alone speaks.
LEAST_GAP = 0.9
_NEARLY_EQUAL = 1e-3


@kernel
def log_area(s: Search, r: int, needed: float, a: float, b: float) -> float:
    """Of `needed` = duty / U over the mean of a and b. That mean's log is log b + g(log(a / b)): keeps g' and g''."""
    row = s.rows[r]
    row.warm_gap, row.cool_gap = a, b
    if not s.rules.exact:
        row.lean, row.bend = (1 + a / (a + b)) / 3, a * b / (a + b) ** 2 / 3
        return math.log(2 * needed * needed * needed / (a * b * (a + b))) / 3
    ratio = math.log(a / b)
    if abs(ratio) < _NEARLY_EQUAL:
        row.lean, row.bend = 0.5 + ratio / 12, 1 / 12
        return math.log(needed / ((a + b) / 2 * (1 - ratio * ratio / 12)))
    row.lean, row.bend = a / (a - b) - 1 / ratio, 1 / ratio**2 - a * b / (a - b) ** 2
    return math.log(needed * ratio / (a - b))


@kernel
def _piece_at(s: Search, n: int, x: float) -> int:
    k = s.nodes[n].piece
    while x < s.pieces[k].cool:
        k += 1
    return k


@kernel
def true_temperature(s: Search, n: int, x: float) -> float:
    if s.nodes[n].kinks == 0:
        return x
    piece = s.pieces[_piece_at(s, n, x)]
    return piece.temperature + piece.slope * (x - piece.warm)


@kernel
def true_slope(s: Search, n: int, x: float) -> float:
    return s.pieces[_piece_at(s, n, x)].slope if s.nodes[n].kinks else 1.0


@kernel
def on_basis(share: float, by_hot: float, by_cold: float) -> tuple[float, float, float, float]:
    """As derivatives by the warm gap, the cool gap, the hot outlet and the cold outlet."""
    both = by_hot + by_cold
    return by_hot * (1 - share), -by_cold * share, both * share, both * (1 - share)


@kernel
def _cut(s: Search, u: int, i: int, j: int, share: float) -> tuple[float, float]:
    """The temperature difference between pieces i and j at this share of a unit, and the least that is allowed."""
    hot, cold, h, c = s.ends[hot_end(u)], s.ends[cold_end(u)], s.pieces[i], s.pieces[j]
    x, y = hot.warm + share * (hot.cool - hot.warm) - h.warm, cold.warm + share * (cold.cool - cold.warm) - c.warm
    least = s.units[u].typed_approach
    if least < 0:
        least = h.shift + h.shift_slope * x + c.shift + c.shift_slope * y
    return h.temperature + h.slope * x - c.temperature - c.slope * y, max(least, LEAST_APPROACH)


@kernel
def _keep_limit(s: Search, first: int, last: int, slack: float, cut: tuple[float, float, float]) -> None:
    """In place of the loosest of some limits, if this one is tighter."""
    loosest = first
    for k in range(first + 1, last):
        if s.limits[k].slack > s.limits[loosest].slack:
            loosest = k
    limit = s.limits[loosest]
    if slack < limit.slack:
        limit.slack = slack
        limit.share, limit.by_hot, limit.by_cold = cut


@kernel
def _add_slice(s: Search, r: int, area: float, first: float, last: float, hot_slope: float, cold_slope: float) -> None:
    """The slope and curvature of a slice's area, with its two cuts held at their shares."""
    row, at = s.rows[r], r * SHAPE
    a, b = row.warm_gap, row.cool_gap
    by_a, by_b = -row.lean / a, (row.lean - 1) / b
    aa = by_a * by_a + (row.lean - row.bend) / (a * a)
    ab = by_a * by_b + row.bend / (a * b)
    bb = by_b * by_b + (1 - row.lean - row.bend) / (b * b)
    da, db = on_basis(first, hot_slope, -cold_slope), on_basis(last, hot_slope, -cold_slope)
    for k in range(BASIS):
        s.shapes[at + FIXED_SLOPE + k] += area * (by_a * da[k] + by_b * db[k])
        on_a, on_b = area * (aa * da[k] + ab * db[k]), area * (ab * da[k] + bb * db[k])
        for m in range(BASIS):
            s.shapes[at + BEND + k * BASIS + m] += on_a * da[m] + on_b * db[m]


@kernel
def _add_kink(s: Search, r: int, by_share: float, kink: tuple[float, float, float]) -> None:
    """The slope that comes from a cut's sliding along the unit."""
    share, by_hot, by_cold = kink
    slide = on_basis(share, by_share * by_hot, by_share * by_cold)
    for k in range(BASIS):
        s.shapes[r * SHAPE + SLOPE + k] += slide[k]


@kernel
def rate_slices(s: Search, r: int, coefficient: float) -> int:
    """Set a unit's log area and its `shapes`. `coefficient` is U if that is typed, else 0.

    Leaves the approaches at its ends and at its tightest kinks in the next limits, and returns how many those are.
    """
    row, at, u = s.rows[r], r * SHAPE, s.rows[r].unit
    unit, hot, cold, limits = s.units[u], s.ends[hot_end(u)], s.ends[cold_end(u)], s.now.limits
    count = 2 + min(MOST_KINKS, s.nodes[hot.node].kinks + s.nodes[cold.node].kinks)
    for k in range(limits, limits + count):
        s.limits[k].slack, s.limits[k].by_hot, s.limits[k].by_cold = 1e9, 0.0, 0.0
    for k in range(at, at + SHAPE):
        s.shapes[k] = 0.0
    fall, rise = hot.warm - hot.cool, cold.warm - cold.cool
    i, j = _piece_at(s, hot.node, hot.warm), _piece_at(s, cold.node, cold.warm)
    by_sum = 1.0 if unit.typed_approach < 0 else 0.0
    # A cut is its share of the unit, and how that share follows x and y.
    total, before = 0.0, (0.0, 0.0, 0.0)
    a, least_a = _cut(s, u, i, j, 0.0)
    h, c = s.pieces[i], s.pieces[j]
    slopes = (0.0, h.slope - by_sum * h.shift_slope, -c.slope - by_sum * c.shift_slope)
    _keep_limit(s, limits, limits + 1, a - least_a, slopes)
    while True:
        h, c = s.pieces[i], s.pieces[j]
        after = (1.0, 0.0, 0.0)
        if hot.cool < h.cool:
            after = ((hot.warm - h.cool) / fall, 1 / fall, 0.0)
        if cold.cool < c.cool and (cold.warm - c.cool) / rise < after[0]:
            after = ((cold.warm - c.cool) / rise, 0.0, 1 / rise)
        share, by_x, by_y = after
        is_end = by_x == 0 and by_y == 0
        b, least_b = _cut(s, u, i, j, share)
        hot_slope, cold_slope = h.slope - by_sum * h.shift_slope, c.slope + by_sum * c.shift_slope
        opening = cold_slope * rise - hot_slope * fall
        slopes = (share, hot_slope + opening * by_x, opening * by_y - cold_slope)
        _keep_limit(s, limits + (1 if is_end else 2), limits + (2 if is_end else count), b - least_b, slopes)

        resistance = h.film + c.film
        if coefficient > 0 or min(h.film, c.film) <= 0:
            resistance = 1 / (coefficient if coefficient > 0 else s.rules.default_u)
        resistance += h.drift + c.drift
        density = math.exp(log_area(s, r, resistance, max(a, LEAST_GAP * least_a), max(b, LEAST_GAP * least_b)))
        area, opening = (share - before[0]) * density, c.slope * rise - h.slope * fall
        _add_slice(s, r, area, before[0], share, h.slope, c.slope)
        _add_kink(s, r, -density - area * row.lean / row.warm_gap * opening, before)
        _add_kink(s, r, density - area * (1 - row.lean) / row.cool_gap * opening, after)
        total += area
        s.now.work += tuning.SLICE_WORK
        if is_end:
            break
        i, j = i + (by_x != 0), j + (by_y != 0)
        before, a, least_a = after, b, least_b

    for k in range(at + FIXED_SLOPE, at + FIXED_SLOPE + BASIS):
        s.shapes[k] /= total
    for k in range(BASIS):
        fixed = s.shapes[at + FIXED_SLOPE + k]
        s.shapes[at + SLOPE + k] = s.shapes[at + SLOPE + k] / total + fixed
        for m in range(BASIS):
            place = at + BEND + k * BASIS + m
            s.shapes[place] = s.shapes[place] / total - fixed * s.shapes[at + FIXED_SLOPE + m]
    unit.log_area = math.log(max(unit.duty, 1e-50) * total)
    return count
