// Package throttle counts attempts in Postgres, so that a limit holds across processes.
// It writes on a connection of its own: a count stands although the request fails.
// Never call it inside a transaction, which would then hold one connection while it waits for another.
package throttle

import (
	"context"
	"fmt"
	"math"
	"net/netip"
	"time"

	"github.com/laurel-portal/laurel/app/platform/clock"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/db"
)

const keyPurpose secret.Purpose = "throttle"

// Rule allows Limit attempts for each key, in a window that starts with the first of them.
type Rule struct {
	Name   string
	Limit  int
	Window time.Duration
	// TooMany is the refusal, with %d for the limit. A rule whose refusal nobody reads leaves it out.
	TooMany message.Key
}

// UnknownTokens limits guesses at links, codes and API tokens from one address.
var UnknownTokens = Rule{
	Name: "unknown-token", Limit: 60, Window: time.Minute,
	TooMany: "Too many unknown links or codes: the limit is %d.",
}

// Counter applies rules.
type Counter struct {
	db     *db.DB
	master *secret.Master
	clock  clock.Clock
}

// New returns a counter over the throttles table.
func New(d *db.DB, master *secret.Master, c clock.Clock) *Counter { return &Counter{d, master, c} }

// row is keyed by a MAC, so that the table holds no email or client address.
func (c *Counter) row(rule Rule, key string) []byte {
	return c.master.MAC(keyPurpose, []byte(rule.Name+"\x00"+key))
}

// Take counts one attempt. One too many gets a throttled fault, and is not counted.
func (c *Counter) Take(ctx context.Context, rule Rule, key string) error {
	now := c.clock.Now()
	// Hanging up must not erase a guess.
	counted, err := db.Changed(c.db.ExecContext(context.WithoutCancel(ctx), `
		INSERT INTO throttles AS t (key, count, resets_at) VALUES (?0, 1, ?2)
		ON CONFLICT (key) DO UPDATE SET
			count = CASE WHEN t.resets_at <= ?1 THEN 1 ELSE t.count + 1 END,
			resets_at = CASE WHEN t.resets_at <= ?1 THEN ?2 ELSE t.resets_at END
		WHERE t.resets_at <= ?1 OR t.count < ?3`, c.row(rule, key), now, now.Add(rule.Window), rule.Limit))
	if err != nil {
		return fmt.Errorf("count %s: %w", rule.Name, err)
	}
	if counted {
		return nil
	}
	if err := c.Check(ctx, rule, key); err != nil {
		return err
	}
	return rule.refusal(time.Second) // a refund has just made room
}

// Try is one attempt under one rule.
type Try struct {
	Rule Rule
	Key  string
}

// TakeAll counts an attempt under every rule, or under none.
func (c *Counter) TakeAll(ctx context.Context, tries ...Try) error {
	for i, try := range tries {
		refusal := c.Take(ctx, try.Rule, try.Key)
		if refusal == nil {
			continue
		}
		if err := c.RefundAll(ctx, tries[:i]...); err != nil {
			return err
		}
		return refusal
	}
	return nil
}

// RefundAll undoes TakeAll.
func (c *Counter) RefundAll(ctx context.Context, tries ...Try) error {
	for _, try := range tries {
		if err := c.Refund(ctx, try.Rule, try.Key); err != nil {
			return err
		}
	}
	return nil
}

// Refund takes back an attempt that turned out well. Counting first and refunding
// afterwards keeps parallel guesses from all slipping under the limit.
func (c *Counter) Refund(ctx context.Context, rule Rule, key string) error {
	_, err := c.db.ExecContext(context.WithoutCancel(ctx), "UPDATE throttles SET count = count - 1 WHERE key = ? AND count > 0", c.row(rule, key))
	if err != nil {
		return fmt.Errorf("refund an attempt: %w", err)
	}
	return nil
}

// Check refuses a key that has used up its limit, and counts nothing.
func (c *Counter) Check(ctx context.Context, rule Rule, key string) error {
	now := c.clock.Now()
	var resets time.Time
	err := c.db.QueryRowContext(ctx, "SELECT resets_at FROM throttles WHERE key = ? AND count >= ? AND resets_at > ?",
		c.row(rule, key), rule.Limit, now).Scan(&resets)
	if db.IsMissing(err) {
		return nil
	}
	if err != nil {
		return fmt.Errorf("read the count of attempts: %w", err)
	}
	return rule.refusal(resets.Sub(now))
}

// Unknown counts a bad token against the client's address. It returns refusal, or a throttled
// fault past the limit. Good tokens never come here, since a hall of recipients shares one address.
func (c *Counter) Unknown(ctx context.Context, refusal error) error {
	if err := c.Take(ctx, UnknownTokens, Client(ctx)); err != nil {
		return err
	}
	return refusal
}

// Sweep deletes the counts whose window has passed.
func (c *Counter) Sweep(ctx context.Context) error {
	_, err := c.db.ExecContext(ctx, "DELETE FROM throttles WHERE resets_at <= ?", c.clock.Now())
	if err != nil {
		return fmt.Errorf("delete old counts: %w", err)
	}
	return nil
}

func (r Rule) refusal(wait time.Duration) error {
	minutes := max(int(math.Ceil(wait.Minutes())), 1)
	refusal := fault.New(fault.KindThrottled, message.Join(
		message.New(r.TooMany, r.Limit),
		message.Plural(minutes, "Try again in a minute.", "Try again in %d minutes."),
	))
	refusal.RetryAfter = wait
	return refusal
}

type clientKey struct{}

// WithClient notes the address that a request came from. An IPv6 client counts as its /64, which it can roam at will.
func WithClient(ctx context.Context, address string) context.Context {
	ip, err := netip.ParseAddr(address)
	if err == nil && ip.Unmap().Is6() {
		address = netip.PrefixFrom(ip, 64).Masked().String()
	}
	return context.WithValue(ctx, clientKey{}, address)
}

// Client returns what WithClient noted, or "".
func Client(ctx context.Context) string {
	address, _ := ctx.Value(clientKey{}).(string)
	return address
}
