//go:build linux

package faults

import (
	"fmt"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/db/dbtest"
)

func TestSlowClientsAreCutOffWhileOthersAreServed(t *testing.T) {
	t.Parallel()
	p := serve(t, dbtest.URL(t))
	image := p.expect(200, p.upload(imagePath, "image", picture(t, 1, 1, 4*mebibyte), bearer(p.token)...)).at("url")
	post := func(path, token, framing string) string {
		return fmt.Sprintf("POST %s HTTP/1.1\r\nHost: laurel.example.org\r\nAuthorization: Bearer %s\r\n%s\r\n\r\n", path, token, framing)
	}
	openings := map[string]string{
		"headers that never end":    "GET /healthz HTTP/1.1\r\nHost: laurel.example.org\r\nX-Slow: ",
		"a slow body":               post("/api/invitation/v1/redeem", "", "Content-Length: 100000"),
		"a slow body in chunks":     post("/api/invitation/v1/redeem", "", "Transfer-Encoding: chunked") + "ffff\r\n",
		"a slow body of 16 MiB":     post(offers, p.token, "Content-Length: 16777216"),
		"a slow body, when refused": post(offers, "", "Content-Length: 100000"),
		"answers that are not read": strings.Repeat("GET "+strings.TrimPrefix(image, site)+" HTTP/1.1\r\nHost: laurel.example.org\r\n\r\n", 20),
	}
	open := map[string]net.Conn{}
	for name, opening := range openings {
		conn := apptest.Must(net.Dial("tcp", p.life.Load().address.Load().(string)))(t)
		defer conn.Close()
		apptest.Must(conn.Write([]byte(opening)))(t)
		open[name] = conn
	}
	start := time.Now()
	apptest.Must(p.wallet().claim(apptest.Must(p.invite(address("holder", 0)))(t)))(t)

	// Each trickles on, a byte at a time, until writing fails.
	await(t, "every slow client to be cut off", func() bool {
		for name, conn := range open {
			if _, err := conn.Write([]byte("a")); err != nil {
				t.Logf("%s: cut off after %s", name, time.Since(start).Round(time.Second))
				delete(open, name)
			}
		}
		return len(open) == 0
	})
	p.requireMemoryUnder(memoryCap)
}
