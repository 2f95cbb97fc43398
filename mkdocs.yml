# `cargo xtask site` gathers the pages, and then runs MkDocs.
site_name: beta-skeleton
docs_dir: target/site-pages
site_dir: target/site
use_directory_urls: false

theme:
  name: readthedocs
  # It would be fetched from the network.
  highlightjs: false
extra_css: [site.css]

validation:
  omitted_files: warn
  anchors: warn
  unrecognized_links: warn

markdown_extensions:
  - toc:
      slugify: !!python/name:markdown.extensions.toc.slugify_unicode

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [crates/beta-skeleton-py/python]
          options:
            show_root_heading: true
            show_source: false
            show_bases: false
            inherited_members: true
            separate_signature: true
            docstring_section_style: list
            docstring_options: { warnings: false }

nav:
  - Overview: README.md
  - Learn:
      - docs/tutorial.md
      - docs/recipes.md
      - docs/migrating.md
      - docs/definition.md
  - Jobs:
      - docs/jobs.md
      - docs/spectrum.md
      - docs/tessellation.md
      - docs/centrelines.md
      - docs/moving.md
      - docs/page.md
      - docs/dask.md
  - Look up:
      - docs/command.md
      - docs/python.md
      - python-reference.md
      - rust-reference.md
      - docs/formats.md
      - docs/crs.md
      - docs/degrees.md
      - docs/glossary.md
      - docs/performance.md
      - CHANGELOG.md
  - Crates:
      - crates/beta-skeleton/README.md
      - crates/seg-voronoi/README.md
      - crates/param-arrangement/README.md
      - crates/seg-predicates/README.md
      - crates/seg-index/README.md
      - crates/seg-io/README.md
      - crates/beta-skeleton-layers/README.md
  - Work on it:
      - docs/contributing.md
      - docs/code-map.md
      - docs/engine.md
      - docs/proofs.md
      - docs/algorithms.md
      - docs/voronoi.md
