#!/usr/bin/env python3
"""Prints the tables of docs/models.md, on one core and in CPU time.

    compare.py FOLDER [--old V010] [--only TABLE...]

FOLDER has schools.json, kidiq.json and so on. The table "stan" needs Debian's r-cran-rstan and r-cran-jsonlite,
and its first run takes a minute a model to compile them. V010 is a copy of release 0.1.0, for the table "fields".
"""
import argparse
import json
import math
import os
import pathlib
import resource
import statistics
import subprocess
import sys
import tempfile

HERE = pathlib.Path(__file__).resolve().parent
ROOT = HERE.parent.parent
# Draws are counted, not timed, so that a busy machine gives the same results.
DRAWS = {"schools": 100000, "schools-centred": 100000, "kidiq": 100000, "radon": 10000, "glmm": 10000, "nile": 10000,
         "lasso": 10000, "traffic": 1500, "field-poisson": 600, "field-laplace": 600}
FIELDS = ["field-poisson", "field-laplace"]
SEEDS = 5


def run(*command):
    """Returns a command's JSON, with the CPU time that it took."""
    def cpu():
        used = resource.getrusage(resource.RUSAGE_CHILDREN)
        return used.ru_utime + used.ru_stime
    before = cpu()
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True, env=dict(os.environ, GOMAXPROCS="1"))
    if done.returncode != 0:
        sys.exit(f"{command[0]} failed: {done.stderr}")
    return dict(json.loads(done.stdout), cpu=cpu() - before)


def row(*cells):
    def text(cell):
        if isinstance(cell, str):
            return cell
        rounded = float(f"{cell:.2g}")
        return f"{rounded:,.0f}" if rounded >= 10 else f"{rounded:g}"
    print("|", " | ".join(map(text, cells)), "|", flush=True)


def header(*cells):
    print()
    row(*cells)
    print("|---" * len(cells) + "|")


def scores(a, b):
    return [(x - y) / math.hypot(e, f) for x, e, y, f in zip(a["mean"], a["mcse"], b["mean"], b["mcse"])]


def rms(values):
    return math.sqrt(statistics.fmean(x * x for x in values))


class Bench:
    def __init__(self, folder, scratch, old):
        self.folder, self.scratch, self.old = folder, scratch, old
        subprocess.run(["go", "build", "-o", scratch, "./examples/models", "./bench/models/baseline"], cwd=ROOT, check=True)

    def file(self, name):
        return self.folder / (name.split("-")[0] + ".json")

    def carom(self, name, *flags):
        return run(self.scratch / "models", name, self.file(name), "--json", *flags)

    def stan(self):
        """Carom is charged for its whole process, and Stan only for what it counts itself."""
        header("Model", "Carom", "Stan", "Ratio", "Stan's divergences", "Root mean square z")
        for name, draws in DRAWS.items():
            ours, theirs = self.carom(name, "--draws", draws), run("Rscript", HERE / "stan" / "run.R", name, self.file(name))
            places = [theirs["names"].index(n) for n in ours["names"]]
            same = {"mean": [theirs["mean"][i] for i in places], "mcse": [theirs["sd"][i] / math.sqrt(theirs["ess"][i]) for i in places]}
            a, b = min(ours["ess"]) / ours["cpu"], min(theirs["ess"]) / theirs["seconds"]
            row(f"`{name}`", a, b, a / b, str(theirs["divergences"]), rms(scores(ours, same)))

    def fields(self):
        baseline = self.scratch / "baseline"
        if self.old:
            (self.scratch / "main.go").write_text((HERE / "baseline" / "main.go").read_text())
            (self.scratch / "go.sum").write_text((self.old / "go.sum").read_text())
            (self.scratch / "go.mod").write_text(
                f"module old\ngo 1.26.0\nrequire example.com/carom v0.1.0\nreplace example.com/carom => {self.old}\n")
            subprocess.run(["go", "build", "-mod=mod", "-o", "old"], cwd=self.scratch, check=True)
        header("Model", "Carom", "In a longer run", "v0.1.0" if self.old else "`lbps.Sampler`", "Metropolis", "Root mean square z")
        for name in FIELDS:
            runs = [self.carom(name), self.carom(name, "--draws", DRAWS[name]),
                    run(self.scratch / "old" if self.old else baseline, self.file(name), "lbps", name),
                    run(baseline, self.file(name), "metropolis", name)]
            row(f"`{name}`", *(r["pooled_ess"] / r["cpu"] for r in runs), rms(scores(runs[1], runs[3])))

    def seeds(self):
        """The spread of the seeds' means, over the errors that they report, is 1 if the ESS is honest."""
        header("Model", "Spread over reported error", "Largest z against the reference", "Largest error in an sd")
        for name, draws in DRAWS.items():
            runs = [self.carom(name, "--draws", max(300, draws // 3), "--seed", seed) for seed in range(SEEDS)]
            spread = rms(statistics.stdev(r["mean"][i] for r in runs) / rms(r["mcse"][i] for r in runs) for i in range(len(runs[0]["mean"])))
            reference = json.loads(self.file(name).read_text()).get("reference")
            if reference is None:
                row(f"`{name}`", f"{spread:.2f}", "", "")
                continue
            worst = max(abs(z) for r in runs for z in scores(r, reference))
            width = max(abs(sd / true - 1) for r in runs for sd, true in zip(r["sd"], reference["sd"]))
            row(f"`{name}`", f"{spread:.2f}", f"{worst:.1f}", f"{width:.0%}")


def main():
    tables = ["stan", "fields", "seeds"]
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=pathlib.Path)
    parser.add_argument("--old", type=lambda path: pathlib.Path(path).resolve())
    parser.add_argument("--only", nargs="+", choices=tables, default=tables)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(arguments.folder, pathlib.Path(scratch), arguments.old)
        for table in arguments.only:
            getattr(bench, table)()


main()
