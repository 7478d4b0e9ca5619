"""From geometry or a mesh file to one checked triangle mesh."""
