"""Highlights, explanations, rule costs, stability and validation."""
