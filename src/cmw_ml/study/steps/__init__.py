"""One module a step. A step reads earlier steps' files, and writes its own only once all are computed."""
