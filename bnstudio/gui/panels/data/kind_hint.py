"""Plain words on what a column's kind means."""

from bnstudio.model.prepared_column import PreparedColumn

_PARTS = {"categories": "states", "numbers": "bins", "dates": "periods"}


def kind_hint(column: PreparedColumn, adaptive: bool) -> str:
    plan = column.plan
    parts = _PARTS[plan.kind]
    if plan.variable_kind == "scale":
        meaning = (
            column.describe_scale("\n") if len(column.levels) > 1 else "A scale needs two states or more."
        )
    elif plan.variable_kind == "categories":
        meaning = f"The {parts} have no order, like colours or wards."
    elif adaptive and plan.kind != "categories":
        meaning = (
            f"Every value counts, at its full detail. The {parts} serve for display and probabilities: they "
            "do not decide the arcs between measurements."
        )
    else:
        meaning = "Amounts, like age or weight."
    return meaning if adaptive else f"{meaning}\nThe kind matters only under the adaptive score."
