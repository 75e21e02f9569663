"""The search under rules, several limits, `allowed` and signed numbers."""
