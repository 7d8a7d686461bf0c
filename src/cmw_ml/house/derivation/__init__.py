"""How a `House` checks itself, and derives its ratios, loads and supports."""
