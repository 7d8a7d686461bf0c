"""A module for each view of the page, with its actions, its inputs and its results."""
