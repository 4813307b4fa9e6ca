import pytest

from robustnet_plugin.connectivity import engine


@pytest.fixture(scope="session")
def compiled():
    chosen = engine.Engine()
    chosen.load()
    assert chosen.is_compiled
    return chosen


@pytest.fixture(params=["compiled", "uncompiled"])
def either_engine(request, monkeypatch, compiled):
    chosen = compiled if request.param == "compiled" else engine.Engine(may_compile=False)
    monkeypatch.setattr(engine, "current", chosen)
