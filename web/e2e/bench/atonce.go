package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"mime/multipart"
	"net/http"
	"net/url"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"
)

const filesAtOnce = 3

// atOnce sends filesAtOnce of something to a new server, and notes its peak memory.
func (b *bench) atOnce(s *server, what string, send func(n int) error) error {
	start := time.Now()
	var senders errgroup.Group
	for n := range filesAtOnce {
		senders.Go(func() error { return send(n) })
	}
	if err := senders.Wait(); err != nil {
		return err
	}
	took := time.Since(start)
	peak, err := memoryMiB(s.process.Process.Pid, "VmHWM")
	if err != nil {
		return err
	}
	b.table.atMost(fmt.Sprintf("peak memory, %d %s", filesAtOnce, what), peak, "MiB", 300, 0)
	b.table.note("  until the last answer", fmt.Sprintf("%.1f s", took.Seconds()))
	return nil
}

// expect turns a call's outcome into an error unless it has these words. With none, the call must have succeeded.
func expect(outcome error, words string) error {
	switch {
	case words == "":
		return outcome
	case outcome == nil:
		return errors.New("the file was taken")
	case strings.Contains(outcome.Error(), words):
		return nil
	}
	return outcome
}

// sendFile posts a form with one file.
func (c *client) sendFile(ctx context.Context, target string, fields url.Values, field string, file []byte) error {
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	for name := range fields {
		if err := form.WriteField(name, fields.Get(name)); err != nil {
			return err
		}
	}
	part, err := form.CreateFormFile(field, "sample")
	if err != nil {
		return err
	}
	_, err = part.Write(file)
	if err := errors.Join(err, form.Close()); err != nil {
		return err
	}
	_, err = c.send(ctx, http.MethodPost, target, http.Header{"Content-Type": {form.FormDataContentType()}}, body.Bytes())
	return err
}
