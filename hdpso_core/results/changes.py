"""Names the settings of a study that are off their defaults, for every form of its result."""

from hdpso_core.methods.registry import METHODS
from hdpso_core.parameters import Value, Values
from hdpso_core.studies.arguments import changed
from hdpso_core.studies.plan import Plan
from hdpso_core.studies.runs.run import RANDOM_SEED


def settings_text(method: str, values: Values) -> list[str]:
    """Each of a method's `values` as a reader knows it, such as "τ = 2" or "particles = 64"."""
    declared = METHODS[method].parameters.declarations()
    return [
        f"{declared[name].symbol or declared[name].label.lower()} = {_value_text(value)}"
        for name, value in values.items()
    ]


def changed_parameters(plan: Plan) -> dict[str, list[str]]:
    """The parameters that are off their defaults, by the title of each method that has any."""
    found = {}
    for name, values in _parameters_by_name(plan).items():
        algorithm = vars(plan).get("algorithms", {}).get(name)
        method = algorithm or name
        if method in METHODS and values and (own := changed(method, values)):
            found[name if algorithm else METHODS[name].title] = settings_text(method, own)
    return found


def _parameters_by_name(plan: Plan) -> dict[str, Values]:
    """Each method's parameters, less any that the plan varies along an axis."""
    fields = vars(plan)
    if "values" not in fields:  # A plan of several methods, or a campaign, which has none.
        return fields.get("methods", {})
    # A curve and a screening always use the same method, so they have no field for it.
    method = fields.get("method", "hdpso-plus" if plan.kind == "curve" else "hdpso")
    varied = fields.get("axes", {})
    return {method: {name: value for name, value in fields["values"].items() if name not in varied}}


def changed_conditions(plan: Plan) -> list[str]:
    """What holds for all of a study's methods and is not the default, such as a time limit."""
    fields = vars(plan)
    found = []
    if seconds := fields.get("equal_time"):
        found.append(f"equal time, {seconds:g} s a run")
    if evaluations := fields.get("equal_evaluations"):
        found.append(f"equal evaluations, {evaluations:,} a run")
    if seconds := fields.get("time_limit"):
        found.append(f"a time limit of {seconds:g} s a run")
    if plan.random_seed != RANDOM_SEED.default:
        found.append(f"random seed {plan.random_seed}")
    return found


def changes_text(plan: Plan) -> str:
    """All that is off its default, such as "HDPSO: τ = 2; random seed 3". Empty if nothing is."""
    parameters = [f"{title}: {', '.join(own)}" for title, own in changed_parameters(plan).items()]
    return "; ".join([*parameters, *changed_conditions(plan)])


def _value_text(value: Value) -> str:
    if isinstance(value, str):
        return value
    return f"{value:,}" if isinstance(value, int) else f"{value:g}"
