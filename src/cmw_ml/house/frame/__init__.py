"""The house as a structure: its model, the elastic analysis and the pushover."""
