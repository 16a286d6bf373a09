"""Plan again as jobs arrive. Those that have started are fixed, and the last plan is the start."""

import pgomea

ARRIVALS = 5
shop = pgomea.generate(60, 5, seed=1)
order: list[int] = []

for step, known in enumerate(range(30, shop.n_jobs + 1, ARRIVALS)):
    # `initial` lacks the jobs that have just arrived, so they are inserted where they fit best.
    result = pgomea.solve(
        shop.take(range(known)),
        fixed=order[: step * ARRIVALS],
        initial=order,
        max_evaluations=20_000,
        seed=1,
    )
    order = result.order.tolist()

print("first come, first served:", pgomea.evaluate(shop, range(shop.n_jobs)))
print("re-planned:", pgomea.evaluate(shop, order))
