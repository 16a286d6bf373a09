"""Re-plan as jobs arrive, starting each solve from what is left of the last plan."""

import numpy as np

import pgomea

ARRIVALS = 5
all_times = pgomea.generate(60, 5, seed=1).times
waiting, released = list(range(30)), []
free_at = np.zeros(all_times.shape[1])

for next_job in range(30, len(all_times) + 1, ARRIVALS):
    # The machines are still busy with the released jobs, and the plan must fit in behind those.
    shop = pgomea.Instance(all_times[waiting], available=free_at)
    # `waiting` is in the order of the last plan, with the new jobs behind it.
    plan = pgomea.solve(shop, initial=range(len(waiting)), max_evaluations=20_000, seed=1)
    waiting = np.take(waiting, plan.order).tolist()
    released += waiting[:ARRIVALS]
    free_at = plan.schedule.end[plan.order[ARRIVALS - 1]]
    waiting = waiting[ARRIVALS:] + list(range(len(all_times))[next_job : next_job + ARRIVALS])

print("first come, first served:", pgomea.evaluate(all_times, range(len(all_times))))
print("re-planned:", pgomea.evaluate(all_times, released + waiting))
