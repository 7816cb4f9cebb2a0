"""From a table as typed to a dataset: guesses, bins, notes, matching and replay."""
