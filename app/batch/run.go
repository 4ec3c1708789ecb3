package batch

import (
	"cmp"
	"context"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/upload"
	"github.com/laurel-portal/laurel/app/sheet"
	"github.com/laurel-portal/laurel/db"
)

// Run is a whole batch in one call. What its plan's mapping leaves out comes from the saved one, or is guessed.
type Run struct {
	Name       string
	Type       string // the type's value
	Format     string // which the type must have, if given
	File       *Upload
	Source     ListID   // in place of a file
	Earlier    id.Batch // a run of that source, whose type, mapping and wording are the defaults
	MappingRef string   // a saved mapping's id or name
	Plan       Plan
}

// Result is a batch whose rows have all been minted or rejected.
type Result struct {
	Batch
	Rejections []Rejection // the skipped too; at most MaxReported
	Mapping    MappingID   // if one was saved

	// These are set where there is a list.
	HiddenRows []int // by number, whether they were skipped or not; at most MaxReported
	Warnings   []sheet.Problem
}

// MaxReported is the most rejections that a Result spells out.
const MaxReported = 10_000

// Run checks a list and mints its invitations before it returns. If the caller goes away, a job carries on.
func (s *Service) Run(ctx context.Context, by account.Actor, in Run) (Result, error) {
	if err := by.Require(account.Issuer); err != nil {
		return Result{}, err
	}
	r, mapping, err := s.startRun(ctx, by, in)
	if err != nil {
		return Result{}, err
	}
	result, err := s.result(ctx, by, r.Batch)
	if err != nil {
		return Result{}, err
	}
	result.Mapping, result.Warnings = mapping, r.list.Layout.Warnings
	err = s.DB.NewSelect().Model((*Row)(nil)).Column("number").Where("list_id = ? AND hidden", r.list.ID).Order("number").Limit(MaxReported).Scan(ctx, &result.HiddenRows)
	if err != nil {
		return Result{}, fmt.Errorf("load the numbers of hidden rows: %w", err)
	}
	return result, nil
}

// startRun stores the list, checks it and confirms the batch.
func (s *Service) startRun(ctx context.Context, by account.Actor, in Run) (*recipe, MappingID, error) {
	if in.File != nil {
		endTurn, err := upload.WaitTurn(ctx, in.File.Content)
		if err != nil {
			return nil, "", err
		}
		defer endTurn()
	}
	r, file, err := s.prepareRun(ctx, by, in)
	if err != nil {
		return nil, "", err
	}
	if file != nil {
		if err := s.store(ctx, r.list, file, nil); err != nil {
			return nil, "", err
		}
	}
	mapping, err := db.InTx(ctx, s.DB, func(tx bun.Tx) (MappingID, error) {
		if _, err := tx.NewInsert().Model(&r.Batch).Returning("NULL").Exec(ctx); err != nil {
			return "", fmt.Errorf("store batch: %w", err)
		}
		if err := s.check(ctx, tx, r, false); err != nil {
			return "", err
		}
		return s.start(ctx, tx, by, r.Batch)
	})
	if db.IsForeignKey(err) {
		return nil, "", fault.Conflict("The source or the credential type has just been deleted, so nothing was sent.")
	}
	return r, mapping, err
}

func (s *Service) result(ctx context.Context, by account.Actor, b Batch) (r Result, err error) {
	if err := s.finishChunks(ctx, b); err != nil {
		return r, err
	}
	r.Batch, err = s.Get(ctx, by, b.ID)
	if err != nil {
		return r, err
	}
	err = s.DB.NewSelect().Model(&r.Rejections).ExcludeColumn("cells").Where("batch_id = ?", b.ID).Order("number").Limit(MaxReported).Scan(ctx)
	if err != nil {
		return r, fmt.Errorf("load rejected rows: %w", err)
	}
	return r, nil
}

