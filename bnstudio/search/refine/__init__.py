"""Better parents for a few nodes, with the rest of the network left as it is (the paper's Theorem 7.1)."""
