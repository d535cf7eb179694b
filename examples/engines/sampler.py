#!/usr/bin/env python3
"""An engine for Stagger: random sampling with the serial schedule generation scheme, for the single-mode RCPSP.

usage: sampler.py INSTANCE.json TIME_LIMIT SEED
"""
import collections
import graphlib
import json
import math
import random
import sys
import time

SAMPLES = 300

path, time_limit, seed = sys.argv[1:]
deadline = time.monotonic() + (math.inf if time_limit == "none" else float(time_limit))
random.seed(int(seed))

with open(path, encoding="utf-8") as file:
    project = json.load(file)
jobs = project["jobs"]
if project.get("objective") == "cost" or {"budgets", "batch_machines"} & project.keys() or any(
        len(job["modes"]) > 1 or {"lags", "release", "deadline"} & job.keys() for job in jobs):
    sys.exit("the sampler solves only the single-mode RCPSP")

capacities = [resource["capacity"] for resource in project.get("resources", [])]
durations = [job["modes"][0]["duration"] for job in jobs]
demands = [job["modes"][0].get("demands", []) for job in jobs]
predecessors = {j: [] for j in range(len(jobs))}
for j, job in enumerate(jobs):
    for successor in job.get("successors", []):
        predecessors[successor - 1].append(j)  # The file counts jobs from 1.

# A job's tail is the longest path from its start to the end of the project.
tails = durations[:]
for j in reversed(list(graphlib.TopologicalSorter(predecessors).static_order())):
    for i in predecessors[j]:
        tails[i] = max(tails[i], durations[i] + tails[j])
bound = max(tails, default=0)


def sample():
    """Places the jobs one by one as early as they fit, those with long tails more likely first."""
    starts, eligible = [0] * len(jobs), []
    free = collections.defaultdict(lambda: capacities)
    order = graphlib.TopologicalSorter(predecessors)
    order.prepare()
    while order.is_active():
        eligible += order.get_ready()
        j = max(eligible, key=lambda each: tails[each] * random.uniform(1, 1.5))
        start = t = max((starts[i] + durations[i] for i in predecessors[j]), default=0)
        while t < start + durations[j]:
            t += 1
            if any(demand > left for demand, left in zip(demands[j], free[t - 1])):
                start = t
        for t in range(start, start + durations[j]):
            free[t] = [left - demand for demand, left in zip(demands[j], free[t])]
        starts[j] = start
        eligible.remove(j)
        order.done(j)
    return starts


def say(**answer):
    print(json.dumps(answer), flush=True)  # Stagger notes the time at which each line arrives.


if any(durations[j] and demand > capacity for j in predecessors for demand, capacity in zip(demands[j], capacities)):
    say(status="infeasible")
    sys.exit()

best = math.inf
for _ in range(SAMPLES):
    starts = sample()
    makespan = max((start + duration for start, duration in zip(starts, durations)), default=0)
    if makespan < best:
        best = makespan
        say(status="optimal" if best == bound else "feasible", objective=best, bound=bound, starts=starts)
    if best == bound or time.monotonic() > deadline:
        break
