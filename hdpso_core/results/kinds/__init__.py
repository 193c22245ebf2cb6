"""How each kind of study is told: its answer, its tables and its figures."""

from hdpso_core.results.kinds import campaign, comparison, curves, race, screening, sweep, target

PRESENTATIONS = {
    "race": race.PRESENTATION,
    "comparison": comparison.PRESENTATION,
    "sweep": sweep.PRESENTATION,
    "screening": screening.PRESENTATION,
    "target": target.PRESENTATION,
    "curve": curves.PRESENTATION,
    "campaign": campaign.PRESENTATION,
}
