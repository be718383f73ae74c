# The Go module, used from a project outside the checkout.

# Where Debian keeps Go's libraries. Nothing is downloaded.
GO_SQLITE3 ?= /usr/share/gocode/src/github.com/mattn/go-sqlite3
GO_OFFLINE := GOPROXY=off GOCACHE=$(abspath build/go/cache)

.PHONY: test-go

test-go: go $(EXTENSION) ## Test the Go module, with mattn/go-sqlite3
	@$(GO_OFFLINE) GO_SQLITE3=$(GO_SQLITE3) $(RUN_TESTS) go
