"""The public functions: each checks its arguments, calls an algorithm, and answers in labels."""

import sys

from robustnet_plugin.host import methods, roster

# Growers that users have pickled look for their parts under these names.
sys.modules.update({f"{__name__}.methods": methods, f"{__name__}.roster": roster})
