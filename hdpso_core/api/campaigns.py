"""The public function that plans a campaign."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import cast

from hdpso_core.api.running import Where, carry_out, study_function
from hdpso_core.campaigns.answer import Answer
from hdpso_core.campaigns.terms import TERMS, Who
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.progress import Progress
from hdpso_core.results.findings import Findings, study_of
from hdpso_core.studies.kinds.campaign import Campaign, answer_in


@dataclass(frozen=True)
class CampaignFindings(Findings, Answer):
    """`Findings` that also have the keys of `hdpso campaign --json` as attributes."""


def with_answer(found: Findings) -> Findings:
    """A campaign's findings with its answer as attributes. Any others stay as they are."""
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
    scatter: float | None = None,
    follow: float | tuple[float, float] | str | None = None,
    p_for: Mapping[str, float | str] | Iterable[str] | None = None,
    p_column: str | None = None,
    never: Who = None,
    against: Who = None,
    went_first: Who = None,
    joined: Who = None,
    title: str | None = None,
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

    Each group's threshold lies up to `scatter` from the common one, and a group that is swayed wins
    each member with the chance `follow`, a number or a range. `p_for` maps a group's name or
    "COLUMN=VALUE" to a threshold or to "off", and the column `p_column` has each one's.

    People are given by label, name, e-mail address or "COLUMN=VALUE", singly or in a list: those to
    `exclude`, who will `never` join, to `include`, who have `confirmed`, who are `already` on
    board, and the `audience` that counts. It is compared `against` a list of your own. With `seeds`
    it judges that list and searches for none. It keeps as much of an `earlier` list as does about
    as well. Given who `went_first` in a wave and who has `joined` since, it learns `p` and `follow`
    and plans the next wave. `title` heads the brief, and `time_limit` cuts the search.

    It gives `Findings` that also have `seeds`, `cost`, `audience`, `expected`, `standard_error`,
    `low`, `high`, `people`, `rivals`, `by_p` and `learned`. `export` writes the brief (`.html`) or
    the list (`.xlsx`, `.csv`).

    >>> found = campaign(load("tiny"), k=3, p=(0.5, 0.6), decline=0.1, exclude="Ana")
    >>> len(found.seeds), found.audience, found.proven_optimal
    (3, 12, True)
    """
    # Each argument that is a term goes on under its own name.
    terms = {name: value for name, value in locals().items() if name in TERMS}
    study = Campaign.checked(hypergraph, random_seed=random_seed, time_limit=time_limit, **terms)
    if audience is not None and not cast(Campaign, study.plan).audience:
        warnings.warn("The audience names nobody, so everyone counts.", stacklevel=3)
    found = carry_out(study, history, progress, workers, scheduler)
    return cast(CampaignFindings, with_answer(found))
