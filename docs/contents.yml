root: README
subtrees:
  - caption: Learn
    entries:
      - file: docs/tutorial
      - file: docs/next-paper
      - file: docs/examples/README
      - file: docs/glossary
      - file: docs/findings
  - caption: How to
    entries:
      - glob: docs/how-to/*
      - file: docs/design-a-rule
  - caption: Reference
    entries:
      - glob: docs/reference/*
  - caption: Background
    entries:
      - file: docs/certificates
      - file: docs/mathematics
        entries:
          - glob: docs/mathematics/*
      - file: docs/benchmarks
      - file: docs/architecture
