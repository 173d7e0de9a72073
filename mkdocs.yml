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
exclude_docs: "*.py"
markdown_extensions:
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
  - getting-started.md
  - comparison.md
  - Bring your data:
      - files.md
      - features.md
      - from-muon.md
      - networkx.md
      - from-leidenalg.md
      - from-genlouvain.md
  - Find and show the groups:
      - parameters.md
      - time.md
      - probabilities.md
      - report.md
      - significance.md
      - studies.md
      - drawing.md
      - command.md
      - aucs.md
  - How it works:
      - model.md
      - methods.md
      - search.md
      - performance.md
      - data.md
      - verifying.md
      - architecture.md
  - api.md
