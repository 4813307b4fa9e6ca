"""The four verbs: they translate between host graphs and the algorithms' integer arrays."""
