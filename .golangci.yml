version: "2"
linters:
  default: standard
  enable:
    - errorlint
    - forbidigo
    - gocritic
    - lll
    - nolintlint
    - unconvert
    - unparam
  settings:
    errcheck:
      exclude-functions: # Flush reports any earlier failure
        - (*bufio.Writer).Write
        - (*bufio.Writer).WriteString
    forbidigo:
      analyze-types: true
      forbid:
        - pattern: ^rapid\.(Check|MakeCheck)$
          msg: it draws other cases in each run; use testcases.Property
        - pattern: ^rand\.(N|Int.*|Uint.*|Float.*|ExpFloat64|NormFloat64|Perm|Shuffle)$
          pkg: ^(math/rand(/v2)?|golang.org/x/exp/rand)$
          msg: it draws other numbers in each run; use a generator with a seed
    lll:
      line-length: 120
      tab-width: 4
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    presets:
      - std-error-handling
    rules:
      - linters: [lll] # a row of a table of cases reads best on one line
        path: _test\.go
