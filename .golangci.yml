version: "2"
run:
  tests: true
linters:
  default: standard
  enable:
    - errorlint
    - misspell
    - nilerr
    - nolintlint
    - unconvert
    - unparam
  settings:
    staticcheck:
      # QF1001 would rewrite "not both" conditions that read better as they are.
      checks: ["all", "-QF1001"]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
