"""Losing nothing: recovery copies, and files that changed elsewhere.

This loads with the start page, so the project reader is imported only when needed.
"""
