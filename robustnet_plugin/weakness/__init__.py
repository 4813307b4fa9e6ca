"""Where a network is weak and where it is strong, on integer arrays."""

from robustnet_plugin.weakness.cut_off import CutOff
from robustnet_plugin.weakness.hazards import Hazards
from robustnet_plugin.weakness.ranking import Ranking, SearchLimitError
from robustnet_plugin.weakness.search import worst_spots

__all__ = ["CutOff", "Hazards", "Ranking", "SearchLimitError", "worst_spots"]
