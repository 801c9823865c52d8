"""Independent pieces of work on a `concurrent.futures` executor, which does all the scheduling.

A *piece* is one call of a function, and a *batch* is a run of pieces sent as one task. `workers` hands batches to an
executor, and `transport` packs them. `pool` and `cluster` are the executors that `Session.connect` makes. A session
with no executor imports none of this.
"""
