"""The codings and starts that belong to one paper."""
