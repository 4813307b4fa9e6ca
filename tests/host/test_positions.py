"""Coordinates as files store them."""

import networkx as nx
import pytest

import robustnet_plugin as rn

DEGREE_KM = 111.195


def path(row, **attributes):
    """Three nodes a degree apart on the meridian of 8.5 west, of which the ends must be linked."""
    graph = nx.Graph([(0, 1), (1, 2)], **attributes)
    for node in graph:
        graph.nodes[node].update(row(-8.5, 50.5 + node))
    return graph


@pytest.mark.parametrize(
    "row",
    [
        lambda lon, lat: {"lng": lon, "lat": lat},
        lambda lon, lat: {"Long": str(lon), "Lat": f" {lat} "},
        lambda lon, lat: {"lon": str(lon).replace(".", ","), "lat": str(lat).replace(".", ",")},
        lambda lon, lat: {"lon": f"{-lon}° W", "lat": f"{lat}N"},
        lambda lon, lat: {"location": {"lat": lat, "lng": lon}},
        lambda lon, lat: {"properties": {"location": {"latitude": lat, "longitude": str(lon)}}},
        lambda lon, lat: {"location": {"type": "Point", "coordinates": [lon, lat]}},
        lambda lon, lat: {"x": lon, "y": lat, "crs": "EPSG:4326"},
    ],
)
def test_degrees_are_found(row):
    assert rn.harden(path(row), 1, cost="km").cost == pytest.approx(2 * DEGREE_KM, abs=0.01)


def x_and_y(lon, lat):
    return {"x": str(lon), "y": str(lat)}


@pytest.mark.parametrize("crs", ["epsg:4326", "WGS 84", {"init": "epsg:4326"}, 4326, "OGC:CRS84"])
def test_x_and_y_are_degrees_under_that_crs(crs):
    graph = path(x_and_y, crs=crs)
    assert rn.harden(graph, 1, cost="km").cost == pytest.approx(2 * DEGREE_KM, abs=0.01)
    assert rn.harden(graph, 1, cost="euclidean").cost == 2


@pytest.mark.parametrize("crs", [None, "EPSG:32632", "EPSG:43260", "WGS 84 / UTM zone 32N"])
def test_other_x_and_y_are_not(crs):
    with pytest.raises(rn.InputError, match="or use cost 'euclidean'"):
        rn.harden(path(x_and_y, crs=crs), 1, cost="km")


def test_huge_coordinates_give_a_result_or_one_line():
    def scaled(scale):
        return path(lambda lon, lat: {"x": 0, "y": int(lat) * scale})

    assert rn.harden(scaled(1e98), 1, cost="euclidean").cost == pytest.approx(2e98)
    for scale in 1e160, 10**400:
        with pytest.raises(rn.InputError, match="node 0 has the coordinates"):
            rn.harden(scaled(scale), 1, cost="euclidean")
    with pytest.raises(rn.InputError, match="too large"):
        rn.Grower(nx.Graph(), 1, cost="euclidean").extend([{"a": {"x": 1e160, "y": 0}}])
