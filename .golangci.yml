version: "2"
run:
  tests: true
  build-tags: [migrated_fynedo]
linters:
  default: standard
  enable:
    - copyloopvar
    - errorlint
    - misspell
    - nilerr
    - rowserrcheck
    - unconvert
    - unparam
    - usetesting
    - wastedassign
  settings:
    misspell:
      locale: US
      # Spellings that files and standards use.
      ignore-rules: [metre, metres, kilometres, tyre]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
formatters:
  enable: [gofmt]
