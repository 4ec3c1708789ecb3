package certificate

import (
	"cmp"
	"context"
	"image/color"
	"slices"

	"github.com/laurel-portal/laurel/app/artwork"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/pdf"
	"github.com/laurel-portal/laurel/app/platform/colour"
	"github.com/laurel-portal/laurel/app/platform/message"
)

// Wording is a certificate's own sentences, with the defaults and the merge fields filled in.
type Wording struct{ Title, BeforeName, AfterName, Note string }

// WordingOf words a grant's certificate. What another body awarded, the organisation has only checked.
func WordingOf(l *message.Language, g grant.Grant) Wording {
	own, fields := g.Type.Design.Certificate, g.MergeFields(l)
	before, after := l.Say("This is to certify that"), l.Say("has been awarded")
	if g.AwardedBy != "" {
		before, after = l.Say("We have checked that"), l.Say("has obtained")
	}
	return Wording{
		Title: cmp.Or(fields.Fill(own.Title), l.Say("Certificate")), Note: fields.Fill(own.Note),
		BeforeName: cmp.Or(fields.Fill(own.BeforeName), before), AfterName: cmp.Or(fields.Fill(own.AfterName), after),
	}
}

// printedClaims are those that the design has chosen and the grant has. One that has been hidden since is left out.
func printedClaims(g grant.Grant) []grant.Shown {
	return slices.DeleteFunc(g.Type.Claims.Public(g.Claims), func(c grant.Shown) bool {
		return !slices.Contains(g.Type.Design.Certificate.Claims, c.Name)
	})
}

type fact struct{ label, value string }

// content is all that a certificate shows.
type content struct {
	Wording
	organisation, name, credential string
	awardedBy                      string // as a sentence
	claims, facts                  []fact
	signerName, signerTitle        string
	link, linkHint                 string

	layout                 grant.Layout
	accent                 color.RGBA
	seal                   artwork.Seal
	logo, image, signature *pdf.Picture // each may be nil
}

func (s *Service) contentOf(ctx context.Context, g grant.Grant, link string) (c content, err error) {
	l, own := s.Language, g.Type.Design.Certificate
	c = content{
		Wording: WordingOf(l, g), organisation: g.Profile.Name, name: cmp.Or(g.HolderName, l.Say("Unnamed holder")), credential: g.Type.Label,
		signerName: own.SignerName, signerTitle: own.SignerTitle, link: link, linkHint: l.Say("Scan to check"), accent: colour.OnPaper(g.Profile.Colour),
	}
	c.layout, c.seal = own.Layout, artwork.In(string(g.Type.ID), c.accent)
	if g.AwardedBy != "" {
		c.awardedBy = l.Say("Awarded by %s", g.AwardedBy)
	}
	for _, claim := range printedClaims(g) {
		c.claims = append(c.claims, fact{claim.Label, claim.In(l)})
	}
	c.facts = []fact{{l.Say("Obtained on"), g.ObtainedOn.In(l)}, {l.Say("Valid until"), g.LastDay.In(l)}, {l.Say("Number"), g.Number}}
	c.facts = slices.DeleteFunc(c.facts, func(f fact) bool { return f.value == "" })

	c.logo, err = s.pictures.get(ctx, s.DB, g.Profile.Logo)
	if err != nil {
		return c, err
	}
	c.image, err = s.pictures.get(ctx, s.DB, g.Type.Image)
	if err != nil {
		return c, err
	}
	c.signature, err = s.pictures.get(ctx, s.DB, g.Type.Signature)
	return c, err
}
