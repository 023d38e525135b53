"""Gives a network its heights, and its weights their hills."""

from dataclasses import replace

import numpy as np

from ...network import GRADES, Heights, Network, Report
from ...profiles.hills import HillModel
from ..costs.hills import weigh_hills
from ..readers.elevation import Ground
from .grades import split_where_grades_change
from .levelling import level
from .survey import survey_roads


def add_heights(
    network: Network, ground: Ground, model: HillModel | None, report: Report
) -> Network:
    """A graph with its own weights keeps them, and its vertices."""
    survey = survey_roads(network, ground, report)
    height = level(survey, smooths=network.roads is not None)
    if network.roads is None:
        return replace(network, heights=Heights(height[survey.vertex_post], np.zeros(0)))
    split, of_vertex, length = split_where_grades_change(network, survey, height)
    report.keep("vertices added where the grade changes", split.vertex_count - network.vertex_count)
    if model is None:
        return replace(split, heights=Heights(of_vertex, np.zeros(0)))
    heights = Heights(of_vertex, model.pace(GRADES) - model.pace(np.zeros(1)))
    return weigh_hills(replace(split, heights=heights), length, model.penalty)
