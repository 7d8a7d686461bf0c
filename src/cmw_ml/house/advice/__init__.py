"""What to change in a house: how much wall it lacks, and options that are each analysed in full."""
