"""Run generate, check, harden and grow on the backend that is named, from an installed copy."""

import sys
from importlib.resources import files

import robustnet_plugin as rn

assert "site-packages" in rn.__file__
assert files(rn).joinpath("py.typed").is_file()

graph = rn.generate(30, 1, backend=sys.argv[1])
assert rn.check(graph).connectivity == 2
plan = rn.harden(graph, 2, cost=lambda a, b: abs(a - b) ** 0.5 + (a + b) % 3)
assert plan.optimal
rn.Grower(plan.apply(graph), 2).extend([1, 5, 1])
assert rn.check(graph).connectivity == 3
print(f"all four verbs work on {type(graph).__module__}")