// prepareRun stores nothing, so that a refused run leaves nothing behind.
func (s *Service) prepareRun(ctx context.Context, by account.Actor, in Run) (r *recipe, file *sheet.File, err error) {
	var l List
	switch {
	case (in.File == nil) == (in.Source == ""):
		return nil, nil, fault.Field("csvBase64", "Give either a file (csvBase64) or a source (tabularSourceId).")
	case in.Source != "":
		l, err = s.Source(ctx, by, in.Source)
		if err != nil {
			return nil, nil, err
		}
		if err := s.inherit(ctx, by, &in); err != nil {
			return nil, nil, err
		}
	}
	in.Plan.Action = cmp.Or(in.Plan.Action, invitation.ReceiveOffer)
	t, err := s.runType(ctx, by, in)
	if err != nil {
		return nil, nil, err
	}
	if in.File != nil {
		l, file, err = s.open(by, t.ID, *in.File, "csvBase64")
		if err != nil {
			return nil, nil, err
		}
	}
	m := guess(l.Layout, t)
	given := in.Plan.Mapping.spelt(l.Layout)
	if in.MappingRef != "" {
		saved, err := s.findMapping(ctx, by, t.ID, in.MappingRef)
		if err != nil {
			return nil, nil, err
		}
		m = m.applied(saved, l.Layout)
	}
	m.Email = cmp.Or(given.Email, m.Email)
	if len(given.Name) > 0 {
		m.Name = given.Name
	}
	if len(given.Columns) > 0 {
		m.Columns = given.Columns
	}
	if given.Facts != nil {
		m.Facts = given.Facts
	}
	in.Plan.Mapping = m
	b := s.newBatch(by, t.ID, l, in.Plan)
	b.Name = cmp.Or(in.Name, in.Plan.KeepAs, l.Name)
	r, err = s.prepare(ctx, s.DB, by, b, l)
	return r, file, err
}

func (s *Service) runType(ctx context.Context, by account.Actor, in Run) (t grant.Type, err error) {
	action := in.Plan.Action
	switch {
	case action == invitation.PresentCredential && len(in.Plan.Query) > 0: // the query decides whose business it is
		return s.invitations.TypeAsked(ctx, by, in.Plan.Query)
	case action == invitation.PresentCredential && in.Type == "":
		return t, fault.Field("dcqlQuery", "Say what to ask for, with credentialConfigurationId or dcqlQuery.")
	case action != invitation.ReceiveOffer && in.Type == "": // the other actions need no type
		return t, nil
	}
	t, err = s.issuable(ctx, by, in.Type, "credentialConfigurationId")
	if err != nil {
		return t, err
	}
	if given := format.Named(in.Format); given != "" && given != t.Format {
		return t, fault.Field("credentialFormat", "%s is issued as %s. Give that credentialFormat, or none.", t.Label, t.Format)
	}
	return t, nil
}

// inherit fills what a run leaves out from an earlier run of the same source.
func (s *Service) inherit(ctx context.Context, by account.Actor, in *Run) error {
	if in.Earlier == "" || string(in.Earlier) == string(in.Source) {
		return nil
	}
	earlier, err := readable(ctx, s.DB, by, in.Earlier)
	if err != nil {
		return err
	}
	if earlier.ListID != in.Source {
		return fault.NotFound("That source has no such batch.")
	}
	p, was := &in.Plan, earlier.Plan
	in.Name = cmp.Or(in.Name, earlier.Name)
	in.Type = cmp.Or(in.Type, earlier.TypeValue)
	p.Action = cmp.Or(p.Action, was.Action)
	p.Mapping.Email = cmp.Or(p.Mapping.Email, was.Mapping.Email)
	p.Mapping.Name = was.Mapping.Name
	if p.Mapping.Facts == nil {
		p.Mapping.Facts = was.Mapping.Facts
	}
	p.Keys = was.Keys
	p.SkipHidden = p.SkipHidden || was.SkipHidden
	p.DateOrder = cmp.Or(p.DateOrder, was.DateOrder)
	p.Decimal = cmp.Or(p.Decimal, was.Decimal)
	if in.Type != earlier.TypeValue || p.Action != was.Action {
		return nil
	}
	if len(p.Mapping.Columns) == 0 && in.MappingRef == "" {
		p.Mapping.Columns = was.Mapping.Columns
	}
	p.Subject = was.Subject
	p.Message = was.Message
	p.Landing = was.Landing
	p.Profile = was.Profile
	p.Check = cmp.Or(p.Check, was.Check)
	if len(p.Ask) == 0 && len(p.Query) == 0 {
		p.Ask, p.Query = was.Ask, was.Query
	}
	return nil
}
