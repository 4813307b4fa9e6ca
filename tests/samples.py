"""Small inputs with the faults of real ones."""

from pathlib import Path

import robustnet_plugin as rn

AWKWARD_NAMES = ["007", "NA", "1e3", "=1+1", "'=x", "@a", "a, b", 'say "x"', "<&>", "#1", "Łódź"]

ZOO_GML = """graph [
  Network "Tiny &amp; old"
  label "Tiny"
  node [ id 0 label "Cork" Latitude 51.9 Longitude -8.47 ]
  node [ id 1 label "Dublin" Latitude 53.33 Longitude -6.25 ]
  node [ id 2 label "Dublin" Latitude 53.34 Longitude -6.27 ]
  node [ id 3 label "None" hyperedge 1 ]
  edge [ source 0 target 1 LinkLabel "10G" ]
  edge [ source 0 target 1 LinkLabel "1G" ]
  edge [ source 1 target 2 ]
  edge [ source 2 target 3 ]
]"""


def read(data, **options):
    """Read text or bytes, from a file in the working folder."""
    Path("input").write_bytes(data.encode() if isinstance(data, str) else data)
    return rn.read("input", **options)
