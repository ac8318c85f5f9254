"""The paper's baseline in other libraries, each helped as much as we know how.

All get a compiled repair for a whole generation at once, and a matrix product for evaluation. Each function returns the
objectives of its final population.
"""

import ctypes
import platform
import random
from typing import Any

import numba
import numpy as np
from harness import Array
from pymoo.core.problem import Problem as PymooProblem
from pymoo.core.repair import Repair
from pymoo.operators.crossover.ux import UniformCrossover
from pymoo.operators.mutation.bitflip import BitflipMutation
from pymoo.operators.sampling.rnd import BinaryRandomSampling

from mokp_nb.core import Problem

POPULATION, CROSSOVER_RATE = 100, 0.8
M_TRIM_THRESHOLD, M_MMAP_THRESHOLD = -1, -3  # two options of glibc's mallopt


def keep_freed_memory() -> None:
    """Tell glibc not to hand freed memory back to the system.

    The peers make and free large arrays in every generation. Without this they may or may not pay a page fault for
    every page of them, depending on what the process has done before, and that can double the time of pymoors."""
    if platform.libc_ver()[0] == "glibc":
        mallopt = ctypes.CDLL(None).mallopt
        mallopt(M_TRIM_THRESHOLD, 2**30)
        mallopt(M_MMAP_THRESHOLD, 2**25)


@numba.njit
def drop_items(x: Array, excess: Array, weights: Array, order: Array) -> None:
    for row in range(len(x)):
        for item in order:
            if excess[row].max() <= 0:
                break
            if x[row, item]:
                x[row, item] = 0
                for i in range(len(weights)):
                    excess[row, i] -= weights[i, item]


class Knapsack:
    """Batch repair and evaluation, in floats so that the products go to BLAS."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.profits, self.weights = problem, problem.profits.T * 1.0, problem.weights * 1.0

    def repair(self, x: Array) -> Array:
        x = np.array(x, order="C")
        drop_items(x, x @ self.weights.T - self.problem.capacities, self.weights, self.problem.removal_order)
        return x

    def evaluate(self, x: Array) -> Array:
        return x @ self.profits


def pymoo_parts(problem: Problem) -> tuple[PymooProblem, dict[str, Any]]:
    """`problem` for pymoo, and the keywords that give one of its algorithms the paper's variation."""
    knapsack = Knapsack(problem)

    class Batch(PymooProblem):
        def _evaluate(self, x: Array, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
            out["F"] = -knapsack.evaluate(x)

    class Greedy(Repair):
        def _do(self, problem: Any, x: Array, **kwargs: Any) -> Array:
            return knapsack.repair(x.astype(bool))

    crossover, mutation = UniformCrossover(prob=CROSSOVER_RATE), BitflipMutation(prob=1, prob_var=1 / problem.n_items)
    operators = {"sampling": BinaryRandomSampling(), "crossover": crossover, "mutation": mutation, "repair": Greedy()}
    return Batch(n_var=problem.n_items, n_obj=problem.n_objectives, xl=0, xu=1, vtype=bool), operators


def with_pymoo(problem: Problem, evaluations: int, seed: int) -> Array:
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.optimize import minimize

    batch, operators = pymoo_parts(problem)
    algorithm = NSGA2(pop_size=POPULATION, eliminate_duplicates=False, **operators)
    return -minimize(batch, algorithm, ("n_eval", evaluations), seed=seed).pop.get("F")


def with_pymoors(problem: Problem, evaluations: int, seed: int) -> Array:
    import pymoors

    knapsack, rng, n = Knapsack(problem), np.random.default_rng(seed), problem.n_items

    class Sampling:
        def operate(self) -> Array:
            return knapsack.repair(rng.integers(0, 2, (POPULATION, n)).astype(float))

    class MutateAndRepair:  # pymoors has no hook for repair, so it rides on mutation
        def operate(self, population: Array) -> Array:
            x = np.array(population, order="C")
            flips = rng.choice(x.size, rng.binomial(x.size, 1 / n), replace=False)
            x.flat[flips] = 1 - x.flat[flips]
            return knapsack.repair(x)

    algorithm = pymoors.Nsga2(
        sampler=Sampling(), crossover=pymoors.UniformBinaryCrossover(), mutation=MutateAndRepair(),
        fitness_fn=lambda x: -knapsack.evaluate(x), num_vars=n, population_size=POPULATION, num_offsprings=POPULATION,
        num_iterations=evaluations // POPULATION - 1, mutation_rate=1.0, crossover_rate=CROSSOVER_RATE,
        verbose=False, seed=seed,
    )  # fmt: skip
    algorithm.run()
    assert problem.is_feasible(algorithm.population.genes).all()
    return -algorithm.population.fitness


def with_deap(problem: Problem, evaluations: int, seed: int) -> Array:
    from deap import base, tools

    knapsack, rng, n = Knapsack(problem), np.random.default_rng(seed), problem.n_items
    random.seed(seed)

    class Fitness(base.Fitness):
        weights = (1.0,) * problem.n_objectives

    class Individual:
        def __init__(self, genes: Array, values: list[float]) -> None:
            self.genes, self.fitness = genes, Fitness(values)

    def individuals(x: Array) -> list[Individual]:
        x = knapsack.repair(x)
        return list(map(Individual, x, knapsack.evaluate(x).tolist()))

    population = tools.selNSGA2(individuals(rng.random((POPULATION, n)) < 0.5), POPULATION)
    for _ in range(evaluations // POPULATION - 1):
        a, b = (np.array([one.genes for one in tools.selTournamentDCD(population, POPULATION)]) for _ in range(2))
        exchanged = rng.integers(0, 2, a.shape, dtype=bool) & (rng.random((POPULATION, 1)) < CROSSOVER_RATE)
        offspring = individuals(np.where(exchanged, b, a) ^ (rng.random(a.shape) < 1 / n))
        population = tools.selNSGA2(
            population + offspring, POPULATION, nd="log" if problem.n_objectives < 4 else "standard"
        )
    return np.array([one.fitness.values for one in population])
