"""The importer turns a D-Stability file into a problem file. `stix.py` puts the parts together."""
