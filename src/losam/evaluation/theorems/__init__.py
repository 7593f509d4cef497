"""The paper's theorems, tested by counting what each method asks of an oracle or of data."""
