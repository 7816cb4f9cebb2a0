"""The search methods, refinement and repair, on one form of constraints."""
