"""The paper's baseline run beside pymoors, pymoo and DEAP, on one thread each.

Times are processor seconds for 400,000 evaluations. A peer that would take much longer than the fastest one is timed on
fewer (`evaluations_timed`) and scaled up. The speed of a shared machine drifts, so the two sides take turns: twenty
of our runs, one of the peer's, twenty of ours, and so on, with three rounds for the peers that are timed in full. Both
times are means. `hypervolume_percent` is the peer's mean, from the origin, as a percentage of ours at the same budget.
The whole takes about four minutes.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
from harness import Array, Row, save, seconds, timed
from peers import keep_freed_memory, with_deap, with_pymoo, with_pymoors
from threadpoolctl import threadpool_limits

from mokp_nb.core import Problem, hypervolume, nsga2, paper_problem

BUDGET = 400_000
OUR_RUNS = 20  # in each turn
ROUNDS = 3  # for a peer that is timed in full

Peer = Callable[[Problem, int, int], Array]


def our_seconds(problem: Problem) -> float:
    return seconds(lambda: [nsga2(problem, seed=seed) for seed in range(OUR_RUNS)]) / OUR_RUNS


def compare(name: str, peer: Peer, k: int, evaluations: int) -> Row:
    problem = paper_problem(k)
    peer(problem, 300, 0)  # compile both
    nsga2(problem)
    ours = [our_seconds(problem)]
    theirs = []
    their_volumes = []
    for seed in range(1, 1 + (ROUNDS if evaluations == BUDGET else 1)):
        front, _, spent = timed(partial(peer, problem, evaluations, seed))
        theirs.append(spent * BUDGET / evaluations)
        their_volumes.append(hypervolume(front))
        ours.append(our_seconds(problem))
    our_volumes = [hypervolume(nsga2(problem, evaluations=evaluations, seed=seed).objectives) for seed in range(5)]
    return {
        "problem": problem.name,
        "peer": name,
        "evaluations_timed": evaluations,
        "peer_seconds": np.mean(theirs),
        "mokp_nb_seconds": np.mean(ours),
        "times_faster": np.mean(theirs) / np.mean(ours),
        "hypervolume_percent": 100 * np.mean(their_volumes) / np.mean(our_volumes),
    }


if __name__ == "__main__":
    keep_freed_memory()
    rows = []
    with threadpool_limits(1):
        for k in (2, 6, 10):
            rows.append(compare("pymoors", with_pymoors, k, BUDGET))
            rows.append(compare("pymoo", with_pymoo, k, 100_000))
            rows.append(compare("DEAP", with_deap, k, BUDGET if k == 2 else 40_000))
    table = pd.DataFrame(rows)
    save("nsga2_speed", table)
    ratios = table.groupby("problem").times_faster.min()
    print(f"against the fastest peer, as a geometric mean: {ratios.prod() ** (1 / len(ratios)):.0f} times")
