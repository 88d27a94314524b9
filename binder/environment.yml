# Binder reads binder/environment.yml, a copy of this file. Both follow pyproject.toml.
name: sdofkit
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - anywidget>=0.9.13
  - ipykernel>=6.29
  - ipywidgets>=8.1
  - jinja2>=3.1
  - jupyterlab>=4.2
  - latex2mathml>=3.77
  - lazy-loader>=0.4
  - matplotlib>=3.9
  - mistune>=3.0
  - nbclient>=0.10
  - nbformat>=5.10
  - nbval>=0.11
  - numpy>=2.0
  - openpyxl>=3.1
  - pillow>=10
  - pint>=0.24.4
  - psutil>=5.9
  - pygments>=2.15
  - scipy>=1.13
  - sympy=1.14.*
  - tqdm>=4.66
