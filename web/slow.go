package web

import (
	"io"
	"net"
	"net/http"
	"slices"
	"time"
)

const (
	// A body has bodyTimeout to arrive, and a second more for each slowRate bytes that have come.
	bodyTimeout = 15 * time.Second
	slowRate    = 64 << 10
	// A client has writeTimeout to take each slowRate bytes of an answer.
	writeTimeout = time.Minute
)

// pacedBody extends its deadline by what has arrived, not by the length that was announced.
type pacedBody struct {
	io.ReadCloser
	conn     *http.ResponseController
	deadline time.Time
	ended    bool
}

func pace(w http.ResponseWriter, body io.ReadCloser) io.ReadCloser {
	return &pacedBody{ReadCloser: body, conn: http.NewResponseController(w)}
}

func (b *pacedBody) Read(p []byte) (int, error) {
	if b.deadline.IsZero() {
		b.deadline = time.Now().Add(bodyTimeout)
	}
	if !b.ended { // at the end the server lifts the deadline, and a new one would cancel the request
		_ = b.conn.SetReadDeadline(b.deadline) // test recorders have none to set
	}
	n, err := b.ReadCloser.Read(p)
	b.deadline = b.deadline.Add(time.Duration(n) * time.Second / slowRate)
	b.ended = b.ended || err != nil
	return n, err
}

// DropStalled cuts off clients that stop reading, however long an answer that keeps moving may take.
// It stands in for http.Server's WriteTimeout, which cannot tell the two apart.
func DropStalled(l net.Listener) net.Listener { return stallListener{l} }

type stallListener struct{ net.Listener }

func (l stallListener) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	if err != nil {
		return nil, err
	}
	return stallConn{conn}, nil
}

type stallConn struct{ net.Conn }

func (c stallConn) Write(p []byte) (written int, err error) {
	for part := range slices.Chunk(p, slowRate) {
		if err := c.SetWriteDeadline(time.Now().Add(writeTimeout)); err != nil {
			return written, err
		}
		n, err := c.Conn.Write(part)
		written += n
		if err != nil {
			return written, err
		}
	}
	return written, nil
}

// CloseWrite lets the server deliver a refusal before it closes on a body that it has not read.
func (c stallConn) CloseWrite() error {
	if tcp, ok := c.Conn.(*net.TCPConn); ok {
		return tcp.CloseWrite()
	}
	return nil
}
