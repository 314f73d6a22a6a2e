.PHONY: build run test lint tools clean

# brotli's quality for the engine. The budget of the first load needs 10, which takes half a minute
# whenever the engine has changed. "make build QUALITY=4" takes a second.
QUALITY ?= 10
LDFLAGS ?=
ADDR ?= 127.0.0.1:8080
GOLANGCI_LINT = $(or $(shell command -v golangci-lint),$(shell go env GOPATH)/bin/golangci-lint)

build:
	go run ./internal/site/pack -quality $(QUALITY) -ldflags '$(LDFLAGS)'
	CGO_ENABLED=0 go build -tags site -trimpath -ldflags '$(LDFLAGS)' -o bin/kinfrail ./cmd/kinfrail

# On the same computer the size does not matter.
run: QUALITY = 4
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

# The programs that the tests drive. WebKitGTK's driver exists only for Linux.
tools:
	@sh .ci/install chromium firefox-esr parallel npm $(if $(filter Linux,$(shell uname)),webkit2gtk-driver xvfb)

node_modules: package-lock.json | tools
	npm ci
	@touch node_modules

clean:
	rm -rf bin dist internal/site/built

-include make/*.mk
