import json
import re
from pathlib import Path

import pytest
import typer

import assortline as al
from assortline.cli.commands import app
from terminal import data, example_files, printed, run, start

MANUAL = Path(__file__).parents[2] / "docs" / "command-line.md"


@pytest.mark.parametrize("command", ["--help", "plan --help"])
def test_help_loads_no_numerical_or_plotting_library(command):
    with start(command, "-X", "importtime") as process:
        out, err = process.communicate()
    loaded = {line.split("|")[-1].strip().split(".")[0] for line in err.splitlines()}
    assert (process.returncode, "Usage" in out, "typer" in loaded) == (0, True, True)
    assert not loaded & {"scipy", "matplotlib", "numpy"}


def test_no_command_shows_the_help_and_the_version_is_the_packages():
    assert printed("") == printed("--help")
    assert printed("--version") == f"assortline {al.__version__}\n"


def test_the_manual_has_every_flag():
    commands = typer.main.get_command(app).commands.values()
    flags = {name for command in commands for each in command.params for name in each.opts if "--" in name}
    assert flags - set(re.findall(r"--[a-z-]+", MANUAL.read_text("utf-8"))) == set()


def test_the_example_says_that_it_is_generated_and_its_command_gives_its_plan():
    out = printed("example")
    assert "generated data" in out.splitlines()[0]
    command = out[out.index("assortline plan") :].replace("\\\n", "").removeprefix("assortline ")
    assert data(command) | {"generated": True} == data("example")


def test_the_example_never_replaces_a_users_file():
    printed("example --out .")
    Path("range.csv").write_text("mine")
    Path("feet.csv").unlink()
    assert run("example --out .") == (
        1,
        "",
        "error: --out would overwrite range.csv; choose another folder\n",
    )
    assert Path("range.csv").read_text() == "mine"
    assert not Path("feet.csv").exists()


def test_fit_finds_the_market_that_generated_the_example():
    assert b"60 shoppers a week" in example_files()["GENERATED.txt"]
    result = data("fit --history sales.csv --out fit.json")
    assert (result["arrivals"], result["tolerance"]) == pytest.approx((60, 0.8), rel=0.1)
    assert al.load("fit.json") == al.fit("sales.csv")


def test_fit_takes_locations_from_a_catalogue_without_prices():
    Path("a.csv").write_text("item,sold\nmild,30\nhot,10\n")
    Path("b.csv").write_text("name,location,salvage\nmild,2,5\nhot,5,5\n")
    assert data("fit a.csv --catalog b.csv --tolerance 2")["locations"] == [2, 5]


def test_a_study_takes_its_grid_from_a_file_and_from_flags():
    Path("mine.toml").write_text("arrivals = 20\ngamma = 2\ntolerance = 0.3\nfixed_cost = 5\n")
    status, out, _ = run("study --out results --grid mine.toml --cost 4,6 --json")
    assert (status, type(json.loads(out))) == (0, dict)
    assert len(Path("results/instances.csv").read_text().splitlines()) == 3
