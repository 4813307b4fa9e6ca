import networkx as nx
import pytest

from oracles import parts, python

FUNCTIONS = [nx.node_connectivity, nx.minimum_node_cut]


def outcome(function, *arguments, **options):
    try:
        result = function(*arguments, **options)
    except nx.NetworkXException as error:
        return type(error)
    return type(result), len(result) if isinstance(result, set) else result


@pytest.mark.parametrize("function", FUNCTIONS)
@pytest.mark.parametrize("ends", [(), (0, 1), (0, 0), (0, 99), (0,)])
def test_same_answers_and_exceptions(function, ends):
    graphs = [nx.gnp_random_graph(seed % 9, 0.6, seed) for seed in range(60)]
    for graph in [*graphs, nx.complete_graph(5)]:
        assert outcome(function, graph, *ends, backend="robustnet") == outcome(
            function, graph, *ends
        )


def test_a_cut_between_two_nodes_parts_them():
    graph = nx.grid_2d_graph(5, 5)
    cut = nx.minimum_node_cut(graph, s=(1, 1), t=(3, 4), backend="robustnet")
    assert len(cut) == 3
    assert parts(graph, cut, [(1, 1), (3, 4)])


@pytest.mark.parametrize("function", FUNCTIONS)
def test_declines_with_a_reason(function, caplog):
    caplog.set_level("DEBUG", "networkx")
    flow = nx.flow.edmonds_karp
    for arguments, options, reason in [
        ([nx.DiGraph([(0, 1)])], {}, "undirected graphs only"),
        ([nx.path_graph(3)], {"flow_func": flow}, "takes no flow_func"),
        ([nx.path_graph(3), None, None, flow], {}, "takes no flow_func"),
    ]:
        caplog.clear()
        with pytest.raises(NotImplementedError):
            function(*arguments, **options, backend="robustnet")
        assert reason in caplog.text


def test_a_view_is_never_stale():
    graph = nx.cycle_graph(6)
    view = graph.subgraph(range(6))
    assert nx.node_connectivity(view, backend="robustnet") == 2
    graph.remove_edge(0, 1)
    assert nx.node_connectivity(view, backend="robustnet") == 1


def test_repeated_calls_give_no_warning(recwarn):
    graph = nx.cycle_graph(6)
    assert [nx.node_connectivity(graph, backend="robustnet") for _ in range(2)] == [2, 2]
    assert not recwarn.list


def test_importing_networkx_loads_only_the_backends_description():
    code = "import sys, networkx; print([m for m in sys.modules if m.startswith('robustnet')])"
    assert python(code) == "['robustnet_networkx']"


def test_networkx_own_tests_pass_on_our_kernel(folder):
    """Most of them pass a flow_func, which we would decline, so it is left out of their calls."""
    code = """
        import networkx as nx, pytest
        from robustnet_networkx import dispatch

        def without_flow_func(function):
            def call(*arguments, flow_func=None, **options):
                usual = flow_func in (None, *map(vars(nx.flow).get, dir(nx.flow)))
                return function(*arguments, **options, **{} if usual else {"flow_func": flow_func})
            return call
        nx.node_connectivity = without_flow_func(nx.node_connectivity)
        nx.minimum_node_cut = without_flow_func(nx.minimum_node_cut)

        calls = []
        def counted(function):
            return lambda *arguments: calls.append(function.__name__) or function(*arguments)
        dispatch.rn.check = counted(dispatch.rn.check)
        dispatch.routes_between = counted(dispatch.routes_between)

        package = "networkx.algorithms.connectivity.tests"
        tests = f"{package}.test_connectivity", f"{package}.test_cuts"
        code = pytest.main(["-q", "-p", "no:cacheprovider", "--pyargs", *tests])
        print(int(code), calls.count("check"), calls.count("routes_between"))
    """
    output = python(code, NETWORKX_BACKEND_PRIORITY="robustnet")
    failed, whole, between = map(int, output.splitlines()[-1].split())
    assert not failed, output
    assert whole > 40
    assert between > 0
