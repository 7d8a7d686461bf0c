"""The page in the browser: a thin face over the functions that the commands call."""
