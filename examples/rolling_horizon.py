"""Re-plan as jobs arrive, starting each solve from what is left of the last plan."""

import numpy as np

import pgomea

ARRIVALS = 5
all_times = pgomea.generate(60, 5, seed=1).times
waiting, released = list(range(30)), []

for next_job in range(30, len(all_times) + 1, ARRIVALS):
    # `waiting` is in the order of the last plan, with the new jobs behind it.
    plan = pgomea.solve(
        all_times[waiting], initial=range(len(waiting)), max_evaluations=20_000, seed=1
    )
    waiting = np.take(waiting, plan.order).tolist()
    released += waiting[:ARRIVALS]
    waiting = waiting[ARRIVALS:] + list(range(len(all_times))[next_job : next_job + ARRIVALS])

print("first come, first served:", pgomea.evaluate(all_times, range(len(all_times))))
print("re-planned:", pgomea.evaluate(all_times, released + waiting))
