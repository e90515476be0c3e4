"""The workloads with diffrax, in double precision, under `jit` and `vmap`."""
from typing import Any

import diffrax
import jax
import jax.numpy as jnp
import numpy as np
import optimistix

from .workloads import DAYS, Array, Solver, Workload

METHODS = ("Tsit5", "Dopri8")
# The runs of one `vmap`, which all wait for the slowest. None from 1 to 512 was quicker.
BATCH = {"ladder": 64, "seasonal": 256, "ages": 64, "regions": 1}

jax.config.update("jax_enable_x64", True)


def integrate(method: str, tolerances: Array, slope: Any, first: Array, end: float,
              start: Array = 0.0, **options: Any) -> Any:
    """`ForwardMode` makes a plain loop, with none of the checkpoints that gradients would need."""
    return diffrax.diffeqsolve(
        diffrax.ODETerm(lambda t, y, _: slope(t, y)), getattr(diffrax, method)(), start, end, 1.0,
        first, stepsize_controller=diffrax.PIDController(*tolerances), throw=False,
        adjoint=diffrax.ForwardMode(), **options)


def seir(force: Array, y: Array, duration: Array = 5) -> Array:
    infections, onsets, recoveries = force * y[0], y[1] / 3, y[2] / duration
    return jnp.stack([-infections, infections - onsets, onsets - recoveries, recoveries])


def ladder(_: Workload, method: str, point: Array, tolerances: Array) -> Array:
    high, low = point.max(), point.min()

    def until_switch(state: tuple[Array, Array, Array]) -> tuple[Array, Array, Array]:
        now, first, level = state

        def slope(_: Array, y: Array) -> Array:
            infections, removals = 2.65 / 15 * (1 - level) * y[0] * y[1], y[1] / 15
            return jnp.stack([-infections, infections - removals, 0.995 * removals,
                              0.005 * removals])

        def rises(t: Array, y: Array, args: None, **_: Any) -> Array:
            return y[1] / jnp.where(level < high, high / 10, 2) - 1

        def falls(t: Array, y: Array, args: None, **_: Any) -> Array:
            return jnp.where(level > 0, 20 * y[1] / level - 1, 1)

        event = diffrax.Event((rises, falls), optimistix.Newton(tolerances[0], tolerances[0]))
        path = integrate(method, tolerances, slope, first, 1000, now, event=event)
        # A run whose root is not found ends there, and counts as wrong.
        return (jnp.where(diffrax.is_okay(path.result), path.ts[0], 1000), path.ys[0],
                jnp.where(path.event_mask[0], high, jnp.where(low < level, low, 0)))

    first = 0.0, jnp.array([0.999, 0.001, 0, 0]), jnp.where(0.001 >= high / 10, high, 0)
    return jax.lax.while_loop(lambda state: state[0] < 1000, until_switch, first)[1][3]


def seasonal(_: Workload, method: str, point: Array, tolerances: Array) -> Array:
    def slope(t: Array, y: Array) -> Array:
        beta = point[0] * (1 + 0.3 * jnp.cos(2 * jnp.pi / 365 * (t - point[1])))
        return seir(beta * y[2] / 1e6, y)

    return integrate(method, tolerances, slope, jnp.array([1e6 - 10, 0, 10, 0]), DAYS,
                     saveat=diffrax.SaveAt(ts=jnp.arange(DAYS + 1.0))).ys


def first_states(people: Array, seeds: Array) -> Array:
    return jnp.stack([people - seeds, 0 * people, seeds, 0 * people])


def ages(work: Workload, method: str, point: Array, tolerances: Array) -> Array:
    people = work.tables["people"]
    weights = (work.tables["meets"] / people).T
    return integrate(method, tolerances, lambda _, y: seir(point[0] * y[2] @ weights, y, point[1]),
                     first_states(people, people / 1e5), DAYS).ys[0, 3].sum()


def product(matrix: Any) -> Any:
    """Rows padded to one length. XLA fuses this sum, and so it beats BCSR and a dense matrix."""
    lengths = np.diff(matrix.indptr)
    used = np.arange(lengths.max()) < lengths[:, None]
    columns, shares = np.zeros(used.shape, np.int32), np.zeros(used.shape)
    columns[used], shares[used] = matrix.indices, matrix.data
    return lambda x: sum(share[:, None] * x.at[column].get(mode="promise_in_bounds")
                         for share, column in zip(shares.T, columns.T))


def regions(work: Workload, method: str, point: Array, tolerances: Array) -> Array:
    people, meets, present = (work.tables[name] for name in ("people", "meets", "present"))
    goes, comes = product(work.tables["goes"]), product(work.tables["comes"])

    def slope(_: Array, y: Array) -> Array:
        return seir(point[0] / 2 * (y[2] / people + goes(comes(y[2]) / present)) @ meets.T, y)

    return integrate(method, tolerances, slope, first_states(people, work.tables["seeds"]),
                     DAYS).ys[0, 3].sum()


def prepare(work: Workload, method: str) -> Solver:
    model = {"ladder": ladder, "seasonal": seasonal, "ages": ages, "regions": regions}[work.name]
    size = BATCH[work.name]

    def batch(points: Array, tolerances: Array) -> Array:
        if size == 1:
            return model(work, method, points[0], tolerances)[None]
        return jax.vmap(lambda point: model(work, method, point, tolerances))(points)

    compiled = jax.jit(batch)

    def sweep(points: Array, tolerances: Array) -> Array:
        padded = np.pad(points, ((0, -len(points) % size), (0, 0)), mode="edge")
        return np.concatenate([compiled(padded[start:start + size], tolerances)
                               for start in range(0, len(padded), size)])[:len(points)]

    return lambda rtol, atol: lambda points: sweep(points, np.array([rtol, atol]))
