"""DiffAN: SCORE's leaves, from a diffusion model that is trained once. It needs torch.

Model: x_j = f_j(pa_j) + ε_j, f_j nonlinear, ε_j Gaussian (Sanchez et al., ICLR 2023).
"""

from copy import deepcopy
from typing import Any

import numpy as np

from losam.base.arrays import Floats, standardise
from losam.base.messages import optional
from losam.methods.result import Ordering

STEPS = 100
VOTERS = (0, 33, 66, 99)
BATCH = 1024
WARM_UP, PATIENCE, CHECK_EVERY = 300, 300, 10  # epochs


def fit(X: Floats, seed: int, epochs: int = 3000, residue: bool = True) -> Ordering:
    """The causal order of the (n, d) data."""
    torch = optional("torch")
    data = torch.tensor(standardise(X), dtype=torch.float32)
    with torch.random.fork_rng(devices=[]):
        torch.manual_seed(seed)
        network = _trained(torch, data, epochs)
    remaining = list(range(X.shape[1]))
    leaves = list[int]()
    while len(remaining) > 1:
        votes = []
        for t in VOTERS:
            variances = _variances(torch, network, data[:BATCH], t, remaining, leaves, residue)
            votes.append(remaining[int(np.argmin(variances))])
        leaves.append(max(votes, key=votes.count))
        remaining.remove(leaves[-1])
    return Ordering(remaining + leaves[::-1])


def _network(nn: Any, d: int) -> Any:
    small = max(128, 3 * d)
    big = max(1024, 5 * d)
    return nn.Sequential(
        *(
            nn.Linear(d + 1, small, bias=False),
            nn.LeakyReLU(),
            nn.LayerNorm(small),
            nn.Dropout(0.2),
        ),
        *(nn.Linear(small, big), nn.LeakyReLU(), nn.LayerNorm(big)),
        *(nn.Linear(big, big), nn.LeakyReLU(), nn.Linear(big, small), nn.LeakyReLU()),
        nn.Linear(small, d),
    )


def _trained(torch: Any, data: Any, epochs: int) -> Any:
    """Train a network to predict the added noise, stopping early on the last fifth of the rows."""
    network = _network(torch.nn, data.shape[1])
    optimiser = torch.optim.Adam(network.parameters(), 0.001)
    kept = torch.cumprod(1 - torch.linspace(0.0001, 0.02, STEPS), 0)

    def loss(x: Any) -> Any:
        t = torch.randint(STEPS, (len(x), 1))
        noise = torch.randn_like(x)
        noisy = kept[t].sqrt() * x + (1 - kept[t]).sqrt() * noise
        return (noise - network(torch.cat([noisy, t / STEPS], 1))).square().mean()

    training, validation = data.tensor_split([len(data) - len(data) // 5])
    batches = [x for x in training.split(BATCH) if len(x) == min(BATCH, len(training))]
    least = np.inf
    best = None
    saved = WARM_UP
    for epoch in range(epochs):
        for x in batches:
            optimiser.zero_grad()
            loss(x).backward()
            optimiser.step()
        if epoch > WARM_UP and epoch % CHECK_EVERY == 0:
            with torch.no_grad():
                current = float(np.mean([float(loss(x)) for x in validation.split(BATCH)]))
            if current < least:
                least = current
                best = deepcopy(network.state_dict())
                saved = epoch
            if epoch - saved > PATIENCE:
                break
    network.load_state_dict(best or network.state_dict())
    return network.eval().requires_grad_(False)


def _variances(
    torch: Any,
    network: Any,
    data: Any,
    t: int,
    remaining: list[int],
    leaves: list[int],
    residue: bool,
) -> list[float]:
    """Return the variance of each remaining diagonal entry of the score's Jacobian."""
    x = data.clone()
    x[:, leaves] = 0
    x.requires_grad_()
    score = noise = network(torch.cat([x, torch.full((len(x), 1), t / STEPS)], 1))
    # Rows do not interact, so the gradient of a sum over them holds each row's own.
    for leaf in leaves if residue else ():
        (slopes,) = torch.autograd.grad(noise[:, leaf].sum(), x, create_graph=True)
        score = score + noise[:, [leaf]] * slopes / slopes[:, [leaf]]
    return [
        float(torch.autograd.grad(score[:, j].sum(), x, retain_graph=True)[0][:, j].var())
        for j in remaining
    ]
