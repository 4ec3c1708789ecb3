package batch

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/db"
)

// MaxDirect is the most recipients that a batch without a list may have.
const MaxDirect = 10_000

// Submit mints a batch whose items each name their own target. It rejects bad items singly, and skips those minted before.
func (s *Service) Submit(ctx context.Context, by account.Actor, items []invitation.Item, life time.Duration, channels []invitation.Preference) (Result, error) {
	if err := by.Require(account.Issuer); err != nil {
		return Result{}, err
	}
	if len(items) == 0 {
		return Result{}, fault.Field("source.recipients", "Give at least one recipient.")
	}
	if len(items) > MaxDirect {
		return Result{}, fault.OverLimit("A direct batch can have 10,000 recipients at most. Use a file for more.")
	}
	b := Batch{
		ID: id.New[id.Batch](), Org: by.Org.ID, SourceType: Direct, State: Running, Plan: Plan{Life: life, Channels: channels},
		Headings: []string{"Source item", "Address", "Name"}, Delimiter: ',', Total: len(items), CreatedBy: by.Person, CreatedAt: s.Now(),
	}
	var c fault.Check
	b.tidy(&c)
	if err := c.Err(); err != nil {
		return Result{}, err
	}
	if err := db.Do(ctx, s.DB, func(tx bun.Tx) error { return s.submit(ctx, tx, by, b, slices.Clone(items)) }); err != nil {
		return Result{}, err
	}
	return s.result(ctx, by, b)
}

func (s *Service) submit(ctx context.Context, tx bun.Tx, by account.Actor, b Batch, items []invitation.Item) error {
	// An organisation's direct batches take turns, so that a repeated call sees what the first has minted.
	if _, err := tx.ExecContext(ctx, "SELECT pg_advisory_xact_lock(hashtext(?), -1)", b.Org); err != nil {
		return fmt.Errorf("lock direct batches: %w", err)
	}
	for n := range items {
		item := &items[n]
		item.SourceItem = strings.TrimSpace(item.SourceItem)
		item.Target = strings.TrimSpace(item.Target)
		item.Scope = invitation.Scope(strings.TrimSpace(string(item.Scope)))
	}
	minted, err := s.invitations.AlreadyMinted(ctx, tx, b.Org, items)
	if err != nil {
		return err
	}
	var sound []invitation.Item
	var rejections []*Rejection
	seen := map[string]bool{}
	for n, item := range items {
		var code Code
		var reason string
		switch {
		case item.SourceItem == "" || len(item.Recipient) == 0:
			code, reason = InvalidRecipient, "Each recipient needs a sourceItemId, and a recipient with a primary address."
		case seen[item.SourceItem]:
			code, reason = Duplicate, "An earlier recipient of this batch has the same sourceItemId."
		case minted[n]:
			code, reason = AlreadyMinted, "This source item has already been invited."
		default:
			err := s.invitations.Bind(ctx, tx, by, &item)
			if refusal := fault.As(err); refusal != nil {
				code, reason = codeOf(refusal), refusal.Error()
			} else if err != nil {
				return err
			}
		}
		if code == "" || code == AlreadyMinted {
			seen[item.SourceItem] = true
		}
		if code == "" {
			sound = append(sound, item)
		} else {
			rejections = append(rejections, b.rejectItem(n+1, item, code, reason))
		}
	}
	b.TypeID, b.Plan.Action = common(sound)
	if _, err := tx.NewInsert().Model(&b).Returning("NULL").Exec(ctx); err != nil {
		return fmt.Errorf("store batch: %w", err)
	}
	if err := insertRejections(ctx, tx, rejections); err != nil {
		return err
	}
	if err := s.Events.Record(ctx, tx, by.Source(), b.event(Started)); err != nil {
		return err
	}
	if _, err := s.invitations.Mint(ctx, tx, by.Source(), sound, b.terms()); err != nil {
		return err
	}
	return s.queue(ctx, tx, b)
}

func codeOf(refusal *fault.Error) Code {
	if slices.ContainsFunc(refusal.Fields, func(f fault.FieldError) bool { return f.Field == "email" || f.Field == "recipient" }) {
		return InvalidRecipient
	}
	return cmp.Or(codesByKind[refusal.Kind], InvalidRow)
}

var codesByKind = map[fault.Kind]Code{fault.KindForbidden: Forbidden, fault.KindNotFound: TargetNotFound, fault.KindConflict: TargetClosed}

func (b Batch) rejectItem(number int, item invitation.Item, code Code, reason string) *Rejection {
	row := Row{Number: number, Cells: []string{item.SourceItem, "", ""}}
	if len(item.Recipient) > 0 {
		row.Cells[1], row.Cells[2] = item.Recipient[0].Address, item.Recipient[0].Name
	}
	rejection := b.reject(row, code, Problem{Message: reason})
	rejection.SourceItem = item.SourceItem
	return rejection
}

// common returns the type and the action that all items share, each empty if they differ.
func common(items []invitation.Item) (t id.Type, action invitation.Action) {
	for n, item := range items {
		own := item.Type.ID
		if item.Offer != nil {
			own = item.Offer.Type.ID
		}
		if n == 0 {
			t, action = own, item.Action
		}
		if own != t {
			t = ""
		}
		if item.Action != action {
			action = ""
		}
	}
	return t, action
}
