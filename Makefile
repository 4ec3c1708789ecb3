BINARY := .build/laurel

# Flags for `laurel serve`:  make run ARGS='--listen 127.0.0.1:9000'
ARGS ?=
# Flags and packages for `go test`:  make test TESTFLAGS='-race -run Revoke' PKGS=./app/...
TESTFLAGS ?=
PKGS ?= ./...
# Flags for `go vet`. Given the same build flags as the tests, the two share what they compile.
VETFLAGS ?=

.PHONY: build run demo test lint generate

build:
	go build -o $(BINARY) ./cmd/laurel

run: build
	@exec $(BINARY) serve $(ARGS)

demo: build
	@exec $(BINARY) serve --demo $(ARGS)

# All packages share one throwaway Postgres, or the one that LAUREL_TEST_DATABASE_URL names.
test:
	go run $(filter -race,$(TESTFLAGS)) ./db/dbtest/withpg go test $(TESTFLAGS) $(PKGS)

lint:
	@unformatted=$$(gofmt -l $$(go list -f '{{.Dir}}/*.go' ./...)) || exit 1; \
		test -z "$$unformatted" || { echo "Run gofmt on:"; echo "$$unformatted"; exit 1; }
	go vet $(VETFLAGS) ./...
	GOFLAGS="$$(go env GOFLAGS) $(VETFLAGS)" staticcheck ./...
	shellcheck .ci/run

# The results are committed, so that building needs only Go.
generate: static/src/node_modules
	go tool templ fmt views
	go tool templ generate
	cd static/src && npm run build

%/node_modules: %/package-lock.json
	cd $* && npm ci
	@touch $@
