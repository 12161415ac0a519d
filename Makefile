HIGHS_VERSION := 1.15.1
LINT_VERSION := v2.12.2
GNPY_VERSION := 3.0.1
NEXT_GO := go1.27.5
PYTHON ?= python3
PREFIX ?= /usr/local
PLATFORMS := linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64

export CGO_ENABLED := 0

HIGHS_DIR := lib/simnet
LINT := .tools/golangci-lint-$(LINT_VERSION)/golangci-lint
GNPY := .tools/gnpy-$(GNPY_VERSION)/bin

.PHONY: build run test lint bench highs install uninstall dist cross next-go clean

build: highs
	go build -trimpath -o bin/simnet ./cmd/simnet

run: build
	bin/simnet run --years=1e5

test: highs
	go test ./...

# The packages whose goroutines share state. The race detector needs cgo, and so a C compiler.
RACE_PACKAGES := ./plan ./plan/optimize/internal/search ./reliability ./reliability/impact ./cmd/simnet/internal/study
# These slow tests add no concurrency to that of the others, so only `make test` runs them.
RACE_SKIPPED := EngineAgreesWith|EqualsTheOracle|FreshReplay|HoldMovesOnly|AnyNumberMayBe|DoesNotAllocate|FiniteDifferences|MatchesBruteForce|SampledEstimatesHold|AllFibreStates
# These cover the simulator's shared state. Its statistical tests would take minutes under the detector.
RACE_SIM_TESTS := AtAnyJobs|Interrupted|ReplayingItsEvents|PartsAddUp|Topologies|OwnSLA|ArePaired|RareEventEstimate

.PHONY: test-race
test-race: highs
	CGO_ENABLED=1 go test -race -skip '$(RACE_SKIPPED)' $(RACE_PACKAGES)
	CGO_ENABLED=1 go test -race -run '$(RACE_SIM_TESTS)' ./sim

.PHONY: test-slurm
test-slurm: build
	sh scripts/test-slurm.sh bin/simnet

.PHONY: test-gnpy
test-gnpy: build $(GNPY)/gnpy-path-request
	$(GNPY)/python scripts/test-gnpy.py bin/simnet

$(GNPY)/gnpy-path-request:
	$(PYTHON) -m venv $(dir $(GNPY))
	$(GNPY)/python -m pip install --quiet gnpy==$(GNPY_VERSION)

FUZZTIME ?= 5m

.PHONY: fuzz
fuzz:
	@git grep -o '^func Fuzz[A-Za-z0-9]*' -- '*_test.go' | while IFS=': ' read -r file _ name; do \
		go test -run '^$$' -fuzz "^$$name\$$" -fuzztime $(FUZZTIME) "./$$(dirname "$$file")" || exit 1; \
	done

lint: $(LINT)
	@files=$$(gofmt -l $$(git ls-files -co --exclude-standard '*.go')); test -z "$$files" || { echo "gofmt would change: $$files"; exit 1; }
	go vet ./...
	$(LINT) run ./...

# One package at a time, so that no benchmark competes with another.
bench: build
	go test -p 1 -run '^$$' -bench '$(or $(BENCH),.)' -benchtime 1x -timeout 1h ./...

highs:
	@PYTHON="$(PYTHON)" sh scripts/get-highs.sh $(HIGHS_VERSION) $(HIGHS_DIR)

# The scripts read the paths from the environment, where spaces and quotes are safe.
export PREFIX DESTDIR

install: build
	@sh scripts/install.sh install $(HIGHS_DIR)

uninstall:
	@sh scripts/install.sh uninstall

dist: build
	@sh scripts/dist.sh $(HIGHS_DIR)

cross:
	@for platform in $(PLATFORMS); do \
		echo "$$platform"; GOOS=$${platform%/*} GOARCH=$${platform#*/} go build -o /dev/null ./cmd/simnet || exit 1; \
	done

# The oldest Go that we support builds everything else; this is the newest.
next-go:
	GOTOOLCHAIN=$(NEXT_GO) go build ./...

$(LINT):
	GOBIN="$(CURDIR)/$(@D)" go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

clean:
	rm -rf bin lib dist .tools
