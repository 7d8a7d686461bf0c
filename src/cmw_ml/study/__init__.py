"""The steps of the study, its settings and its tracking, shared by DVC and the command line."""
