"""A sweep whose cases are kept in the folder `sweep`. It prints its table."""

import mlarm

table = mlarm.sweep(
    "cell.yaml",
    {"vesicles.0.viscosity_contrast": [1, 8], "time.end": [0.025]},
    lambda run: {"angle": run.table("vesicles")["angle"].iloc[-1], "steps": run.steps},
    folder="sweep",
    progress=False,
)
print(table.to_csv(index=False), end="")
