// Package browsertest drives the page in real Chromium and Firefox. It has only tests; "make test" finds or installs what they need.
package browsertest
