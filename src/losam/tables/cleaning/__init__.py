"""Rules that set rows, cells or columns aside. Each says in a note what it did."""
