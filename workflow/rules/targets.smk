# Each experiment and each figure is a target under its own name.
for target, files in plan.targets().items():

    rule:
        """Every file of one experiment or figure."""
        name:
            target
        input:
            files,
