"""A repeated strip load on c–φ soil: python docs/shakedown_study.py [FOLDER]

How do Poisson's ratio and the initial stress move first yield and shakedown, and what stress is left?
The bounds are wide, to be quick. For a paper, lower `gap` and raise `max_elements`.
"""

import sys
from pathlib import Path

import matplotlib.pyplot as plt

import fela

out = Path(sys.argv[1] if sys.argv[1:] else "shakedown-study")

# Half of a strip 2 m wide. Its pressure goes from 0 to the multiplier, in kPa, and back, without end.
problem = fela.Problem(
    units={"length": "m", "force": "kN"},
    analysis={"type": "shakedown", "gap": 0.15, "max_elements": 480},
    materials={
        "soil": {"cohesion": 10, "friction_angle": 25, "unit_weight": 18, "young": 30000, "poisson": 0.3}
    },
    initial_stress={"k0": 0.6},
    section={"surface": [[0, 0], [12, 0]], "bottom": -8, "sides": "roller", "layers": [{"material": "soil"}]},
    loads=[{"type": "pressure", "between": [0, 1], "value": 1}],
)

elastic = fela.sweep(problem, {"materials.soil.poisson": [0.2, 0.3, 0.49]}, out / "poisson", plots=False)
initial = fela.sweep(problem, {"initial_stress.k0": [0.45, 0.6, 1.0]}, out / "k0", plots=False)
print(elastic, initial, sep="\n\n")

plt.rcParams.update({"font.family": "STIXGeneral", "mathtext.fontset": "stix", "font.size": 10})
figure = plt.figure(figsize=(7, 5.4), layout="constrained")
top, bottom = figure.subfigures(2)

left, right = top.subplots(1, 2, sharey=True)
elastic.draw(left).set(xlabel="Poisson's ratio", ylabel="pressure (kPa)")
initial.draw(right).set(xlabel="$K_0$", ylabel="")
left.get_legend().remove()
left.set_ylim(bottom=0)
right.legend(loc="lower center", ncols=3, fontsize=8, frameon=False)

result = fela.load_result(out / "k0" / initial.rows[1]["folder"])
shared = {"mirror": True, "xlim": (-3.5, 3.5), "ylim": (-4.5, 0.5), "colorbar": False}
levels = [-14, -10, -6, -4, -2, 2, 4, 6, 10, 14]
left, right = bottom.subplots(1, 2, sharey=True)
result.plot("residual_xx", ax=left, levels=levels, **shared).set(title=r"$\sigma_x$")
result.plot("residual_xy", ax=right, levels=levels, mesh=True, **shared).set(title=r"$\tau_{xy}$", ylabel="")
bottom.colorbar(left.collections[0], ax=[left, right], label="residual stress (kPa)", ticks=levels)

figure.savefig(out / "figure.pdf")
figure.savefig(out / "figure.png", dpi=130)
