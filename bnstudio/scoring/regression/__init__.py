"""The code in which each parent adds an effect of its own: a regression that suits the child's kind."""
