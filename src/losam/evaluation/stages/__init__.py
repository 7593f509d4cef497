"""One module for each rule, with `run(inputs, outputs, **spec)`."""
