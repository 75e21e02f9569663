"""Planners' rules. Each is linear rows, from which come the check, the bound, the MILP and the diagnosis."""
