"""A small study of each kind under any model, for the tests of results and pages."""

import hdpso_core as hd
from hdpso_core.studies.kinds.comparison import Comparison
from hdpso_core.studies.kinds.curves import Curves
from hdpso_core.studies.kinds.race import Race
from hdpso_core.studies.kinds.screening import Screening
from hdpso_core.studies.kinds.sweep import Sweep
from hdpso_core.studies.kinds.target import Target

LOOSE = hd.Threshold(0.6, follow=0.8, p_for={"Chess": "off"})
_QUICK = {"particles": 4, "generations": 2}


def studies_under(model):
    tiny, setting = hd.load("tiny"), next(iter(model.axes()))
    two = [model, model.varied({setting: 0.3})]
    compared = two if setting == "p" else model
    return {
        "race": Race.checked(tiny, 2, model, {"hdpso": _QUICK, "hhd": {}}),
        "comparison": Comparison.checked(tiny, 2, compared, {"hhd": {}, "random": {}}, runs=2),
        "sweep": Sweep.checked(tiny, 2, model, {setting: [0.3, 0.6]}, "hhd", {}),
        "screening": Screening.checked(tiny, 2, model, _QUICK, points=64),
        "target": Target.checked(tiny, model, "hhd", {}, share=0.5),
        "curve": Curves.checked(tiny, 3, two, {"generations": 1}),
    }
