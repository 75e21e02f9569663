"""`eaAdaptive`: a search whose fuzzy controller shares out the evaluations by what they have gained."""
