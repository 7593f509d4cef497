"""The likelihood search behind the refined methods and the `likelihood` edge selection."""
