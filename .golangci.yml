version: "2"
linters:
  default: standard
  enable: [errorlint, gocritic, gocyclo, lll, nilerr, revive, unconvert, unparam]
  settings:
    gocyclo:
      min-complexity: 30
    lll:
      line-length: 140
    staticcheck:
      # A refusal is a sentence for the user, with a full stop.
      checks: [all, -ST1005]
  exclusions:
    rules:
      # A flag's tag and a released link cannot be split.
      - linters: [lll]
        source: 'help:"|"v=1&'
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
