usage:
  mandatory-flags:
    desc: The workflow runs in the environment that `make install` creates in a clone.
  software-stack-deployment:
    conda: true
    apptainer: false
    apptainer+conda: false
  report: true
