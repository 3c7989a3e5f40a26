"""What can be read on a printed page."""

# What an A4 page prints at full size, in pixels: (width, height) by whether it is landscape, with a little to spare.
PAGES = {True: (1020, 630), False: (690, 940)}
# Shrunk so much, the labels of 11 pixels print at 6.3 and at 5.7 points.
EASILY_LEGIBLE, STILL_LEGIBLE = 1.3, 1.45


def shrinkage(width: float, height: float, *, landscape: bool) -> float:
    page_width, page_height = PAGES[landscape]
    return max(1.0, width / page_width, height / page_height)


def fits_a_page(width: float, height: float, *, landscape: bool | None = None) -> bool:
    """Turned as given, or else either way."""
    ways = PAGES if landscape is None else [landscape]
    return any(shrinkage(width, height, landscape=way) <= STILL_LEGIBLE for way in ways)
