site_name: mga
site_description: Sequence the jobs of a flowshop, or of a real production line
# The publishing workflow sets both.
site_url: !ENV [SITE_URL, null]
repo_url: !ENV [REPO_URL, null]
edit_uri: ""
strict: true
# Pages then link to one another in a folder on disk too.
use_directory_urls: false
exclude_docs: tools/
hooks: [docs/tools/hooks.py]
watch: [README.md]

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false
  features: [navigation.sections, navigation.footer, content.code.copy]

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: { permalink: true, toc_depth: 3 }

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_style: numpy
            filters: ["!^_"]
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_if_no_docstring: false
            show_root_heading: true
            show_source: false

# hooks.py makes index.md and the pages in reference/.
nav:
  - Home: index.md
  - Planning:
      - tutorial.md
      - week.md
      - concepts.md
      - lines.md
      - files.md
      - reading.md
      - command.md
      - errors.md
      - glossary.md
  - Programming:
      - api.md
      - embedding.md
      - support.md
  - Research:
      - algorithms.md
      - paper.md
      - benchmarks.md
      - campaigns.md
      - bibliography.md
  - Reference:
      - reference/command.md
      - reference/mga.md
      - reference/mga.operators.md
      - reference/mga.plot.md
      - reference/mga.native.md
      - reference/mga.pymoo.md
      - reference/mga.bench.md
  - Contributing:
      - architecture.md
      - contributing.md
