"""One kind of study a file, with its analysis."""

from hdpso_core.studies.kinds.campaign import Campaign
from hdpso_core.studies.kinds.comparison import Comparison
from hdpso_core.studies.kinds.curves import Curves
from hdpso_core.studies.kinds.race import Race
from hdpso_core.studies.kinds.screening import Screening
from hdpso_core.studies.kinds.sweep import Sweep
from hdpso_core.studies.kinds.target import Target

KINDS = {plan.kind: plan for plan in (Race, Comparison, Sweep, Screening, Target, Curves, Campaign)}
