"""Keys in, a view out: all that a front end imports."""
