"""Exact hypervolume beside pygmo and moocore, on one thread.

The sets are points on a sphere, bulging outwards or (the harder case) inwards, and final populations of the paper's
baseline run from both reference points. Each library gets a float array in the form that it likes, and the time is the
least of three batches of calls. Our time includes the checking of arguments. moocore needs minutes for some sets, so
each peer is first tried in a process that is ended after LIMIT seconds; its time is then left blank.
"""

import math
import multiprocessing
from functools import partial

import moocore
import numpy as np
import pandas as pd
import pygmo
from harness import save, seconds

from mokp_nb.hypervolume import hypervolume
from mokp_nb.nsga2 import nsga2
from mokp_nb.problem import paper_problem

LIMIT = 6
PEERS = {
    "pygmo": lambda costs, ref: pygmo.hypervolume(costs).compute(ref),
    "moocore": lambda costs, ref: moocore.hypervolume(costs, ref=ref),
}


def cases():
    for n, k in [(100, 6), (100, 8), (100, 10), (1000, 2), (1000, 3), (1000, 4)]:
        points = np.abs(np.random.default_rng(0).normal(size=(n, k)))
        points /= np.linalg.norm(points, axis=1, keepdims=True)
        yield "sphere, outwards", points, 0
        yield "sphere, inwards", -points, -1.1
    for k in (2, 4, 6, 8, 10):
        points = nsga2(paper_problem(k)).objectives.astype(float)
        yield "final population, far", points, 0
        yield "final population, near", points[(points > 15_000).all(axis=1)], 15_000


def finishes(job):
    process = multiprocessing.get_context("fork").Process(target=job)
    process.start()
    process.join(LIMIT)
    process.kill()
    return process.exitcode == 0


def timed(job):
    """The value of a call, and its milliseconds."""
    values = []
    once = seconds(lambda: values.append(job()), 1)
    calls = math.ceil(0.02 / max(once, 1e-5))
    return values[0], 1000 * (once if once > 0.5 else seconds(lambda: [job() for _ in range(calls)]) / calls)


def compare(name, points, ref):
    value, ours = timed(partial(hypervolume, points, ref))
    row, errors = {"set": name, "points": len(points), "objectives": points.shape[1], "mokp_nb_ms": ours}, []
    for peer, function in PEERS.items():
        job = partial(function, -points, np.full(points.shape[1], -float(ref)))
        theirs, row[f"{peer}_ms"] = timed(job) if finishes(job) else (math.nan, math.nan)
        errors.append(abs(value / theirs - 1))
    assert not any(error > 1e-10 for error in errors)
    best = np.fmin(row["pygmo_ms"], row["moocore_ms"])
    return {**row, "times_faster": best / ours, "relative_difference": np.fmax(*errors)}


if __name__ == "__main__":
    hypervolume(np.ones((9, 5))), hypervolume(np.ones((9, 2)))  # compile and import before the clock starts
    save("hypervolume_speed", pd.DataFrame([compare(*case) for case in cases()]))
