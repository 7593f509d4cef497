"""Parts of data sets' names that both the plan and the data stage read."""

RAW = "-raw"  # ends the name of an unstandardised data set
