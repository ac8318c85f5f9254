"""MOEA/D, NSGA-III and SMS-EMOA beside pymoo's, on one thread; and the cost of a full run of each of ours.

Both sides get the same problem, population, weight vectors, neighbourhoods, variation and budget, and pymoo gets the
compiled repair of peers.py. pymoo would need hours for the paper's budget, so the budgets here are reduced, and nothing
is scaled up. Its SMS-EMOA is run both with one offspring a step, like ours, and in its default generations of 100.
The two sides take turns, and the times are means.
Hypervolume is from the origin, as a percentage of pymoo's mean, with the standard error of the difference.

The second table gives our seconds for 400,000 evaluations. A run that is still going after LIMIT seconds is stopped and
its time scaled up; the column `evaluations_timed` shows which.

`python algorithms.py 4` makes the budgets of the comparison four times as large.
"""

import sys
import time
from collections.abc import Callable

import numpy as np
import pandas as pd
from harness import Array, Row, save, timed
from peers import POPULATION, keep_freed_memory, pymoo_parts
from pymoo.algorithms.moo import moead, nsga3, sms
from pymoo.decomposition.pbi import PBI
from pymoo.decomposition.tchebicheff import Tchebicheff
from pymoo.decomposition.weighted_sum import WeightedSum
from pymoo.optimize import minimize

from mokp_nb.algorithms.directions import weight_vectors
from mokp_nb.algorithms.moead import MOEAD
from mokp_nb.algorithms.nsga3 import NSGA3
from mokp_nb.algorithms.sms_emoa import SMSEMOA
from mokp_nb.engine import Algorithm
from mokp_nb.hypervolume import hypervolume
from mokp_nb.problem import paper_problem

Peer = Callable[..., object]  # from weight vectors and operators to one of pymoo's algorithms
TURNS, LIMIT = 8, 8
OUR_RUNS = 4  # in each turn, against one of pymoo's


def their_moead(decomposition: object) -> Peer:
    return lambda weights, **operators: moead.MOEAD(weights, 10, decomposition, prob_neighbor_mating=1.0, **operators)


def their_nsga3(weights: Array, **operators: object) -> object:
    return nsga3.NSGA3(weights, eliminate_duplicates=False, **operators)


def their_sms(offspring: int) -> Peer:
    return lambda _, **operators: sms.SMSEMOA(
        POPULATION, n_offsprings=offspring, eliminate_duplicates=False, **operators
    )


CASES = [  # name, ours, theirs, numbers of objectives, evaluations
    ("MOEA/D, weighted sum", MOEAD(), their_moead(WeightedSum()), (2, 10), 10_000),
    ("MOEA/D, Tchebycheff", MOEAD(scalarising="tchebycheff"), their_moead(Tchebicheff()), (4,), 10_000),
    ("MOEA/D, PBI", MOEAD(scalarising="pbi"), their_moead(PBI()), (6,), 10_000),
    ("NSGA-III", NSGA3(), their_nsga3, (2, 6, 10), 40_000),
    ("SMS-EMOA", SMSEMOA(), their_sms(1), (2, 4), 1_000),
    ("SMS-EMOA", SMSEMOA(), their_sms(1), (2, 4), 4_000),
    ("SMS-EMOA", SMSEMOA(), their_sms(1), (2, 4), 30_000),
    ("SMS-EMOA, pymoo in generations", SMSEMOA(), their_sms(POPULATION), (2, 4), 10_000),
    ("SMS-EMOA, pymoo in generations", SMSEMOA(), their_sms(POPULATION), (2, 4), 30_000),
]


def measured(run: Callable[[int, int], Array], evaluations: int, seed: int) -> tuple[float, float]:
    """The seconds and the hypervolume of `run(evaluations, seed)`."""
    front, _, spent = timed(lambda: run(evaluations, seed))
    return spent, hypervolume(front)


def compare(name: str, ours: Algorithm, theirs: Peer, k: int, evaluations: int) -> Row:
    problem, vectors = paper_problem(k), weight_vectors(POPULATION, k)
    batch, operators = pymoo_parts(problem)
    peer = theirs(vectors / vectors[0].sum(), **operators)

    def their_run(budget: int, seed: int) -> Array:
        return -minimize(batch, peer, ("n_eval", budget), seed=seed).pop.get("F")

    def our_run(budget: int, seed: int) -> Array:
        return ours.start(problem, budget, seed).finish().objectives

    their_run(2 * POPULATION, 0)  # compile both
    our_run(2 * POPULATION, 0)
    their_results = []
    our_results = []
    for turn in range(TURNS):
        their_results.append(measured(their_run, evaluations, turn + 1))
        our_results += [measured(our_run, evaluations, OUR_RUNS * turn + i + 1) for i in range(OUR_RUNS)]
    their_seconds, base = np.transpose(their_results)
    our_seconds, found = np.transpose(our_results)
    slow, fast = their_seconds.mean(), our_seconds.mean()
    error = np.sqrt(found.var(ddof=1) / len(found) + base.var(ddof=1) / len(base))
    return {
        "algorithm": name, "problem": problem.name, "evaluations": evaluations,
        "mokp_nb_seconds": fast, "pymoo_seconds": slow, "times_faster": slow / fast,
        "hypervolume_percent": 100 * found.mean() / base.mean(), "standard_error": 100 * error / base.mean(),
    }  # fmt: skip


def full_run(name: str, algorithm: Algorithm, k: int) -> Row:
    start, run = time.process_time(), algorithm.start(paper_problem(k))
    for _ in run.chunks():
        if (elapsed := time.process_time() - start) > LIMIT:
            break
    return {
        "algorithm": name,
        "problem": f"{k}-500",
        "seconds": elapsed * run.budget / run.spent,
        "evaluations_timed": run.spent,
    }


if __name__ == "__main__":
    keep_freed_memory()
    factor = int(sys.argv[1]) if sys.argv[1:] else 1
    rows = [compare(name, ours, theirs, k, factor * budget) for name, ours, theirs, ks, budget in CASES for k in ks]
    save("algorithms", pd.DataFrame(rows))
    algorithms = {"MOEA/D": MOEAD(), "NSGA-III": NSGA3(), "SMS-EMOA": SMSEMOA()}
    save("algorithms_cost", pd.DataFrame([full_run(*pair, k) for pair in algorithms.items() for k in (2, 4, 6, 8, 10)]))
