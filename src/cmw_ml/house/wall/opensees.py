"""Backbones as Hysteretic materials of OpenSees, in Python or Tcl. Users' text reaches only comments."""

import textwrap
from pathlib import Path

from cmw_ml.errors import InputError
from cmw_ml.files import PathLike, write_text
from cmw_ml.house.columns import column, wall_name
from cmw_ml.house.settings import MARKS
from cmw_ml.house.wall import section
from cmw_ml.house.wall.backbone_table import WallBackbones
from cmw_ml.messages.language import tr
from cmw_ml.quantities import Floats

LANGUAGES = {".py": "python", ".tcl": "tcl"}
_PLAIN_CYCLES = (1.0, 1.0, 0.0, 0.0, 0.0)  # pinchX, pinchY, damage1, damage2, beta
_ACTIVE_IN_TCL = str.maketrans("{}[]\\", "()()/")  # Braces and backslashes act even in a comment.


def opensees_script(result: WallBackbones, language: str = "python") -> str:
    """Two materials a wall, in kN and mm. Tag n is the whole of wall n, and tag 1000 + n its shear spring alone.

    With a thousand walls or more, the next power of ten stands for 1000.
    """
    if language not in LANGUAGES.values():
        raise InputError(tr("OpenSees has no language {language!r}. Choose python or tcl.", language=language))
    backbones = result.backbones
    walls, offset = backbones.walls, max(1000, 10 ** len(str(len(backbones.walls))))
    rigidity, height = section.flexural_rigidity(walls, result.settings), column(walls, "height")
    lines = [line for paragraph in _preface(result, offset) for line in (*_comment(paragraph), "#")][:-1]
    if language == "python":
        lines += ["", "import openseespy.opensees as ops"]
    for at, wall in enumerate(walls.filter(["specimen", "storey"]).to_dict("records")):
        name, force = wall_name(wall), backbones.force[at]
        spring = tr(
            "Wall {wall}: the shear spring alone, for an elastic column with EI = {rigidity:.9g} kN mm2 and a height "
            "of {height:g} mm.",
            wall=name,
            rigidity=rigidity[at],
            height=height[at],
        )
        lines += [
            "",
            *_comment(tr("Wall {wall}: the whole wall.", wall=name)),
            _material(language, at + 1, force, backbones.displacement[at]),
            *_comment(spring),
            _material(language, offset + at + 1, force, backbones.spring_displacement[at]),
        ]
    return "\n".join(lines) + "\n"


def write_opensees(result: WallBackbones, path: PathLike) -> None:
    """The name's ending, .py or .tcl, chooses the language."""
    if (language := LANGUAGES.get(Path(path).suffix.lower())) is None:
        raise InputError(tr("Cannot write {path}: end the name in .py or .tcl.", path=path))
    write_text(path, opensees_script(result, language))


def _preface(result: WallBackbones, offset: int) -> list[str]:
    return [
        tr("Backbones of masonry walls, by cmw-ml. Forces are in kN and displacements in mm: build the model in them."),
        tr(
            "Run this after the model command. Each wall has two materials; use one of them, never both. Tag n is the "
            "whole wall, flexure included, for a spring that stands for the wall by itself. Tag {offset} + n is the "
            "shear spring alone, to go in series with an elastic column that has no shear deformation.",
            offset=offset,
        ),
        tr(
            "Only the envelope is estimated. Pinching, damage and unloading are left neutral (1 1 0 0 0): calibrate "
            "them before a cyclic analysis. Beyond the third point OpenSees keeps the force constant, so stop there, "
            "or wrap the material in MinMax."
        ),
        result.basis,
        *result.cautions,
        " ".join(f"({each.mark}) {each.text}" if each.mark else each.text for each in result.assumptions),
        tr("(A) is {a}. (S) is {s}.", a=tr(MARKS["A"]), s=tr(MARKS["S"])),
    ]


def _comment(text: str) -> list[str]:
    harmless = "".join(letter if letter.isprintable() else " " for letter in text).translate(_ACTIVE_IN_TCL)
    return [f"# {line}" for line in textwrap.wrap(harmless, 116)]


def _material(language: str, tag: int, force: Floats, displacement: Floats) -> str:
    points = [value for point in zip(force, displacement, strict=True) for value in point]
    numbers = [repr(float(f"{value:.9g}")) for value in (*points, *(-value for value in points), *_PLAIN_CYCLES)]
    if language == "tcl":
        return f"uniaxialMaterial Hysteretic {tag} {' '.join(numbers)}"
    return f'ops.uniaxialMaterial("Hysteretic", {tag}, {", ".join(numbers)})'
