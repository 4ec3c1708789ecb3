BINARY := .build/laurel

# Flags for `laurel serve`:  make run ARGS='--listen 127.0.0.1:9000'
ARGS ?=
# Flags and packages for `go test`:  make test TESTFLAGS='-race -run Revoke' PKGS=./app/...
TESTFLAGS ?=
# The slowest packages are named first, so that they start first.
PKGS ?= ./web/e2e ./web/e2e/faults ./...
# Flags for the tools that read the code. Given the same build flags as the tests, they all share what they compile.
VETFLAGS ?=
# What `make dist` builds:  make dist PLATFORMS=linux/amd64 VERSION=v1.0.0
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64
VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo devel)

.PHONY: build run demo test bench lint generate dist

build:
	go build -o $(BINARY) ./cmd/laurel

run: build
	@exec $(BINARY) serve $(ARGS)

demo: build
	@exec $(BINARY) serve --demo $(ARGS)

# All packages share one throwaway Postgres, or the one that LAUREL_TEST_DATABASE_URL names.
# More packages run at once than there are cores, since some mostly wait. `make lint` does the vetting.
# `go test` hides what a passing package prints, so what had to be skipped is said here.
test: $(if $(shell command -v npm),web/e2e/wallet/node_modules)
	go run $(filter -race,$(TESTFLAGS)) ./db/dbtest/withpg \
		go test -vet=off -p $$(($$(getconf _NPROCESSORS_ONLN) + 1)) $(TESTFLAGS) $(PKGS)
	@[ -n "$$LAUREL_CHROMIUM$$(command -v chromium-headless-shell || command -v chromium || command -v chromium-browser || command -v google-chrome)" ] || \
		echo "*** SKIPPED: the browser tests. Install Chromium, or name it in LAUREL_CHROMIUM. ***" >&2
	@command -v node >/dev/null && [ -d web/e2e/wallet/node_modules ] || \
		echo "*** SKIPPED: the wallet and accessibility tests. Install Node and npm. ***" >&2
	@[ -n "$$LAUREL_VECTORS" ] || \
		echo "*** SKIPPED: the tests against the specifications' vectors. Name their folder in LAUREL_VECTORS. ***" >&2

# See docs/performance.md:  make bench ARGS='-parts issuance,mail'
bench: build
	go run ./web/e2e/bench -laurel $(BINARY) $(ARGS)

lint:
	@unformatted=$$(gofmt -l $$(go list -f '{{.Dir}}/*.go' ./...)) || exit 1; \
		test -z "$$unformatted" || { echo "Run gofmt on:"; echo "$$unformatted"; exit 1; }
	go vet $(VETFLAGS) ./...
	GOFLAGS="$$(go env GOFLAGS) $(VETFLAGS)" staticcheck ./...
	GOFLAGS="$$(go env GOFLAGS) $(VETFLAGS)" exhaustive ./...
	GOFLAGS="$$(go env GOFLAGS) $(VETFLAGS)" errcheck -exclude .ci/errcheck-exclude ./...
	shellcheck .ci/run .ci/dist

# The results are committed, so that building needs only Go.
generate: static/src/node_modules
	go tool templ fmt views
	go tool templ generate
	GOFLAGS="$$(go env GOFLAGS) $(VETFLAGS)" go run -race=false ./app/platform/message/extract
	cd static/src && npm run build

dist:
	.ci/dist '$(VERSION)' $(PLATFORMS)

%/node_modules: %/package-lock.json
	cd $* && npm ci --no-audit --no-fund
	@touch $@
