version: "2"
linters:
  default: standard
  enable: [errorlint, gocritic, gocyclo, nilerr, revive, unconvert, unparam]
  settings:
    gocyclo:
      min-complexity: 30
    staticcheck:
      # A refusal is a sentence for the user, with a full stop.
      checks: [all, -ST1005]
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
