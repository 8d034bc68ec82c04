"""The searches for a good plan, and the bounds on the best one."""
