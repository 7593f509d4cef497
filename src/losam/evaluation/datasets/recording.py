"""How a cause's pull and some noise become the number that is written down.

Each takes a generator, the standardised signal (zeros for a root), noise of the right size, and the
standardised parents. It returns the recorded column, and what that column's own effects respond to.
"""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator
from scipy.special import expit

from losam.base.arrays import Floats, standardise

Recorded = tuple[Floats, Floats]
Recording = Callable[[Generator, Floats, Floats, Floats], Recorded]

MONOTONE_TRANSFORMS: list[Callable[[Floats], Floats]] = [
    lambda z: z + 0.5 * z**3,
    lambda z: np.sinh(1.2 * z),
    lambda z: expit(1.5 * z),
    lambda z: np.logaddexp(0, 2 * z),
    lambda z: -np.exp(-0.6 * z),
    lambda z: np.arcsinh(2 * z),
    lambda z: np.sqrt(z - z.min() + 0.2),
]
SPREADS: list[Callable[[Floats], Floats]] = [
    lambda u: np.exp(0.5 * np.clip(u, -3, 3)),
    lambda u: 0.2 + 1.6 * expit(2 * u),
    lambda u: 0.3 + np.abs(u),
]


def plain(rng: Generator, signal: Floats, noise: Floats, parents: Floats) -> Recorded:
    """The variable recorded as it is."""
    return signal + noise, signal + noise


def spread(rng: Generator, signal: Floats, noise: Floats, parents: Floats) -> Recorded:
    """The noise grows with one parent, with a blend of them, or with the signal itself."""
    if len(parents):
        drivers = [rng.choice(parents), rng.normal(size=len(parents)) @ parents, signal]
        driver = standardise(drivers[rng.integers(3)]) * rng.choice([-1, 1])
        noise = noise * SPREADS[rng.integers(len(SPREADS))](driver)
    return plain(rng, signal, noise, parents)


def log_normal(rng: Generator, signal: Floats, noise: Floats, parents: Floats) -> Recorded:
    """The variable recorded through an exponential."""
    latent = _bounded(signal + noise)
    return np.exp(rng.uniform(0.6, 1.2) * latent), latent


def warped(rng: Generator, signal: Floats, noise: Floats, parents: Floats) -> Recorded:
    """Record a monotone transform. Its children depend on either value, equally often."""
    latent = _bounded(signal + noise)
    recorded = MONOTONE_TRANSFORMS[rng.integers(len(MONOTONE_TRANSFORMS))](latent)
    return recorded, latent if rng.random() < 0.5 else recorded


def yes_no(rng: Generator, signal: Floats, noise: Floats, parents: Floats) -> Recorded:
    """Record a binary value, by a logistic model or by a threshold on the noisy value."""
    if rng.random() < 0.5:
        noise = rng.logistic(size=len(noise)) / rng.uniform(1.5, 3)
    return _cut(signal + noise, rng.uniform(0.25, 0.75, 1))


def rating(rng: Generator, signal: Floats, noise: Floats, parents: Floats) -> Recorded:
    """The variable cut into a few ordered levels."""
    shares = rng.dirichlet(np.full(rng.integers(3, 8), 5.0))
    return _cut(signal + noise, np.cumsum(shares)[:-1])


def counts(rng: Generator, signal: Floats, noise: Floats, parents: Floats) -> Recorded:
    """Poisson or overdispersed, with a log or a softplus link."""
    pull = np.clip(signal, -3, 3)
    link = np.exp(0.7 * pull) if rng.random() < 0.5 else np.logaddexp(0, 1 + 2 * pull) / 1.5
    rate = np.exp(rng.uniform(0, 2)) * link
    if rng.random() < 0.4:
        rate = rate * rng.gamma(6, 1 / 6, len(rate))
    drawn = rng.poisson(rate).astype(float)
    return drawn, drawn if rng.random() < 0.5 else np.log1p(drawn)


def floor(rng: Generator, signal: Floats, noise: Floats, parents: Floats) -> Recorded:
    """A detection limit, or one time in four a ceiling."""
    value = signal + noise
    side = -1 if rng.random() < 0.25 else 1
    recorded = side * np.maximum(side * value, np.quantile(side * value, rng.uniform(0.15, 0.5)))
    return recorded, recorded


def _bounded(values: Floats) -> Floats:
    """Standardise, and compress to within six SDs so that no exponential overflows."""
    return 6 * np.tanh(standardise(values) / 6)


def _cut(values: Floats, shares: Floats) -> Recorded:
    levels = np.digitize(values, np.quantile(values, shares)).astype(float)
    return levels, levels
