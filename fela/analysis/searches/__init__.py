"""The search of each kind of analysis, which the refinement loop drives, and the finding of the seepage."""
