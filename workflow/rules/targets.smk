# Each experiment and each figure is a target under its own name.
for target, files in plan.targets().items():

    rule:
        name:
            target
        input:
            files,
