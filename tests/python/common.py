import math
import subprocess
import sys
from pathlib import Path

import cordon

ROOT = Path(__file__).resolve().parents[2]
SCENARIOS = ROOT / "scenarios"
TEST_PLUGINS = cordon.prefix() / "tests/plugins"

SIR = {
    "model": {"plugin": "compartments", "parameters": {"r0": 2},
              "initial": {"S": 1 - 1e-9, "I": 1e-9, "R": 0},
              "flows": {"S -> I": "r0 * 0.2 * S * I", "I -> R": "0.2 * I"}},
    "horizon": 1000,
    "metrics": {"peak": "max(I)"},
}


def sir_peak(r0):
    return 1 - (1 + math.log(r0)) / r0


def in_new_python(code, **options):
    return subprocess.run([sys.executable, "-c", code], check=True, stdout=subprocess.PIPE,
                          text=True, timeout=120, **options).stdout
