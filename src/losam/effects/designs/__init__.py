"""Study designs. Each says what it needs, estimates, and checks its own assumptions."""
