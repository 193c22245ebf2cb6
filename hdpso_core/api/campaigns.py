"""The public function that plans a campaign."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import cast

from hdpso_core.api.running import Where, carry_out, study_function
from hdpso_core.campaigns.answer import Answer
from hdpso_core.campaigns.terms import Who
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.progress import Progress
from hdpso_core.results.findings import Findings, study_of
from hdpso_core.studies.kinds.campaign import Campaign, answer_in


@dataclass(frozen=True)
class CampaignFindings(Findings, Answer):
    """`Findings` that also have the keys of `hdpso campaign --json` as attributes."""


def with_answer(found: Findings) -> Findings:
    saved = study_of(found)
    answer = answer_in(saved.done) if isinstance(saved.study.plan, Campaign) else None
    return CampaignFindings(**vars(found), **vars(answer)) if answer else found


@study_function
def campaign(
    hypergraph: Hypergraph,
    k: int | None = None,
    p: float | tuple[float, float] | str | None = None,
    *,
    budget: float | None = None,
    cost: str | None = None,
    decline: float = 0.0,
    rounds: int | None = None,
    exclude: Who = None,
    include: Who = None,
    confirmed: Who = None,
    already: Who = None,
    audience: Who = None,
    quota: Mapping[str, int] | Who = None,
    seeds: Who = None,
    earlier: Who = None,
    random_seed: int = 0,
    time_limit: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    history: Where | None = None,
    progress: Progress | bool | None = None,
) -> CampaignFindings:
    """Choose whom in `hypergraph` to ask, for the best expected reach. See docs/campaign.md.

    It asks at most `k` people, or spends at most `budget` by the column `cost`, or both. `p` is one
    threshold or a range, `decline` the chance that one who is asked says no, and `rounds` a
    deadline. `quota` maps a column to how many to ask, at least, from each of its values.

    People are given by label, name or "COLUMN=VALUE", singly or in a list: those to `exclude`, to
    `include`, who have `confirmed`, who are `already` on board, and the `audience` that counts.
    With `seeds` it judges that list and searches for none. It keeps as much of an `earlier` list as
    does about as well. `time_limit` cuts the search after so many seconds.

    It gives `Findings` that also have `seeds`, `cost`, `audience`, `expected`, `standard_error`,
    `low`, `high` and `people`. `export` writes the brief (`.html`) or the list (`.xlsx`, `.csv`).

    >>> found = campaign(load("tiny"), k=3, p=(0.5, 0.6), decline=0.1, exclude="Ana")
    >>> len(found.seeds), found.audience, found.proven_optimal
    (3, 12, True)
    """
    study = Campaign.checked(
        *(hypergraph, k, p),
        budget=budget,
        cost=cost,
        decline=decline,
        rounds=rounds,
        exclude=exclude,
        include=include,
        confirmed=confirmed,
        already=already,
        audience=audience,
        quota=quota,
        seeds=seeds,
        earlier=earlier,
        random_seed=random_seed,
        time_limit=time_limit,
    )
    if audience is not None and not cast(Campaign, study.plan).audience:
        warnings.warn("The audience names nobody, so everyone counts.", stacklevel=3)
    found = carry_out(study, history, progress, workers, scheduler)
    return cast(CampaignFindings, with_answer(found))
