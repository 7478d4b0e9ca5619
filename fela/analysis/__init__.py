"""Limit, safety and shakedown analyses, adaptivity and studies."""
