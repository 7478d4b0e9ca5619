"""This package holds what the user said, as one immutable, validated `Problem`.

`files` reads it as `text`. Each of its `tables` and `materials` checks itself, taking points from `csv` where
it names a file. Together they are a `definition`, and one that passes the `rules` is the `Problem` of
`model`. `readers` open the mesh or drawing that it may name, and `criteria` are its strengths as the programs
see them.
"""
