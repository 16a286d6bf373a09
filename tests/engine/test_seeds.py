"""Whatever takes a seed also takes NumPy's sources of random numbers."""

from functools import partial

import numpy as np
import pytest

from pgomea import Optimizer, generate, heuristics, minimize, solve


def disorder(order):
    return abs(order - np.arange(20)).sum(axis=-1)


def asked_and_told(seed):
    optimizer = Optimizer(20, seed=seed)
    for _ in range(10):
        optimizer.tell(disorder(optimizer.ask()))
    return optimizer.result


RUNS = {
    "solve": partial(solve, "ta021", method="gomea", max_evaluations=200),
    "minimize": partial(minimize, disorder, 20, max_evaluations=200),
    "Optimizer": asked_and_told,
}
DRAWS = {
    "generate": lambda seed: generate(5, 3, weights=9, seed=seed).times,
    "beam": lambda seed: heuristics.beam("ta021", width=2, seed=seed),
    "neh_insertion": lambda seed: heuristics.neh_insertion(
        "ta021", range(20), removed=8, seed=seed
    ),
    **{name: lambda seed, run=run: run(seed=seed).order for name, run in RUNS.items()},
}


@pytest.mark.parametrize("source", [np.random.default_rng, np.random.SeedSequence])
@pytest.mark.parametrize("run", RUNS.values(), ids=RUNS)
def test_the_reported_seed_replays_the_run(run, source):
    result = run(seed=source(1))
    assert type(result.seed) is int
    assert run(seed=result.seed).order.tolist() == result.order.tolist()


@pytest.mark.parametrize("draw", DRAWS.values(), ids=DRAWS)
def test_a_generator_is_advanced(draw):
    rng = np.random.default_rng(1)
    first, second = draw(rng), draw(rng)
    assert not np.array_equal(first, second)
    assert np.array_equal(first, draw(np.random.default_rng(1)))


@pytest.mark.parametrize("draw", DRAWS.values(), ids=DRAWS)
def test_a_seed_sequence_repeats_and_its_children_differ(draw):
    one, other = np.random.SeedSequence(1).spawn(2)
    assert np.array_equal(draw(one), draw(one))
    assert not np.array_equal(draw(one), draw(other))


def test_any_other_seed_is_told_what_would_do():
    with pytest.raises(TypeError, match="whole number, or a NumPy Generator or SeedSequence"):
        generate(5, 3, seed="1")
