"""Finding the fields that prove a bound. `run.analyse` is the way in."""
