.PHONY: dist

# The same commit, built with the same release of Go, gives the same bytes in any folder.
DIST_TARGETS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64
DIST_QUALITY ?= 11
# A release names itself: make dist VERSION=0.1.0. By default the version also names the commit.
VERSION ?=

dist:
	go run ./tools/dist -version '$(VERSION)' -quality $(DIST_QUALITY) $(DIST_TARGETS)
