"""Independent pieces of work on a `concurrent.futures` executor, which does all the scheduling.

`workers` hands batches to an executor, and `transport` packs them. `pool` and `cluster` are the executors that
`Session.connect` makes. A session with none imports none of this.
"""
