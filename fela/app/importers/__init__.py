"""From a D-Stability file to a problem file. `stix.py` puts the parts together."""
