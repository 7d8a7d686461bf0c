"""Write the simulated walls, which are the offline default."""

from cmw_ml.errors import InputError
from cmw_ml.study.settings import SIMULATED, Settings, checked
from cmw_ml.study.workspace import Workspace
from cmw_ml.tables.writer import write_table
from cmw_ml.walls.simulation import Simulation, simulate_walls


def simulation_of(settings: Settings) -> Simulation:
    return checked(Simulation, settings.simulate, "The settings", ("simulate",))


def simulate(settings: Settings, workspace: Workspace) -> None:
    target = workspace.root / SIMULATED
    if target.exists() and not all(b",simulated," in line for line in target.read_bytes().splitlines()[1:]):
        raise InputError(
            f"{target} holds walls that are not simulated, and this stage would replace it. "
            "Give that file another name, and put the name in data.path."
        )
    write_table(simulate_walls(simulation_of(settings)), target)
