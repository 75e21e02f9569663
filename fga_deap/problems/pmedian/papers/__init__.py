"""The operators that belong to the integer fuzzy GA."""
