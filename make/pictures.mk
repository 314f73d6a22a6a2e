.PHONY: pictures

# Takes the tutorial's steps in Chromium, and writes its pictures and the README's.
pictures: QUALITY = 4
pictures: build tools
	go test -tags site -count 1 -run '^TestTheTutorialOnThePage$$' ./browsertest -pictures '$(CURDIR)/docs'
