"""The paper's baseline run beside pymoors, pymoo and DEAP, on one thread each.

Times are processor seconds for 400,000 evaluations. A peer that would take much longer than the fastest one is timed on
fewer (`evaluations_timed`) and scaled up. Our time is the mean of ten full runs, half just before the peer's run and
half just after, so that both meet the same machine. `hypervolume_percent` is the peer's front, from the origin, as a
percentage of our mean at the peer's budget.
"""

import numpy as np
import pandas as pd
from harness import save, seconds
from peers import with_deap, with_pymoo, with_pymoors
from threadpoolctl import threadpool_limits

from mokp_nb.core import hypervolume, nsga2, paper_problem

BUDGET = 400_000


def compare(name, peer, k, evaluations):
    problem, fronts = paper_problem(k), []

    def ours(seeds):
        return seconds(lambda: [nsga2(problem, seed=seed) for seed in seeds], 1)

    peer(problem, 300, 0), ours([0])  # compile
    before = ours(range(1, 6))
    theirs = seconds(lambda: fronts.append(peer(problem, evaluations, 1)), 1) * BUDGET / evaluations
    mine = (before + ours(range(6, 11))) / 10
    usual = np.mean([hypervolume(nsga2(problem, evaluations=evaluations, seed=seed).objectives) for seed in range(5)])
    return {
        "problem": problem.name, "peer": name, "evaluations_timed": evaluations, "peer_seconds": theirs,
        "mokp_nb_seconds": mine, "times_faster": theirs / mine,
        "hypervolume_percent": 100 * hypervolume(fronts[0]) / usual,
    }  # fmt: skip


if __name__ == "__main__":
    rows = []
    with threadpool_limits(1):
        for k in (2, 6, 10):
            rows.append(compare("pymoors", with_pymoors, k, BUDGET))
            rows.append(compare("pymoo", with_pymoo, k, 100_000))
            rows.append(compare("DEAP", with_deap, k, BUDGET if k == 2 else 40_000))
    save("nsga2_speed", table := pd.DataFrame(rows))
    ratios = table.groupby("problem").times_faster.min()
    print(f"against the fastest peer, as a geometric mean: {ratios.prod() ** (1 / len(ratios)):.0f} times")
