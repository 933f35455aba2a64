# `make docs` runs scripts/build_site.py, which gathers the pages in build/manual first.
site_name: iiiv
docs_dir: build/manual
site_dir: build/site
use_directory_urls: false
theme:
  name: material
  font: false # nothing is fetched from elsewhere
  features: [navigation.sections, navigation.footer, content.code.copy]
extra_css: [docs/site.css]
plugins: [search]
markdown_extensions: [tables, pymdownx.highlight, pymdownx.superfences, {toc: {permalink: true}}]
validation: {omitted_files: warn, absolute_links: warn, unrecognized_links: warn, anchors: warn}
not_in_nav: |
  /systems/*_*.md
  /examples/*.md
nav:
  - Overview: README.md
  - Tutorials: [docs/loading.md, docs/spreadsheet.md, docs/guarding.md]
  - For growers: [docs/questions.md, docs/alloys.md, docs/growth.md]
  - For assessors: [docs/ternaries.md, docs/new.md, docs/new-ternary.md]
  - The database: [systems/index.md, docs/databases.md, docs/errata.md, docs/sources.md]
  - Reference:
      - docs/commands.md
      - docs/options.md
      - docs/python.md
      - docs/functions.md
      - docs/results.md
      - docs/datasets.md
      - docs/refitting.md
      - docs/regression.md
  - Inside: [docs/methods.md, docs/benchmarks.md, docs/architecture.md, CONTRIBUTING.md]
