"""Presents a screening."""

from dataclasses import asdict

from hdpso_core.results.model_words import is_papers, model_text
from hdpso_core.results.presentation import Figures, Presentation, Told
from hdpso_core.results.table import Table
from hdpso_core.studies.kinds.screening import Screening, confirmation, effects, noise, verdict
from hdpso_core.studies.plan import Done, Study

_MEANING = (
    "An effect is the gap between the best and the worst quarter of a parameter's range. Noise "
    "alone gives some gap, so the interval of one that does not pass its test starts at 0."
)


def tell(plan: Screening, study: Study, done: Done) -> Told:
    """The verdict, and a row for each parameter's effect."""
    found = effects(plan.points, plan.spreads(done))
    rows = [
        (e.title, e.nodes, e.low, e.high, e.p_holm, "matters" if e.real else "not clear")
        for e in found
    ]
    columns = ("Parameter", "Effect in nodes", "95% from", "95% to")
    for_programs = Table((*columns, "Holm p", "Verdict"), rows)
    if not is_papers(plan):
        for_programs = for_programs.with_column("Model", [model_text(plan)] * len(rows))
    table = Table(
        (*columns, "Holm p-value", "Verdict"),
        rows,
        notes=[_MEANING],
        for_programs=for_programs,
    )
    answer = verdict(found, confirmation(plan, done))
    return Told(answer, [asdict(each) for each in found], {"Effects": table})


def figures(plan: Screening, study: Study, done: Done) -> Figures:
    """The bar chart of the effects."""
    from hdpso_core.figures.sensitivity import effects_figure

    spreads = plan.spreads(done)
    heading = f"The effects of HDPSO's parameters in {plan.hypergraph}"
    return {heading: effects_figure(effects(plan.points, spreads), noise(spreads))}


PRESENTATION = Presentation(tell, figures)
