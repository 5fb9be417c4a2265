# For conda, and for Binder. Create it in this folder: conda env create
name: geoinv
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.13 # Binder reads only a pinned version, and otherwise takes one too old.
  - cloudpickle>=3.0
  - ipykernel>=6.29
  - ipywidgets>=8.1.2
  - jupyterlab>=4.2
  - matplotlib>=3.10.7
  - nbformat>=5.10
  - nbval>=0.11
  - nh3>=0.2.18
  - notebook>=7.2 # Left to pip, it could replace conda's JupyterLab.
  - numpy>=2.0
  - pandas>=2.2.2
  - pillow>=10.3
  - pooch>=1.8.2
  - psutil>=5.9.4
  - pygments>=2.11
  - pytest>=8.2
  - python-calamine>=0.7
  - requests>=2.31
  - scipy>=1.13
  - threadpoolctl>=3.5
  - tqdm>=4.66
  - voila>=0.5.8
  - xlsxwriter>=3.0.2
  - pip
  - pip:
      - --editable .[test] # with lasio and the other test tools
