import numpy as np
import plotly.graph_objects as go

from hdpso_core.figures.distributions import distribution


def test_a_short_range_is_counted_in_bars():
    (bars,) = go.Figure(distribution(np.array([2, 0, 2, 5]), "Degree", "Nodes")).data
    assert (bars.type, list(bars.x), list(bars.y)) == ("bar", [0, 2, 5], [1, 2, 1])


def test_a_long_tail_gets_logarithmic_axes_and_the_zeros_are_mentioned():
    figure = go.Figure(distribution(np.array([0, 0, 1, 900]), "Degree", "Nodes"))
    assert (figure.layout.xaxis.type, list(figure.data[0].x)) == ("log", [1, 900])
    assert "0 for 2" in figure.layout.xaxis.title.text
