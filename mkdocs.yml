site_name: optrial
site_description: Fair, fast and reproducible comparisons of optimisation algorithms
use_directory_urls: false # so that the site opens from disk

theme:
  name: material
  font: false # the site loads nothing from outside
  features: [navigation.sections, navigation.footer, content.code.copy]
  palette: {primary: blue grey}
extra: {generator: false}

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            heading_level: 3
            members_order: source
            separate_signature: true
            show_root_heading: true
            show_source: false

markdown_extensions:
  - def_list
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: {permalink: true}

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Home: index.md
  - Guides:
      - guides/tutorial.md
      - guides/your-algorithm.md
      - guides/matlab.md
      - guides/other-languages.md
      - guides/competition-entries.md
      - guides/write-an-algorithm.md
      - guides/studies.md
      - guides/tuning.md
      - guides/behaviour.md
      - guides/report.md
      - guides/published.md
      - guides/paper.md
      - guides/your-problem.md
      - guides/applications.md
      - guides/simulators.md
      - guides/structures.md
      - guides/check-a-design.md
      - guides/python.md
      - guides/one-run.md
      - guides/resuming.md
      - guides/reproducing.md
      - guides/dashboard.md
      - guides/cluster.md
      - guides/job-arrays.md
  - Reference:
      - reference/commands.md
      - reference/sweeps.md
      - reference/tuning.md
      - reference/ablation.md
      - reference/api.md
      - Algorithms:
          - reference/algorithms.md
          - reference/rivals.md
          - reference/outside-code.md
          - reference/protocol.md
          - reference/runs.md
      - Problems:
          - reference/suites.md
          - reference/functions.md
          - reference/real-world.md
          - reference/design-problems.md
          - reference/photovoltaic.md
          - reference/structures.md
          - reference/problems.md
      - Analysis:
          - reference/statistics.md
          - reference/report.md
          - reference/paper.md
          - reference/behaviour.md
          - reference/inputs.md
          - reference/formats.md
          - reference/published.md
      - Running:
          - reference/your-files.md
          - reference/storage.md
          - reference/packages.md
          - reference/tracking.md
          - reference/cluster.md
          - reference/shards.md
          - reference/execution.md
  - Results:
      - results/cec2017.md
      - results/performance.md
      - results/validation.md
      - Five papers:
          - results/papers/README.md
          - results/papers/shahrouzi2026.md
          - results/papers/ravan2026.md
          - results/papers/salgotra2024.md
          - results/papers/varaee2021.md
          - results/papers/zraqou2026.md
  - glossary.md
  - development.md
