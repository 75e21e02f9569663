"""What no answer can beat."""
