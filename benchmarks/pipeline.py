"""`dvc repro` from a fresh clone, and the paper's five models, beside the first release."""

import compileall
import subprocess
import sys
import tempfile
from pathlib import Path

from measuring import measure

RELEASE = "cdcf13f"
ITS_MODELS = "[regression, regression_4, svm, knn, tree, mlp, extra_trees, gaussian_process, calibrated_formula]"
FIVE_MODELS = """
from cmw_ml.learning import folds, models, validation
from cmw_ml.quantities import INPUTS
from cmw_ml.walls.simulation import simulate_walls
recipes = models.make_recipes(["regression", "svm", "knn", "tree", "mlp"], INPUTS, 2010)
validation.cross_validate(simulate_walls(), recipes, folds.random_folds(105, 10, 5, 2010))
"""


def report(label: str, commit: str, names: str) -> float:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        subprocess.run(["git", "clone", "--quiet", "--no-checkout", Path(__file__).parents[1], folder], check=True)
        subprocess.run(["git", "-C", folder, "checkout", "--quiet", "--detach", commit], check=True)
        compileall.compile_dir(folder / "src", quiet=1)
        params = folder / "params.yaml"
        params.write_text(params.read_text("utf-8").replace("names: null", f"names: {names}"), "utf-8")
        five = measure(sys.executable, "-c", FIVE_MODELS, folder=folder)
        whole = measure(sys.executable, "-m", "dvc", "repro", folder=folder)
    print(f"{label:32} dvc repro {whole}   five models, imports included {five.seconds:.1f} s", flush=True)
    return whole.seconds


if __name__ == "__main__":
    print("On 105 simulated walls")
    released = report("The first release", RELEASE, ITS_MODELS)
    print(f"  {report('Now, on its models', 'HEAD', ITS_MODELS) / released:.2f} of the release")
    print(f"  {report('Now, with the anchored model', 'HEAD', 'null') / released:.2f} of the release")
