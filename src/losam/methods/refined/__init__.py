"""Our method: hill climbing on a penalised likelihood, from a first order. See docs/refined.md."""
