"""The headers that a curve file may use, as people and data loggers write them."""

from cmw_ml.tables.headers import Field
from cmw_ml.tables.wording import word_set

_CHANNEL = word_set(
    "actuator actuador atuador act jack gato macaco ram piston pistao cylinder cilindro hydraulic hidraulico mts "
    "horizontal horiz horz hor hz h lateral lat x in plane en no plano top tope topo superior sup head cabeza "
    "measured meas medido medida applied aplicado aplicada total net neto neta corrected corregido corregida "
    "corrigido corrigida average avg mean promedio medio media feedback fbk actual exp experimental "
    "channel chan ch canal sensor machine maquina lead"
)
_NOT_LATERAL = word_set(
    "vertical vert ver axial normal diagonal diag out fuera fora command cmd target setpoint slip sliding uplift"
)
_SPECIMEN_NOUNS = (
    *("specimen", "wall", "test unit", "prototype", "muro", "murete", "espécimen", "probeta", "prototipo"),
    *("parede", "provete"),
)
_SPECIMEN_FORMS = (
    *("{}", "{} id", "{} name", "{} no", "{} n", "{} type", "{} code", "{} ensayado"),
    *("id {}", "nombre {}", "nome {}", "tipo {}", "código {}", "n {}", "no {}"),
)


def _field(name: str, unit: str, aliases: str, loose_aliases: str, qualifiers: str = "") -> Field:
    return Field(
        name,
        unit,
        tuple(aliases.split(", ")),
        tuple(loose_aliases.split(", ")),
        qualifiers=_CHANNEL | word_set(qualifiers),
        contrary=_NOT_LATERAL,
    )


CURVE_FIELDS = (
    _field(
        "displacement",
        "mm",
        "top displacement, top disp, lateral disp, deformation, "
        "lateral displacement, horizontal displacement, disp, displ, d, u, δ, desplazamiento, "
        "desplazamiento lateral, desplazamiento horizontal, desp, deslocamento, deslocamento horizontal, "
        "displacements, desplazamientos, deslocamentos, despl, desplaz, desl, desloc",
        "x, deflection, deformación, drift, deformação, deflexión, stroke, carrera, curso, position, posición, "
        "posição, LVDT, dh, dx, uh, ux, δh, δx, dis, def, crosshead, extension, displacment",
        "lvdt transducer transductor transdutor potentiometer potenciometro roof techo",
    ),
    _field(
        "force",
        "kN",
        "horizontal force, lateral force, shear force, base shear, shear, load, lateral load, horizontal load, F, V, "
        "fuerza, fuerza lateral, fuerza horizontal, fuerza cortante, cortante, cortante basal, carga, carga lateral, "
        "carga horizontal, força, força horizontal, força lateral, Fh, forces, fuerzas, forças, cargas, "
        "força cortante, força de corte, fuerza de corte, esforço cortante",
        "H, P, y, Fx, Vx, Vb, Ph, Q, corte, loadcell",
        "cell celda celula base basal restoring",
    ),
    _field(
        "drift",
        "",
        "rotation, storey rotation, story rotation, deriva, distorsión, distorsión angular, drift ratio, distorção",
        "Φ",
        "storey story interstorey interstory entrepiso",
    ),
    Field("origin", None, ("origen", "origem"), telling=False),
    Field("base_shear_coefficient", "", ("BSC", "coeficiente de cortante basal"), ("V/W",)),
    Field(
        "specimen",
        None,
        tuple(form.format(noun) for noun in _SPECIMEN_NOUNS for form in _SPECIMEN_FORMS),
        (
            *("id", "name", "nombre", "nome", "test", "test id", "ensayo", "ensaio", "sample", "muestra", "amostra"),
            *("model", "modelo", "espécime", "corpo de prova", "code", "código", "label", "etiqueta"),
            *("identificación", "identificação"),
        ),
        telling=False,
    ),
)
