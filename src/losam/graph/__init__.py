"""From an order to edges."""
