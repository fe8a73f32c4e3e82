title: Model-assisted probability of detection
author: the mapod_teach project
only_build_toc_files: true
exclude_patterns: [".*", _build, docs, mapod_teach, tests]

execute:
  execute_notebooks: "off"  # mapod_teach.course.sphinx_extension runs every page, in parallel
  stderr_output: remove     # and it reports any warning, with its line

parse:
  myst_enable_extensions: [colon_fence, deflist, dollarmath]

latex:
  use_jupyterbook_latex: false

sphinx:
  extra_extensions: [sphinx-mathjax-offline, mapod_teach.course.sphinx_extension]
  recursive_update: true  # or html_theme_options below would erase the launch buttons
  config:
    language: en
    nitpicky: true
    myst_heading_anchors: 3
    nb_merge_streams: true
    html_show_copyright: false
    html_copy_source: false
    html_show_search_summary: false  # it fetches each page, which fails from disk
    html_theme_options:
      navbar_persistent: []       # without this the menu button is dead and search shows twice
      use_download_button: false  # a page alone cannot run: it needs book/figures

repository:
  url: ""  # such as https://github.com/OWNER/REPO; each page then gets a Binder button
  branch: main
launch_buttons:
  binderhub_url: https://mybinder.org
  notebook_interface: jupyterlab
