"""Redraw the gallery's pictures: python docs/pictures/redraw.py [FOLDER]

With a folder, each example's result is kept there and used again.
"""

import subprocess
import sys
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image

import fela

SETTINGS = {"analysis.gap": 0.005, "analysis.max_elements": 1200}
PICTURES = {
    "footing-inclined": ("mechanism", "stress"),
    "slope-wet": ("model", "mechanism"),
    "dike": ("set_aside", "deep", "overall"),
    "gravity-wall": ("mechanism",),
    "anchored-wall": ("mechanism", "walls"),
    "circular-footing": ("mechanism",),
    "shakedown-footing": ("residual", "cycle"),
    "cyclic-wall": ("walls",),
    "circular-pavement": ("residual",),
    "holed-plate": ("residual", "vertices"),
    "pavement": ("residual", "stress"),
    "wheel": ("residual",),
    "zoned-dam": ("seepage", "water"),
    "dike-on-aquifer": ("seepage",),
    "cofferdam": ("seepage",),
    "nailed-cut": ("reinforcements",),
    "geogrid-wall": ("mechanism",),
    "piled-slope": ("mechanism",),
    "soft-clay-dike": ("mechanism",),
    "rock-slope": ("mechanism",),
    "storm": ("time",),
    "drawdown": ("time",),
    "square-pit": ("mechanism",),
    "pad-near-crest": ("mechanism",),
}


def _example(name: str) -> fela.Problem:
    return fela.load(str(files("fela") / "examples" / f"{name}.toml"), SETTINGS)


def _shrink(source: Path, target: Path) -> None:
    """A palette makes the file a third of the size."""
    with Image.open(source) as picture:
        small = picture.convert("RGB").quantize(256)
    small.save(target, optimize=True)


def redraw(results: Path) -> None:
    for example, names in PICTURES.items():
        if not (results / example).exists():
            fela.solve(_example(example)).save(results / example, plots=False)
        result = fela.load_result(results / example)
        for name in names:
            path = results / f"{example}-{name}.png"
            result.plot(name, save=path)
            _shrink(path, Path(__file__).with_name(path.name))
    study = fela.interaction(_example("bree"), out=results / "bree")
    _shrink(study.plot, Path(__file__).with_name("bree-interaction.png"))
    script = Path(__file__).parents[1] / "shakedown_study.py"
    subprocess.run([sys.executable, script, results / "shakedown-study"], check=True)
    _shrink(results / "shakedown-study" / "figure.png", Path(__file__).with_name("shakedown-study.png"))
    fela.reliability(
        _example("random-slope").changed({"analysis.gap": 0.01}), results / "random", samples=300
    )
    for name in ("realisation", "movement"):
        _shrink(results / "random" / f"{name}.png", Path(__file__).with_name(f"random-slope-{name}.png"))


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        redraw(Path(sys.argv[1] if sys.argv[1:] else scratch))
