"""What the cells of one column mean, and the states they become."""
