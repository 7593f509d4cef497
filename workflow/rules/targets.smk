# Each experiment and each figure is a target under its own name, and under its number in the paper.
for target, files in plan.targets().items():

    rule:
        """Every file of one experiment or figure."""
        name:
            target
        input:
            files,
