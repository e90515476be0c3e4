#!/usr/bin/python3
"""Times Cordon's reading of data against pandas, and measures its memory.

usage: tools/bench/data.py DATA_DIR [CORDON]

DATA_DIR holds owid_2020-07-06/ (cordon data fetch owid_2020-07-06). Needs python3-pandas.
"""
import datetime
import importlib
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

ROUNDS = 15
COUNTRIES = ("AT BE BG HR CZ DK FI FR DE GR HU IE IT NL NO PL PT RO RS SK ES SE CH GB JP KR "
             "TW AU NZ NA").split()
PLACES = ("retail_and_recreation grocery_and_pharmacy parks transit_stations workplaces "
          "residential").split()


def median_seconds(jobs: dict[str, Callable[[], object]]) -> dict[str, float]:
    """The jobs take turns, so that a busy machine slows them alike."""
    times: dict[str, list[float]] = {name: [] for name in jobs}
    for _ in range(ROUNDS):
        for name, job in jobs.items():
            start = time.perf_counter()
            job()
            times[name].append(time.perf_counter() - start)
    return {name: statistics.median(seconds) for name, seconds in times.items()}


def time_every_country(cordon: str, file: Path, folder: Path) -> None:
    pandas = importlib.import_module("pandas")
    scenario = folder / "r.yaml"
    scenario.write_text(f"cordon: 1\ndata: [{{file: '{file}'}}]\nmodel: {{plugin: seir_r}}\n")
    run = [cordon, "run", str(scenario), "--quiet", "--out", str(folder / "r")]

    def process(*command: str) -> Callable[[], object]:
        return lambda: subprocess.run(command, check=True, stderr=subprocess.DEVNULL)

    times = median_seconds({
        "pandas.read_csv, once imported": lambda: pandas.read_csv(file),
        "python, import and read_csv": process(
            sys.executable, "-c", "import pandas, sys; pandas.read_csv(sys.argv[1])", str(file)),
        "cordon run --no-report": process(*run, "--no-report"),
        "cordon run": process(*run),
    })
    print(f"R for every country in {file.name}, median of {ROUNDS}")
    reference = next(iter(times.values()))
    for name, seconds in times.items():
        print(f"  {name:32}{1000 * seconds:7.1f} ms{seconds / reference:7.2f}")


def write_mobility(file: Path, size: int) -> None:
    """Made-up figures in Google's layout: 974 days, and districts until the file is this large."""
    start = datetime.date(2020, 2, 15)
    days = [f"{start + datetime.timedelta(day)}," + ",".join(
        str((day * step) % 97 - 60) for step in range(1, 7)) + "\n" for day in range(974)]
    others = [f"Q{letter}" for letter in "MNOPQRSTUVWXYZ"]
    with file.open("w") as out:
        out.write("country_region_code,country_region,sub_region_1,sub_region_2,metro_area,"
                  "iso_3166_2_code,census_fips_code,place_id,date," + ",".join(
                      f"{place}_percent_change_from_baseline" for place in PLACES) + "\n")
        district = 0
        while out.tell() < size:
            for code in COUNTRIES + others:
                parts = f"State {district // 20},District {district}" if district else ","
                lead = f"{code},Country {code},{parts},,,,{'x' * 27},"
                out.write(lead + lead.join(days))
            district += 1


def measure_memory(cordon: str, folder: Path) -> None:
    file = folder / "mobility.csv"
    write_mobility(file, 500_000_000)
    scenario = folder / "mobility.yaml"
    scenario.write_text(f"cordon: 1\ndata: [mobility.csv]\nregions: [{', '.join(COUNTRIES)}]\n"
                        "model: {plugin: mobility_cost, deaths: 0, population: 1}\n")
    # GNU time, since a child of this process would count this process's memory as its own.
    usage = folder / "usage"
    subprocess.run(["/usr/bin/time", "-o", str(usage), "-f", "%M %e", cordon, "run", str(scenario),
                    "--quiet", "--out", str(folder / "mobility")], check=True)
    kilobytes, seconds = usage.read_text().split()
    print(f"{len(COUNTRIES)} countries from a mobility file of {file.stat().st_size / 1e6:.0f} MB")
    print(f"  {int(kilobytes) * 1024 / 1e6:.0f} MB at most, {seconds} s")


def main() -> None:
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    cordon = sys.argv[2] if len(sys.argv) == 3 else "build/bin/cordon"
    file = Path(sys.argv[1]).resolve() / "owid_2020-07-06/owid-covid-data.csv"
    with tempfile.TemporaryDirectory() as folder:
        time_every_country(cordon, file, Path(folder))
        measure_memory(cordon, Path(folder))


if __name__ == "__main__":
    main()
