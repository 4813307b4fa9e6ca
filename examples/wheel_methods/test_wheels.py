import subprocess
import sys
from pathlib import Path

from robustnet_plugin.testing import GeneratorSuite, GrowerSuite


class TestWheel(GeneratorSuite):
    plugin = "wheel"


class TestOldest(GrowerSuite):
    plugin = "oldest"


def robustnet(arguments):
    command = [Path(sys.executable).with_name("robustnet"), *arguments.split()]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def test_the_command_line_offers_them():
    assert "A ring around f - 1 hubs [plugin wheels]" in robustnet("plugins")
    assert "18 links by wheel" in robustnet("generate 10 -f 2 --method wheel")
    assert "17 links in all" in robustnet("grow -f 1 --add 10 --method oldest")
