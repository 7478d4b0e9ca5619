"""Install the system libraries that Gmsh and the windows need if we are root; otherwise say how to."""

import ctypes.util
import os
import shutil
import subprocess
import sys

from fela.base.errors import MissingLibraryError
from fela.base.process.gmsh_session import SYSTEM_PACKAGES, import_gmsh

try:
    import_gmsh()
    meshes = True
except MissingLibraryError:
    meshes = False
draws = sys.platform != "linux" or bool(ctypes.util.find_library("EGL"))

if not (meshes and draws):
    if os.geteuid() == 0 and shutil.which("apt-get"):
        quiet = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
        subprocess.run(["apt-get", "update", "-qq"], check=False, env=quiet)
        sys.exit(
            subprocess.run(["apt-get", "install", "-qq", *SYSTEM_PACKAGES.split()], env=quiet).returncode
        )
    needs = "Windows need" if meshes else "Gmsh needs"
    sys.stderr.write(
        f"{needs} system libraries. On Debian or Ubuntu, run:\n    sudo apt-get install {SYSTEM_PACKAGES}\n"
    )
    sys.exit(not meshes)
