package certificate

import (
	"archive/zip"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/db"
)

// leftOutName is the file of an archive that says who has no certificate in it.
const leftOutName = "Left out.txt"

// Archive is some certificates of one type that have been authorised, and are ready to write.
type Archive struct {
	service *Service
	by      account.Actor
	grants  []id.Grant
	leftOut []string
}

// Archive records that an issuer downloads the certificates of grants of a type. Waiting is how many more have yet to be accepted.
func (s *Service) Archive(ctx context.Context, by account.Actor, t grant.Type, grants []id.Grant, waiting int) (*Archive, error) {
	if err := t.RequireIssuer(by); err != nil {
		return nil, err
	}
	if len(grants) == 0 {
		return nil, fault.Conflict("Nobody has accepted this credential yet, so there are no certificates.")
	}
	a := &Archive{service: s, by: by, grants: grants}
	if waiting > 0 {
		a.leftOut = []string{fmt.Sprintf("Offers that have not been accepted have no certificate: %d. The batch’s page lists them.", waiting)}
	}
	return a, db.Do(ctx, s.DB, func(tx bun.Tx) error {
		return s.Events.Record(ctx, tx, by.Source(), event.Event{Type: Archived, CredentialType: t.ID, Note: fmt.Sprintf("%s (%d)", t.Label, len(grants))})
	})
}

// Write streams the ZIP, with one certificate in memory at a time.
func (a *Archive) Write(ctx context.Context, w io.Writer) error {
	const readAtOnce = 100
	s, out, taken := a.service, zip.NewWriter(w), map[string]int{}
	add := func(file grant.File) error {
		folded := strings.ToLower(file.Name)
		taken[folded]++
		if n := taken[folded]; n > 1 {
			file.Name = fmt.Sprintf("%s (%d).pdf", strings.TrimSuffix(file.Name, ".pdf"), n)
		}
		entry, err := out.CreateHeader(&zip.FileHeader{Name: file.Name, Method: zip.Store, Modified: s.Now()})
		if err == nil {
			_, err = entry.Write(file.Content)
		}
		return err
	}
	for ids := range slices.Chunk(a.grants, readAtOnce) {
		grants, err := s.grants.LoadAll(ctx, s.DB, a.by.Org.ID, ids)
		if err != nil {
			return err
		}
		for _, g := range grants {
			file, err := s.PDF(ctx, a.by.Source(), g)
			if refusal := fault.As(err); refusal != nil {
				a.leftOut = append(a.leftOut, g.Person.Called()+": "+refusal.Message.String())
				continue
			}
			if err != nil {
				return err
			}
			if err := add(file); err != nil {
				return fmt.Errorf("write a certificate: %w", err)
			}
		}
	}
	if len(a.leftOut) > 0 {
		if err := add(grant.File{Name: leftOutName, Content: []byte(strings.Join(a.leftOut, "\r\n") + "\r\n")}); err != nil {
			return fmt.Errorf("write who is left out: %w", err)
		}
	}
	return out.Close()
}
