"""One wall: its section, strength, backbone and drifts, and the export to OpenSees."""
