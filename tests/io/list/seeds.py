"""Seeds for titles that hold numbers, and for points of many coordinates."""
import pathlib
from typing import Callable


def write(seed: Callable[[str], pathlib.Path]) -> None:
    seed("titles.csv").write_text("20 32 C 9%\n-2 3 -2 3\n1 0\n.5 .05\n0 0\n.5 -.04\n1 0\n")
    seed("wide.csv").write_text(",0,1,2,3\n0,5,6,7,8\n1,9,8,7,6\nNaN,NaN\n2,4,4,4,4\n")
