"""What a node costs in bits, and bounds on that. No other package knows a formula."""
