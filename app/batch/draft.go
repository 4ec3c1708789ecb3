package batch

import (
	"cmp"
	"context"
	"fmt"
	"path"
	"strings"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/sheet"
	"github.com/laurel-portal/laurel/db"
)

// Start is the first step of a draft: a file or a source, and what to do with it.
type Start struct {
	Type   string // the type's value
	Action invitation.Action
	File   *Upload
	Pasted string // in place of a file: addresses from a mail program, or rows from a spreadsheet
	Source ListID // in place of either
}

func (s *Service) issuable(ctx context.Context, by account.Actor, value, field string) (grant.Type, error) {
	if value == "" {
		return grant.Type{}, fault.Field(field, "Say which credential type this is for (%s).", field)
	}
	t, err := grant.LoadTypeByValue(ctx, s.DB, by.Org.ID, value)
	if fault.Is(err, fault.KindNotFound) {
		return t, fault.Field(field, "There is no credential type with the value %.64q.", value)
	}
	if err != nil {
		return t, err
	}
	return t, t.RequireIssuer(by)
}

func (s *Service) newBatch(by account.Actor, t id.Type, l List, p Plan) Batch {
	b := Batch{ID: id.New[id.Batch](), Org: by.Org.ID, TypeID: t, SourceType: Tabular, State: Drafted, Plan: p, CreatedBy: by.Person, CreatedAt: s.Now()}
	b.use(l)
	return b
}

func (b *Batch) use(l List) {
	b.ListID = l.ID
	b.Plan.Source = l.ID
	b.Headings = l.Layout.Names()
	b.Total = l.Rows
	b.Delimiter = cmp.Or(l.Layout.Detected.Delimiter, ',')
}

// Begin makes a draft, whose columns are matched by their headings. It sends nothing.
func (s *Service) Begin(ctx context.Context, by account.Actor, in Start) (Batch, error) {
	if err := by.Require(account.Issuer); err != nil {
		return Batch{}, err
	}
	if in.Type == "" {
		return Batch{}, fault.Field("type", "Choose a credential type.")
	}
	t, err := s.issuable(ctx, by, in.Type, "type")
	if err != nil {
		return Batch{}, err
	}
	in.Action = cmp.Or(in.Action, invitation.ReceiveOffer)
	if in.Action != invitation.ReceiveOffer && in.Action != invitation.PresentCredential {
		return Batch{}, fault.Field("action", "Choose whether to issue the credential or to ask for it.")
	}
	var l List
	switch {
	case in.File != nil && strings.TrimSpace(in.Pasted) != "":
		err = fault.Field("pasted", "Choose a file or paste a list, but not both.")
	case in.File != nil:
		l, err = s.upload(ctx, by, t.ID, *in.File, "file")
	case strings.TrimSpace(in.Pasted) != "":
		l, err = s.upload(ctx, by, t.ID, Upload{Name: "Pasted list", Content: strings.NewReader(in.Pasted)}, "pasted")
	case in.Source != "":
		l, err = s.Source(ctx, by, in.Source)
	default:
		err = fault.Field("file", "Choose a file with a row for each recipient, or paste a list.")
	}
	if err != nil {
		return Batch{}, err
	}
	b := s.newBatch(by, t.ID, l, Plan{
		Action: in.Action, Mapping: guess(l.Layout, t), Channels: ByEmail(), Life: invitation.DefaultLife, AnyInvitation: true, SkipHidden: true,
	})
	if l.Layout.NoAddresses && in.Action == invitation.ReceiveOffer {
		b.Plan.Channels = byHand()
	}
	b.Name = cmp.Or(l.Name, strings.TrimSuffix(l.FileName, path.Ext(l.FileName)))
	var earlier Batch // a list that is used again is matched as it was the last time
	err = s.DB.NewSelect().Model(&earlier).Where("list_id = ? AND type_id = ? AND state IN (?) AND plan->>'action' = ?", l.ID, t.ID, bun.List(States), in.Action).
		Order("created_at DESC").Limit(1).Scan(ctx)
	if err == nil {
		b.Plan.Mapping = earlier.Plan.Mapping
	} else if !db.IsMissing(err) {
		return Batch{}, fmt.Errorf("load the last batch of the list: %w", err)
	}
	_, err = s.DB.NewInsert().Model(&b).Exec(ctx)
	if err != nil {
		return Batch{}, fmt.Errorf("store draft: %w", err)
	}
	return b, nil
}

// Draft is a batch that waits to be confirmed, with what its pages show.
type Draft struct {
	Batch
	List List
	Type grant.Type
	Rows []Row // the first few
}

// CodeSent marks the refusal to treat a confirmed batch as a draft.
const CodeSent fault.Code = "batch_sent"

func (b Batch) requireDraft(by account.Actor) error {
	if err := b.requireSender(by); err != nil {
		return err
	}
	if !b.State.IsDraft() {
		return fault.Conflict("This batch has already been sent.").WithCode(CodeSent)
	}
	return nil
}

