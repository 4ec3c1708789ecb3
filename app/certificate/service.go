package certificate

import (
	"bytes"
	"cmp"
	"context"
	"fmt"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/pdf"
	"github.com/laurel-portal/laurel/app/platform"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/verification"
)

// Events of this package.
var (
	Made     = event.Define("certificate.made", "Certificate made") // the first time, with the grant as its subject
	Archived = event.Define("certificate.archived", "Certificates downloaded together")
)

// CodeNoFont marks the refusal of a certificate with a script that no font has. Printable gives its page for a browser to print.
const CodeNoFont fault.Code = "no_font"

// Service makes certificates.
type Service struct {
	platform.Deps
	grants   *grant.Service
	verifier *verification.Service
	fonts    *pdf.Fonts
	pictures pictures
}

// New returns the service.
func New(deps platform.Deps, grants *grant.Service, verifier *verification.Service, fonts *pdf.Fonts) *Service {
	return &Service{Deps: deps, grants: grants, verifier: verifier, fonts: fonts}
}

// PDF returns the certificate of a grant that counts. The caller has authorised it.
func (s *Service) PDF(ctx context.Context, source event.Source, g grant.Grant) (grant.File, error) {
	link, err := s.Link(ctx, source, g)
	if err != nil {
		return grant.File{}, err
	}
	file, missing, err := s.draw(ctx, g, link)
	if len(missing) > 0 {
		return grant.File{}, fault.Conflict("No font here has the letters “%.20s”, so this certificate cannot be a PDF. Print it from %s instead.",
			string(missing), address.Certificate(link)).WithCode(CodeNoFont)
	}
	return file, err
}

// Printable is the address of a grant's certificate as a page. The caller has authorised it.
func (s *Service) Printable(ctx context.Context, source event.Source, g grant.Grant) (string, error) {
	link, err := s.Link(ctx, source, g)
	return address.Certificate(link), err
}

// Sample is a certificate of a design that need not have been saved, for nobody. Its code leads to no credential.
func (s *Service) Sample(ctx context.Context, by account.Actor, t grant.Type) (grant.File, error) {
	g, err := s.sampleGrant(ctx, by, t)
	if err != nil {
		return grant.File{}, err
	}
	file, missing, err := s.draw(ctx, g, s.sampleLink())
	if len(missing) > 0 {
		return grant.File{}, errNoFontForSample(missing)
	}
	return file, err
}

// Preview is Sample as an SVG element.
func (s *Service) Preview(ctx context.Context, by account.Actor, t grant.Type) (string, error) {
	g, err := s.sampleGrant(ctx, by, t)
	if err != nil {
		return "", err
	}
	c, err := s.contentOf(ctx, g, s.sampleLink())
	if err != nil {
		return "", err
	}
	d := drawing{content: c, setter: s.fonts.Typesetter(), sheet: sheetOf(t.Design.Certificate)}
	defer d.setter.Release()
	svg := pdf.SVG(d.sheet, d.draw)
	if len(d.missing) > 0 {
		return "", errNoFontForSample(d.missing)
	}
	return svg, nil
}

func (s *Service) sampleLink() string { return s.Site.URL(address.CertificatePage.For("sample")) }

func errNoFontForSample(missing []rune) error {
	return fault.Conflict("No font here has the letters “%.20s”, so holders would get a page to print and no PDF. An operator can add a font.", string(missing)).WithCode(CodeNoFont)
}

func (s *Service) sampleGrant(ctx context.Context, by account.Actor, t grant.Type) (grant.Grant, error) {
	if err := by.Require(account.Admin); err != nil {
		return grant.Grant{}, err
	}
	var c fault.Check
	t.Design = t.Design.Check(&c, t.Claims)
	profile, err := account.LoadProfile(ctx, s.DB, by.Org.ID, "")
	return t.Sample(by.Org, profile, s.Now()), cmp.Or(err, c.Err())
}

// draw also returns the letters that it could not draw, with which the file is of no use.
func (s *Service) draw(ctx context.Context, g grant.Grant, link string) (_ grant.File, missing []rune, err error) {
	c, err := s.contentOf(ctx, g, link)
	if err != nil {
		return grant.File{}, nil, err
	}
	var file bytes.Buffer
	doc, d := pdf.New(&file), drawing{content: c, setter: s.fonts.Typesetter(), sheet: sheetOf(g.Type.Design.Certificate)}
	defer d.setter.Release()
	doc.Page(d.sheet, d.draw)
	if err := doc.Close(pdf.Info{Title: g.Type.Label + ": " + c.name, Author: g.Profile.Name, Language: s.Language.Tag()}); err != nil {
		return grant.File{}, nil, fmt.Errorf("write the certificate: %w", err)
	}
	return grant.File{Name: g.FileName(".pdf"), ContentType: pdf.ContentType, Content: file.Bytes()}, d.missing, nil
}
