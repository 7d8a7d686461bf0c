"""Write the simulated walls, which are the offline default."""

from pathlib import Path

from cmw_ml.errors import InputError
from cmw_ml.messages.log import warn
from cmw_ml.study.settings import SIMULATED, Settings, checked
from cmw_ml.study.workspace import Workspace
from cmw_ml.tables.writer import csv_bytes, write_table
from cmw_ml.walls.simulation import Simulation, simulate_walls


def simulation_of(settings: Settings) -> Simulation:
    """Return the checked `simulate` section of the settings."""
    return checked(Simulation, settings.simulate, "The settings", ("simulate",))


def simulate(settings: Settings, workspace: Workspace) -> None:
    """Write data/raw/simulated.csv, unless that file holds other walls."""
    target = workspace.root / SIMULATED
    if target.exists() and not _holds_simulated_walls(target):
        raise InputError(
            f"{target} holds walls that are not simulated, and this stage would replace it. "
            "Give that file another name, and put the name in data.path."
        )
    write_table(simulate_walls(simulation_of(settings)), target)


def table_to_read(settings: Settings) -> Path | None:
    """Return the file that a study with no DVC reads, or None if it simulates its walls.

    An existing data/raw/simulated.csv is read like any table, unless the settings say how to simulate it.
    """
    path = Path(settings.data.path)
    if settings.data.path != SIMULATED:
        return path
    if not path.is_file():
        return None
    if not settings.simulate or not _holds_simulated_walls(path):
        return path
    if path.read_bytes() != csv_bytes(simulate_walls(simulation_of(settings))):
        warn(
            f"{SIMULATED} is not what the settings under simulate give, so it is not read, and the walls are simulated "
            f"again. To study that file, set data.path to ./{SIMULATED}."
        )
    return None


def _holds_simulated_walls(file: Path) -> bool:
    return all(b",simulated," in line for line in file.read_bytes().splitlines()[1:])