const sampleRows = 3

// Draft returns one of the actor's own.
func (s *Service) Draft(ctx context.Context, by account.Actor, batch id.Batch) (d Draft, err error) {
	d.Batch, err = s.Get(ctx, by, batch)
	if err != nil {
		return d, err
	}
	if err := d.requireDraft(by); err != nil {
		return d, err
	}
	d.List, err = loadList(ctx, s.DB, d.Org, d.ListID)
	if err != nil {
		return d, err
	}
	if d.TypeID == "" {
		return d, fault.Conflict("The credential type of this draft has been deleted.")
	}
	d.Type, err = grant.LoadType(ctx, s.DB, d.Org, d.TypeID)
	if err != nil {
		return d, err
	}
	d.Rows, err = rowsOf(ctx, s.DB, d.ListID, 0, lastRow, sampleRows)
	return d, err
}

// revise changes a locked draft, so that a confirmation of what it was no longer holds.
func (s *Service) revise(ctx context.Context, by account.Actor, batch id.Batch, edit func(bun.Tx, *Batch) error) error {
	return db.Do(ctx, s.DB, func(tx bun.Tx) error {
		b, err := lock(ctx, tx, by.Org.ID, batch)
		if err != nil {
			return err
		}
		if err := b.requireDraft(by); err != nil {
			return err
		}
		b.State = Drafted
		b.Revision++
		before := b.ListID
		if err := edit(tx, &b); err != nil {
			return err
		}
		if _, err := tx.NewUpdate().Model(&b).WherePK().Exec(ctx); err != nil {
			return fmt.Errorf("save draft: %w", err)
		}
		if before == b.ListID {
			return nil
		}
		return deleteLists(ctx, tx, "l.id = ? AND "+isUnused, before)
	})
}

// Reread reads a draft's file again, in another code page or from another sheet or table, and matches its columns afresh.
func (s *Service) Reread(ctx context.Context, by account.Actor, batch id.Batch, options sheet.Options) error {
	d, err := s.Draft(ctx, by, batch)
	if err != nil {
		return err
	}
	content, err := keptFiles.Open(ctx, s.DB, string(d.ListID))
	if err != nil {
		return err
	}
	if content == nil {
		return fault.Conflict("Only the rows of this list are kept, not its file. Upload the file again to read it differently.")
	}
	l, err := s.upload(ctx, by, d.TypeID, Upload{Name: d.List.FileName, Content: content, Options: options}, "encoding")
	if err != nil {
		return err
	}
	return s.revise(ctx, by, batch, func(_ bun.Tx, b *Batch) error {
		b.use(l)
		b.Plan.Mapping = guess(l.Layout, d.Type)
		return nil
	})
}

// UseMapping matches a draft's columns as a saved mapping does.
func (s *Service) UseMapping(ctx context.Context, by account.Actor, batch id.Batch, ref string) error {
	d, err := s.Draft(ctx, by, batch)
	if err != nil {
		return err
	}
	saved, err := s.findMapping(ctx, by, d.TypeID, ref)
	if err != nil {
		return err
	}
	return s.revise(ctx, by, batch, func(_ bun.Tx, b *Batch) error {
		b.Plan.Mapping = b.Plan.Mapping.applied(saved, d.List.Layout)
		return nil
	})
}

// Check gives a draft its name and plan, and checks every row against them.
func (s *Service) Check(ctx context.Context, by account.Actor, batch id.Batch, name string, p Plan) error {
	return s.revise(ctx, by, batch, func(tx bun.Tx, b *Batch) error {
		l, err := loadList(ctx, tx, b.Org, b.ListID)
		if err != nil {
			return err
		}
		p.Action = b.Plan.Action
		p.Source = l.ID
		p.IncludeHolders, p.IncludeInvited = false, false // these are chosen on sending
		b.Name = name
		b.Plan = p
		b.Total = l.Rows
		r, err := s.prepare(ctx, tx, by, *b, l)
		if err != nil {
			return err
		}
		err = s.check(ctx, tx, r, true)
		*b = r.Batch
		b.State = Checked
		return err
	})
}

// Discard deletes a draft, and its list unless that is kept or was sent before.
func (s *Service) Discard(ctx context.Context, by account.Actor, batch id.Batch) error {
	return db.Do(ctx, s.DB, func(tx bun.Tx) error {
		b, err := lock(ctx, tx, by.Org.ID, batch)
		if err != nil {
			return err
		}
		if err := b.requireDraft(by); err != nil {
			return err
		}
		if _, err := tx.NewDelete().Model(&b).WherePK().Exec(ctx); err != nil {
			return fmt.Errorf("delete draft: %w", err)
		}
		return deleteLists(ctx, tx, "l.id::text = ? AND "+isUnused, b.ListID)
	})
}
