"""What an unknown header might be. People follow a hint, so it must never name another quantity."""

from typing import Any

from cmw_ml.tables.headers import Field, Vocabulary, split_unit
from cmw_ml.tables.numbers import is_missing, is_number
from cmw_ml.tables.wording import loose_words, word_set, words

_RATIO = word_set(
    "ratio over relacion relacao razon razao index indice factor fator coefficient coeficiente coef normalized "
    "normalised normalizada normalizado relative relativa relativo percent percentage porcentaje porcentagem "
    "cuantia taxa level nivel"
)
_COUNT = word_set("count number num no nro numero qty quantity cant cantidad quantidade qtd veces")
_CLOCK = word_set("time tiempo tempo date fecha data year ano step paso passo cycle ciclo scan")


def possible_fields(header: str, unit: str, cells: list[Any], vocabulary: Vocabulary) -> list[str]:
    """The fields that nothing in a column's words, unit or cells rules out."""
    name, written = split_unit(header)
    typed, unit = loose_words(name), written or unit
    filled = [cell for cell in cells if not is_missing(cell)]
    numeric = not filled or any(map(is_number, filled))
    phrase = f" {' '.join(words(name))} "
    named = [
        field.name
        for field in vocabulary.fields.values()
        if field.unit is not None
        and any(len(alias) > 4 and f" {' '.join(words(alias))} " in phrase for alias in (field.name, *field.aliases))
    ]

    def possible(field: Field) -> bool:
        if field.unit is None or field.any_unit:
            return field.may_be_in(unit)
        counts = not _COUNT.isdisjoint(words(field.name))
        return (
            numeric
            and field.may_be_in(unit)
            and (field.name in named or not named)
            and _CLOCK.union(field.contrary).isdisjoint(typed)
            and (counts or _COUNT.isdisjoint(typed))
            and (_RATIO.isdisjoint(typed) or not (field.unit or counts))
        )

    return [field.name for field in vocabulary.fields.values() if possible(field)]
