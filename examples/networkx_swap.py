"""Two swaps in existing networkx code: the results stay, and the waiting goes."""

import networkx as nx

import robustnet_plugin as rn

before = nx.hkn_harary_graph(4, 60)
after = rn.generate(60, failures=3)
print("same links:", nx.utils.edges_equal(before.edges, after.edges))

slow = nx.node_connectivity(before)
fast = nx.node_connectivity(after, backend="robustnet")
print("same connectivity:", slow == fast)

# Or leave the calls as they are, as NETWORKX_BACKEND_PRIORITY=robustnet does for a whole program.
with nx.config.backend_priority(algos=["robustnet"]):
    print("2,000 nodes:", nx.node_connectivity(rn.generate(2000, failures=3)))
