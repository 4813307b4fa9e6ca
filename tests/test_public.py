"""Programs rely on what `public.txt` lists. Add to it; never change or remove a line."""

import dataclasses
import inspect
from pathlib import Path

import typer

import robustnet_plugin as rn
from oracles import python
from robustnet_plugin import hookspecs, testing
from robustnet_plugin.cli import app


def signature(function):
    found = inspect.signature(function)
    bare = [p.replace(annotation=p.empty) for p in found.parameters.values()]
    return str(found.replace(parameters=bare, return_annotation=found.empty))


def described(name, value):
    if not isinstance(value, type):
        yield name + (signature(value) if inspect.isfunction(value) else "")
    elif issubclass(value, Exception):
        yield f"{name}: {', '.join(base.__name__ for base in value.__bases__)}"
    else:
        yield name + (signature(value) if value not in (rn.Backend, rn.Step) else "")
        fields = dataclasses.fields(value) if dataclasses.is_dataclass(value) else ()
        for member in sorted({*vars(value), *(field.name for field in fields)}):
            if not member.startswith("_"):
                yield from described(f"{name}.{member}", getattr(value, member, None))


def surface():
    for name in rn.__all__:
        yield from described(name, getattr(rn, name))
    yield from (f"testing.{name}" for name in testing.__all__)
    yield from (f"hook {name}" for name in vars(hookspecs) if name.startswith("robustnet_"))
    for name, command in typer.main.get_command(app).commands.items():
        flags = (flag for p in command.params for flag in p.opts + p.secondary_opts)
        yield from (f"robustnet {name} {flag}" for flag in flags if flag.startswith("-"))


def test_names_signatures_hooks_and_flags_are_pinned():
    assert list(surface()) == Path(__file__).with_name("public.txt").read_text().splitlines()


def test_importing_the_package_loads_nothing_heavy():
    code = """
        import sys, robustnet_plugin
        heavy = {"networkx", "igraph", "numba", "highspy", "scipy", "matplotlib", "typer", "rich"}
        print(heavy & set(sys.modules))
    """
    assert python(code) == "set()"
