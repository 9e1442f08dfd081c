# The manual as a site: `make docs`. Neither building nor reading it needs a network.
site_name: fembelt
docs_dir: ../docs
site_dir: ../site
use_directory_urls: false # so that it opens from the disk
exclude_docs: /tools/

theme:
  name: readthedocs
  highlightjs: false # it would come from a CDN
  navigation_depth: 2
extra_css: [manual.css]

hooks: [mkdocs_hooks.py]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [..]
          options:
            docstring_style: null # they are prose
            extensions: [mkdocs_hooks.py:ArgumentsApart]
            heading_level: 3
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            show_bases: false
            show_if_no_docstring: true
            show_attribute_values: false
            separate_signature: true
            show_signature_annotations: true
            members_order: source
            filters: ["!^_"]

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}} # as on GitHub

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
not_in_nav: /repository/

nav:
  - Start: [index.md, install.md]
  - Tutorials: [first-drive.md, thesis.md, gallery.md]
  - How to:
      - layouts.md
      - tension.md
      - ribbed-belts.md
      - flat-and-round-belts.md
      - toothed-belts.md
      - alignment.md
      - heat.md
      - starting.md
      - vibration.md
      - sensitivity.md
      - designer.md
      - pictures.md
      - sweeps.md
      - meshes.md
      - rubber.md
      - life.md
      - rating.md
      - design.md
      - calculix.md
  - Explanation: [method.md, estimate.md, validation.md, performance.md, architecture.md, kernels.md]
  - Reference: [case-files.md, keys.md, results.md, checks.md, standard-belts.md, python.md, glossary.md, upgrading.md]
