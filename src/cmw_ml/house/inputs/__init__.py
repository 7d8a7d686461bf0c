"""From a house's sheets to a `House`. It parses, and does no engineering."""
