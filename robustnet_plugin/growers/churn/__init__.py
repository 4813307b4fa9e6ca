"""Departures and rewiring for the grower ``minimal``, each step with a proof."""

from robustnet_plugin.growers.churn.steps import MinimalChurn

__all__ = ["MinimalChurn"]
