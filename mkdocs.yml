site_name: nx-multiplex-gf
site_description: Communities in multiplex networks, by gradient flows of modularity
strict: true
theme:
  name: material
  font: false
  features: [content.code.copy, navigation.sections]
validation:
  omitted_files: warn
  anchors: warn
exclude_docs: |
  *.py
  __pycache__/
hooks: [docs/mathml.py]
markdown_extensions:
  - pymdownx.arithmatex: {generic: true}
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: {permalink: true}
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: numpy
            docstring_options: {warn_missing_types: false}
            filters: ["!^_"]
            heading_level: 3
            inherited_members: true
            members_order: source
            separate_signature: true
            show_bases: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false
nav:
  - index.md
  - Tutorials:
      - tutorials/football.md
      - tutorials/school.md
      - tutorials/brain_scans.md
      - tutorials/hosts_and_parasites.md
      - tutorials/starmap.md
  - User guide:
      - getting-started.md
      - model.md
      - parameters.md
      - time.md
      - probabilities.md
      - significance.md
      - studies.md
      - features.md
      - report.md
      - drawing.md
      - citing.md
      - How it works:
          - selection.md
          - search.md
          - methods.md
      - How well it works:
          - comparison.md
          - performance.md
      - Coming from another tool:
          - from-leidenalg.md
          - from-genlouvain.md
          - from-muon.md
          - networkx.md
  - Reference:
      - api.md
      - command.md
      - files.md
      - data.md
      - verifying.md
      - architecture.md
  - glossary.md
