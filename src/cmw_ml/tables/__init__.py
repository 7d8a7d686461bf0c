"""People's files to plain tables: encodings, separators, headers and units. Knows no masonry."""
