"""The plugin ``robust-generator``: networks with the fewest links possible."""

from robustnet_plugin.generators import clique_cycle, harary, low_diameter, twin_rings, two_cliques
from robustnet_plugin.hookspecs import hookimpl
from robustnet_plugin.protocol import GeneratorMethod


@hookimpl
def robustnet_generators() -> list[GeneratorMethod]:
    return [
        GeneratorMethod(
            name="harary",
            summary="A ring with short chords (Theorem 1, Lemma 3)",
            constraints="any N, f <= N - 2",
            build=harary.harary,
            proven=True,
        ),
        GeneratorMethod(
            name="low-diameter",
            summary="A checked random regular graph, with short routes",
            constraints="any N, f <= N - 2",
            build=low_diameter.low_diameter,
            proven=True,
        ),
        GeneratorMethod(
            name="two-cliques",
            summary="Two cliques joined by a cycle (Theorem 2)",
            constraints="N even, f = N/2",
            build=two_cliques.two_cliques,
            proven=True,
        ),
        GeneratorMethod(
            name="twin-rings",
            summary="Two rings joined by rungs (Theorem 3)",
            constraints="N even, f < N/2",
            build=twin_rings.twin_rings,
            proven=True,
        ),
        GeneratorMethod(
            name="clique-cycle",
            summary="A cycle of cliques (Theorem 4)",
            constraints="f = N/groups, groups >= 3",
            build=clique_cycle.clique_cycle,
            proven=True,
        ),
    ]
