"""Bit strings for a knapsack with rules, quantities or signed numbers, and the searches on them."""
