# For Binder and conda. The packages are named in pyproject.toml and pinned in constraints.txt.
name: mapod-teach
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - -c constraints.txt
      - -e .[book]
      # Binder brings a Notebook that needs an older JupyterLab. pip replaces it with one that fits.
      - notebook>=7.7
