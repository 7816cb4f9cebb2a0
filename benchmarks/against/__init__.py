"""The default search of this tree beside that of another checkout."""
