"""Input beyond these sizes is refused before anything is allocated for it."""

PROBLEM_BYTES = 10_000_000
MESH_BYTES = 500_000_000
VERTICES = 100_000
# The elements of every kind in a mesh file, and then the triangles that are analysed.
MESH_ELEMENTS = 2_000_000
ELEMENTS = 200_000
LOAD_VERTICES = 256
# The unknowns at one point of a cone program. `conic/kernels/points.c` has room for so many.
POINT_VALUES = 22
SWEEP_CASES = 100_000
RANDOM_NUMBERS = 200
# The cells of one random field.
FIELD_CELLS = 4_000
SAMPLES = 10_000_000
# The time for which a .geo script may run.
SCRIPT_SECONDS = 120.0
# A D-Stability file: as it is, each member unpacked, and all the members that are read.
ARCHIVE_BYTES = 50_000_000
MEMBER_BYTES = 10_000_000
UNPACKED_BYTES = 50_000_000
ARCHIVE_MEMBERS = 10_000
# In one stage of it: the layers, loads or entries of any other list, and the points of a line or all layers.
STAGE_ENTRIES = 500
STAGE_POINTS = 20_000
# The stages of the works. Each one's problem may hold all those before it.
STAGES = 100
# A file that is dropped on the editor.
UPLOAD_BYTES = 50_000_000
# The times that are listed to be solved.
TIMES = 1_000
