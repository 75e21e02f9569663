"""The operators of Ahmed and Younas."""
