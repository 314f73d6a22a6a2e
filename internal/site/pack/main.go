// Command pack compiles the engine into the folder that "go build -tags site"
// embeds. It runs from the module's root.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"

	"github.com/kinfrail/kinfrail/internal/site"
)

func main() {
	quality := flag.Int("quality", 10, "brotli's quality, from 0 to 11")
	ldflags := flag.String("ldflags", "", "further flags for the linker")
	flag.Parse()
	kept := fmt.Sprint("bin/engine-", *quality)
	engine, err := site.Compile(context.Background(), site.Build{Source: ".", LinkerFlags: *ldflags, Quality: *quality, Earlier: kept})
	if err == nil {
		err = errors.Join(engine.Save(kept), engine.Save("internal/site/built"))
	}
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("engine: %.2f MB with gzip, %.2f MB with brotli\n", float64(len(engine.Gzip))/1e6, float64(len(engine.Brotli))/1e6)
}
