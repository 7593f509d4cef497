"""What the methods in `losam.order` share: their registry, their result and their common steps."""
