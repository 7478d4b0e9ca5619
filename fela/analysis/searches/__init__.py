"""The limit, safety, shakedown and elastic searches, which the refinement loop drives."""
