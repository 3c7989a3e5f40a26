"""Costs that the tests and the benchmarks hold the paper's examples to, by example number."""

# The cheapest known network for each period, and the paper's merged total.
BEST_KNOWN = {
    1: ([183_874, 186_341, 235_030], 204_858),
    2: ([105_270, 252_904, 123_425], 171_199),
    3: ([26_959, 32_361, 37_455, 30_000], 35_925),
}
