"""The searches that `auto` runs."""
