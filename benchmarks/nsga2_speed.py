"""The paper's baseline run beside pymoors, pymoo and DEAP, on one thread each.

Times are processor seconds for 400,000 evaluations. A peer that would take much longer than the fastest one is timed on
fewer (`evaluations_timed`) and scaled up. The speed of a shared machine drifts, so the two sides take turns: ten
of our runs, one of the peer's, ten of ours, and so on, with three rounds for the peers that are timed in full. Both
times are means. `hypervolume_percent` is the peer's mean, from the origin, as a percentage of ours at the same budget.
"""

from collections.abc import Callable

import numpy as np
import pandas as pd
from harness import Array, Row, save, seconds
from peers import with_deap, with_pymoo, with_pymoors
from threadpoolctl import threadpool_limits

from mokp_nb.core import Problem, hypervolume, nsga2, paper_problem

BUDGET = 400_000


def compare(name: str, peer: Callable[[Problem, int, int], Array], k: int, evaluations: int) -> Row:
    problem, fronts = paper_problem(k), []

    def ours() -> float:
        return seconds(lambda: [nsga2(problem, seed=seed) for seed in range(10)]) / 10

    def once() -> float:
        return seconds(lambda: fronts.append(peer(problem, evaluations, len(fronts) + 1))) * BUDGET / evaluations

    peer(problem, 300, 0), nsga2(problem)  # compile
    times = [ours(), *(turn() for _ in range(3 if evaluations == BUDGET else 1) for turn in (once, ours))]
    mine, theirs = np.mean(times[::2]), np.mean(times[1::2])
    usual = np.mean([hypervolume(nsga2(problem, evaluations=evaluations, seed=seed).objectives) for seed in range(5)])
    return {
        "problem": problem.name, "peer": name, "evaluations_timed": evaluations, "peer_seconds": theirs,
        "mokp_nb_seconds": mine, "times_faster": theirs / mine,
        "hypervolume_percent": 100 * np.mean([hypervolume(front) for front in fronts]) / usual,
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
