"""Reading data: its speed beside pandas, and its memory."""
import datetime
import sys
from pathlib import Path

import pandas
from timing import Bench, measure, print_table, race

COUNTRIES = ("AT BE BG HR CZ DK FI FR DE GR HU IE IT NL NO PL PT RO RS SK ES SE CH GB JP KR "
             "TW AU NZ NA").split()
PLACES = ("retail_and_recreation grocery_and_pharmacy parks transit_stations workplaces "
          "residential").split()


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


def every_country(bench: Bench, file: Path) -> list[list[str]]:
    scenario = bench.folder / "r.yaml"
    scenario.write_text(f"cordon: 1\ndata: [{{file: '{file}'}}]\nmodel: {{plugin: seir_r}}\n")
    costs = race({
        "`pandas.read_csv` alone, once imported": lambda: pandas.read_csv(file),
        "Python, with its import of pandas":
            [sys.executable, "-c", "import pandas, sys; pandas.read_csv(sys.argv[1])", str(file)],
        "`cordon run`, R for every country": bench.run(scenario, report=True),
        "The same with `--no-report`": bench.run(scenario)}, 3 * bench.rounds)
    return [[name, f"{cost.seconds:.3f}", f"{cost.megabytes:.0f}" if cost.megabytes else ""]
            for name, cost in costs.items()]


def large_file(bench: Bench) -> list[str]:
    write_mobility(bench.folder / "mobility.csv", 500_000_000)
    scenario = bench.folder / "mobility.yaml"
    scenario.write_text(f"cordon: 1\ndata: [mobility.csv]\nregions: [{', '.join(COUNTRIES)}]\n"
                        "model: {plugin: mobility_cost, deaths: 0, population: 1}\n")
    cost = measure(bench.run(scenario, report=True))
    return [f"{len(COUNTRIES)} countries from a mobility file of 500 MB", f"{cost.seconds:.3f}",
            f"{cost.megabytes:.0f}"]


def run(bench: Bench) -> None:
    file = bench.data / "owid_2020-07-06/owid-covid-data.csv"
    print_table("Reading data", ["Work", "CPU seconds", "Peak memory, MB"],
                [*(every_country(bench, file) if file.exists() else []), large_file(bench)],
                [] if file.exists() else ["Our World in Data's file, which is not in "
                                          "`CORDON_DATA_DIR`"])
