"""robustnet for networkx: `backend` plugs into robustnet, and `dispatch` into networkx.

Every ``import networkx`` loads this module for `backend_info`, so it must import nothing.
"""


def backend_info() -> dict[str, object]:
    """What networkx shows about this backend, and the functions that it serves."""
    note = {"additional_docs": "Undirected graphs only, and no custom flow_func."}
    return {
        "backend_name": "robustnet",
        "project": "robustnet-plugin",
        "package": "robustnet_networkx",
        "short_summary": "Fast exact node connectivity.",
        "functions": {"node_connectivity": note, "minimum_node_cut": note},
    }
