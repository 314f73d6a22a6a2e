.PHONY: build run test lint tools clean

# brotli's quality for the engine. 11 is for a release: it takes a minute more.
QUALITY ?= 6
LDFLAGS ?=
ADDR ?= 127.0.0.1:8080
GOLANGCI_LINT = $(or $(shell command -v golangci-lint),$(shell go env GOPATH)/bin/golangci-lint)

build:
	go run ./internal/site/pack -quality $(QUALITY) -ldflags '$(LDFLAGS)'
	go build -tags site -trimpath -ldflags '$(LDFLAGS)' -o bin/kinfrail ./cmd/kinfrail

run: build
	bin/kinfrail serve --addr $(ADDR)

test: build tools node_modules
	go test -tags site -timeout 40m ./...

lint: build node_modules
	go vet -tags site ./...
	GOOS=js GOARCH=wasm go vet ./wasm/... ./web/...
	$(GOLANGCI_LINT) run --allow-parallel-runners --build-tags site ./...
	GOOS=js GOARCH=wasm $(GOLANGCI_LINT) run --allow-parallel-runners ./wasm/... ./web/...
	npx biome ci --error-on-warnings .
	npx tsc

# The programs that the tests drive.
tools:
	@sh .ci/install chromium firefox-esr parallel npm

node_modules: package-lock.json | tools
	npm ci
	@touch node_modules

clean:
	rm -rf bin dist internal/site/built

-include make/*.mk
