"""Writing to streams that are open already."""

import io
import os
import subprocess
import sys
from contextlib import redirect_stdout

import networkx as nx
import pytest

import robustnet_plugin as rn

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs /proc and /dev/full")


def command(target, **streams):
    arguments = ["generate", "3", "-f", "0", "--to", "edgelist", "-o", target]
    program = [sys.executable, "-c", "from robustnet_plugin.cli import main; main()"]
    return subprocess.run(program + arguments, text=True, **streams)


@pytest.mark.parametrize("stream", ["stdout", "stderr"])
def test_a_log_is_appended_to(stream, folder):
    (folder / "log").write_text("earlier\n")
    with open("log", "a") as log:
        assert command(f"/dev/{stream}", **{stream: log}).returncode == 0
    assert (folder / "log").read_text().startswith("earlier\n0 1\n1 2\n")


@pytest.mark.parametrize("place", ["/dev/fd/{}", "/proc/self/fd/{}", "link"])
def test_a_descriptor_is_written_where_it_stands(place, folder):
    with open("log", "wb", buffering=0) as log:
        os.symlink(f"/dev/fd/{log.fileno()}", "link")
        log.write(b"before\n")
        rn.write(nx.path_graph(2), place.format(log.fileno()), format="edgelist")
        log.write(b"after\n")
    assert (folder / "log").read_text() == "before\n0 1\nafter\n"


def test_a_full_disk_gives_one_line():
    with open("/dev/full", "w") as full:
        done = command("-", stdout=full, stderr=subprocess.PIPE)
    message = "error: cannot write to standard output: No space left on device\n"
    assert (done.returncode, done.stderr) == (2, message)


def test_a_closed_pipe_is_named():
    reader, writer = os.pipe()
    os.close(reader)
    with pytest.raises(rn.RobustnetError, match=r"cannot write /dev/fd/\d+: Broken pipe"):
        rn.write(nx.path_graph(2), f"/dev/fd/{writer}")
    os.close(writer)


def test_standard_output_may_take_only_text():
    with redirect_stdout(io.StringIO()) as text:
        rn.write(nx.path_graph(2), "-", format="edgelist")
    assert text.getvalue() == "0 1\n"
