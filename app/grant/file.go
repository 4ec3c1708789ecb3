package grant

import (
	"context"
	"strings"
	"unicode"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/text"
)

// File is a grant in a form to keep: a certificate or a badge.
type File struct {
	Name, ContentType string
	Content           []byte
}

// FileMaker makes a grant's file. The caller has authorised it.
type FileMaker func(context.Context, event.Source, Grant) (File, error)

// FileName is safe on any system: "Ada Sample - First aid.pdf".
func (g Grant) FileName(ending string) string {
	plain := func(name string) string {
		words := strings.FieldsFunc(name, func(r rune) bool { return !unicode.In(r, unicode.L, unicode.M, unicode.N) && r != '-' })
		return text.Cut(strings.Join(words, " "), 40)
	}
	name := strings.Trim(plain(g.HolderName)+" - "+plain(g.Type.Label), " -")
	if name == "" {
		name = g.Type.Value
	}
	return name + ending
}

// Keepable returns a grant to those who may download its files: its holder, and staff who may issue its type.
func (s *Service) Keepable(ctx context.Context, by account.Actor, grant id.Grant) (Grant, error) {
	g, err := s.LoadGrant(ctx, s.DB, by.Org.ID, grant)
	switch {
	case err != nil, g.PersonID == by.Person:
		return g, err
	case !by.Is(account.Issuer, account.Auditor):
		return Grant{}, errMissing
	}
	return g, g.Type.RequireIssuer(by)
}
