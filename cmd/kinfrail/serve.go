package main

import (
	"fmt"
	"net"

	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/internal/server"
	"github.com/kinfrail/kinfrail/internal/site"
)

// siteFlags say what goes into the site.
type siteFlags struct {
	Example []string `placeholder:"FILE" sep:"none" help:"Add an example of your own to the gallery, from a JSON file. Its data become public with the page."`
}

func (s siteFlags) parts(c *console) (*site.Engine, []site.Example, error) {
	examples, err := site.ReadExamples(c.ctx, s.Example)
	if err != nil {
		return nil, nil, err
	}
	engine, err := site.FindEngine(c.ctx, c.err)
	return engine, examples, err
}

type serveCommand struct {
	Addr string `default:"127.0.0.1:8080" placeholder:"HOST:PORT" help:"Where to listen: ${default} by default. Port 0 picks a free one."`
	siteFlags
}

func (s *serveCommand) Run(c *console) error {
	listener, err := net.Listen("tcp", s.Addr)
	if err != nil {
		return refuse.Field("bad-flags", "addr", "%s. Choose another address, such as --addr 127.0.0.1:0 for any free port.",
			say.Error(err))
	}
	defer func() { _ = listener.Close() }() // the server has closed it, if it ran
	engine, examples, err := s.parts(c)
	if err != nil {
		return err
	}
	files, err := site.Served(engine, examples)
	if err != nil {
		return err
	}
	_, _ = fmt.Fprintf(c.out, "kinfrail is at http://%s/ (Ctrl-C stops it)\n", listener.Addr())
	return server.Serve(c.ctx, listener, server.Handler(files))
}
