"""The wall table: its columns, derivation and checks, and the simulated and FRESCO sources."""
