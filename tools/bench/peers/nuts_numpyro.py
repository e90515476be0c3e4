"""NumPyro's NUTS on the posteriors of boarding_school_bayes.yaml and switzerland.yaml.

Usage: nuts_numpyro.py school|switzerland DATA.csv DRAWS SEED
Runs one chain of DRAWS warm-up steps and as many draws. Prints JSON: the CPU seconds that they
took, without compiling, the least bulk effective sample size, and each value's mean and sd.
"""
import csv
import datetime
import json
import sys
import time
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import numpyro
import numpyro.distributions as dist
from numpyro.diagnostics import effective_sample_size
from numpyro.infer import NUTS, init_to_median
from scipy.stats import norm, rankdata

numpyro.enable_x64()


def solve(slope: Any, start: Any, days: int, steps_a_day: int) -> Any:
    """The states on days 0 to `days` by classical Runge-Kutta steps, to about five digits.

    Differentiating through fixed steps is much faster here than JAX's adaptive odeint.
    """
    h = 1 / steps_a_day

    def step(y: Any, t: Any) -> tuple[Any, Any]:
        k1 = slope(y, t)
        k2 = slope(y + h / 2 * k1, t + h / 2)
        k3 = slope(y + h / 2 * k2, t + h / 2)
        y = y + h / 6 * (k1 + 2 * k2 + 2 * k3 + slope(y + h * k3, t + h))
        return y, y

    path = jax.lax.scan(step, start, jnp.arange(days * steps_a_day) * h)[1]
    return jnp.vstack([start, path[steps_a_day - 1::steps_a_day]])


def positive(name: str, mean: float, sd: float, low: float = 0) -> Any:
    return numpyro.sample(name, dist.TruncatedNormal(mean, sd, low=low))


def school(rows: list[dict[str, str]]) -> None:
    beta, gamma = positive("beta", 2, 1), positive("gamma", 0.4, 0.5)
    overdispersion = numpyro.sample("overdispersion", dist.Exponential(5))

    def slope(y: Any, _: Any) -> Any:
        infections = beta * y[0] * y[1] / 763
        return jnp.stack([-infections, infections - gamma * y[1]])

    in_bed = solve(slope, jnp.array([762.0, 1.0]), len(rows), 4)[1:, 1]
    numpyro.sample("in_bed", dist.NegativeBinomial2(in_bed, 1 / overdispersion),
                   obs=np.array([int(row["in_bed"]) for row in rows]))


def switzerland(rows: list[dict[str, str]]) -> None:
    people = 8.57e6
    beta = positive("beta", 2, 1)
    gamma, a = positive("gamma", 0.4, 0.5, low=0.05), positive("a", 0.4, 0.5, low=0.05)
    eta = numpyro.sample("eta", dist.Beta(2.5, 4))
    nu = numpyro.sample("nu", dist.Exponential(1 / 5))
    xi = numpyro.sample("xi", dist.Uniform(0.5, 1.5))
    rho = numpyro.sample("rho", dist.Beta(1, 2))
    i0, e0 = positive("i0", 0, 10), positive("e0", 0, 10)
    overdispersion = numpyro.sample("overdispersion", dist.Exponential(5))

    def slope(y: Any, t: Any) -> Any:
        forcing = eta + (1 - eta) * jax.nn.sigmoid(-xi * (t - 44 - nu))
        infections = beta * forcing * y[0] * y[2] / people
        return jnp.stack([-infections, infections - a * y[1], a * y[1] - gamma * y[2],
                          gamma * y[2]])

    days = np.array([(datetime.date.fromisoformat(row["date"]) - datetime.date(2020, 1, 28)).days
                     for row in rows])
    path = solve(slope, jnp.stack([people - e0 - i0, e0, i0, 0]), days[-1], 2)
    onsets = path[:, 2] + path[:, 3]
    numpyro.sample("reported", dist.NegativeBinomial2(
        rho * (onsets[days] - onsets[days - 1]) + 1e-9, 1 / overdispersion),
        obs=np.array([int(row["reported"]) for row in rows]))
    for day, row in zip(days, rows):
        if row["positive"]:
            numpyro.sample("positive", dist.Binomial(775, path[day, 3] / people),
                           obs=int(row["positive"]))


def main() -> None:
    name, file, draws, seed = sys.argv[1], sys.argv[2], int(sys.argv[3]), int(sys.argv[4])
    with open(file) as data:
        rows = list(csv.DictReader(data))
    model = {"school": school, "switzerland": switzerland}[name]
    # A dense mass matrix suits these correlated values better than the default.
    kernel = NUTS(lambda: model(rows), dense_mass=True, init_strategy=init_to_median)
    start = kernel.init(jax.random.PRNGKey(seed), draws, None, (), {})

    def step(state: Any, _: None) -> tuple[Any, Any]:
        state = kernel.sample(state, (), {})
        return state, state.z

    chain = jax.jit(lambda state: jax.lax.scan(step, state, length=2 * draws)[1])
    compiled = chain.lower(start).compile()
    began = time.process_time()
    path = jax.block_until_ready(compiled(start))
    seconds = time.process_time() - began

    values = jax.vmap(kernel.postprocess_fn((), {}))({key: z[draws:] for key, z in path.items()})
    sizes = [effective_sample_size(norm.ppf((rankdata(x) - 3 / 8) / (draws + 1 / 4)).reshape(2, -1))
             for x in values.values()]
    print(json.dumps({"seconds": seconds, "ess": float(min(sizes)), "values": {
        key: [float(x.mean()), float(x.std())] for key, x in values.items()}}))


if __name__ == "__main__":
    main()
