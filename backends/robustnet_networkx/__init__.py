"""robustnet for networkx: `backend` plugs into robustnet, and `dispatch` into networkx.

Every ``import networkx`` loads this module for `backend_info`, so it must import nothing.
"""


def backend_info() -> dict[str, object]:
    """What networkx shows about this backend, and the functions that it serves."""
    note = {"additional_docs": "Undirected graphs only, and no custom flow_func."}
    served = ["node_connectivity", "minimum_node_cut", "all_node_cuts", "node_disjoint_paths"]
    served += ["edge_connectivity", "minimum_edge_cut", "is_k_edge_connected", "k_components"]
    return {
        "backend_name": "robustnet",
        "project": "robustnet-plugin",
        "package": "robustnet_networkx",
        "short_summary": "Fast exact connectivity, cuts and disjoint paths.",
        "functions": dict.fromkeys(served, note),
    }
