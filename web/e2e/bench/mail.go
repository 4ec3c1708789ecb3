package main

import (
	"context"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"sync/atomic"
	"time"

	"github.com/emersion/go-smtp"
)

// sink is an SMTP session that only counts, and says when the last message has come.
type sink struct {
	left atomic.Int64
	done chan struct{}
}

func (*sink) Mail(string, *smtp.MailOptions) error { return nil }
func (*sink) Rcpt(string, *smtp.RcptOptions) error { return nil }
func (*sink) Reset()                               {}
func (*sink) Logout() error                        { return nil }

func (s *sink) Data(r io.Reader) error {
	_, err := io.Copy(io.Discard, r)
	if err == nil && s.left.Add(-1) == 0 {
		close(s.done)
	}
	return err
}

// mail times invitations from the call that asks for them to the last one's arrival.
func (b *bench) mail(ctx context.Context) error {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return err
	}
	inbox := &sink{done: make(chan struct{})}
	inbox.left.Store(int64(b.letters))
	post := smtp.NewServer(smtp.BackendFunc(func(*smtp.Conn) (smtp.Session, error) { return inbox, nil }))
	go func() { _ = post.Serve(listener) }() // it ends when the listener is closed
	defer listener.Close()

	return b.withNew(ctx, []string{"--smtp-url", "smtp://" + listener.Addr().String() + "?tls=none"}, func(s *server, admin *client) error {
		log.Print("mailing")
		spent, start := s.cost(), time.Now()
		offers, err := createOffers(ctx, admin, "recipient", b.letters)
		if err != nil {
			return err
		}
		b.table.atMost(fmt.Sprintf("create %d offers in one call", b.letters), time.Since(start).Seconds(), "s", 5, 0)
		b.table.note("  CPU time for each", spent(b.letters))

		spent, start = s.cost(), time.Now()
		if err := admin.call(ctx, http.MethodPost, offersAPI+"/share-with-email", object{"credentialOfferIds": offers}, nil); err != nil {
			return err
		}
		queued := time.Since(start)
		select {
		case <-inbox.done:
		case <-ctx.Done():
			return fmt.Errorf("%d messages never came: %w", inbox.left.Load(), ctx.Err())
		}
		b.table.atLeast(fmt.Sprintf("%d invitations handed to SMTP", b.letters), float64(b.letters)/time.Since(start).Seconds(), "a second", 500, 2000)
		b.table.note("  of which making and queueing them", fmt.Sprintf("%.2f s", queued.Seconds()))
		b.table.note("  CPU time for each", spent(b.letters))
		return nil
	})
}
