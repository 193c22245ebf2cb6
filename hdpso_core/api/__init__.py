"""The functions that `hdpso_core` offers to programs. docs/scripting.md has more examples."""

from hdpso_core.api.campaigns import CampaignFindings as CampaignFindings
from hdpso_core.api.campaigns import campaign as campaign
from hdpso_core.api.cascades import Spread as Spread
from hdpso_core.api.cascades import draw as draw
from hdpso_core.api.cascades import evaluator as evaluator
from hdpso_core.api.cascades import spread as spread
from hdpso_core.api.hypergraphs import load as load
from hdpso_core.api.hypergraphs import save as save
from hdpso_core.api.studies import compare as compare
from hdpso_core.api.studies import curve as curve
from hdpso_core.api.studies import export as export
from hdpso_core.api.studies import open_study as open_study
from hdpso_core.api.studies import reach as reach
from hdpso_core.api.studies import run as run
from hdpso_core.api.studies import screen as screen
from hdpso_core.api.studies import sweep as sweep
from hdpso_core.cascade.models.contact import Sicp as Sicp
from hdpso_core.cascade.models.independent import IndependentCascade as IndependentCascade
from hdpso_core.cascade.models.threshold import Threshold as Threshold
from hdpso_core.errors import InputError as InputError
from hdpso_core.hypergraph import Hypergraph as Hypergraph
from hdpso_core.results.findings import Findings as Findings
from hdpso_core.sources.generators import generate as generate
from hdpso_core.sources.interop import to_hypernetx as to_hypernetx
from hdpso_core.studies.runs.run import Run as Run
