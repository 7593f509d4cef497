site_name: losam
theme: { name: readthedocs, highlightjs: false } # its highlighter would come from another host
use_directory_urls: false # so that the site opens from a folder
extra_css: [docs/site.css]
extra_javascript: [docs/site.js]
hooks: [docs/site.py]
exclude_docs: |
  site.py
  __pycache__/
validation: { anchors: warn, absolute_links: warn, unrecognized_links: warn }
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            docstring_style: numpy
            heading_level: 2
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            show_bases: false
            merge_init_into_class: true
            members_order: source
nav:
  - losam: README.md
  - Your table:
      - Tutorial: docs/tutorial.md
      - The graph: docs/discover.md
      - Effects: docs/effect.md
      - Trials, surveys, time to event and panels: docs/designs.md
      - How effects are estimated: docs/estimators.md
      - The library: docs/library.md
      - API: docs/api.md
  - Methods:
      - LoSAM: docs/losam.md
      - The refined method: docs/refined.md
      - All methods: docs/methods.md
  - The evaluation:
      - Results: docs/results.md
      - The workflow: docs/workflow.md
      - The config: config/README.md
      - Data sources: docs/data.md
      - Your own method: docs/extending.md
  - The project:
      - Performance: docs/performance.md
      - Development: docs/development.md
      - Changelog: CHANGELOG.md
