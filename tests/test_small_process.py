import subprocess
import sys

PROGRAM = """
import sys
from coterie_cli.process import keep_small
keep_small()
import igraph
assert "matplotlib" not in sys.modules
import matplotlib
"""


def test_igraph_loads_without_matplotlib_which_stays_usable():
    done = subprocess.run([sys.executable, "-c", PROGRAM], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
