"""`eaAdaptive` beside other searches, on fitness functions that none of them knows."""
