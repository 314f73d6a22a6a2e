.PHONY: build test

build:
	go build -o bin/kinfrail ./cmd/kinfrail

test:
	go test ./...
