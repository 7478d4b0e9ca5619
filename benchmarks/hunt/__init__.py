"""The hunt for false bounds, where no exact answer is known.

Each seed draws a problem with a pair of `features`, and a twin of it by `rewritings` that can't change its
answer. So their brackets must overlap. A new feature is one function in `features/`, and a new key with a
unit, a place or a direction also goes in `rewritings/frames.py`.
"""
