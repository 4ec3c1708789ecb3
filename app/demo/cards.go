package demo

import (
	"path"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/artwork"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/platform/upload"
)

var designs = map[string]grant.Design{
	"first_aid": {
		First:       grant.AsCertificate,
		Mail:        grant.MailDesign{Subject: "Well done, {name}", Body: "You have passed {credential}, and it lasts until {last_day}.\n\nThank you for looking after your crew."},
		Certificate: grant.CertificateDesign{Title: "Certificate of training", AfterName: "has completed our course in", SignerName: "Ines Duarte", SignerTitle: "Head of training"},
	},
	"power_tools": {Certificate: grant.CertificateDesign{Layout: grant.Modern, Claims: []string{"training_provider", "course_date"}, SignerName: "Theo Brandt", SignerTitle: "Depot manager"}},
	"team_leader": {Certificate: grant.CertificateDesign{Layout: grant.Portrait, AfterName: "is appointed", Note: "and may lead a crew of {organisation} until {last_day}."}},
}

// cards words three types, and casts casey, who reads cards at the gate. A pattern stands in for each face.
func (s *story) cards() {
	s.at(30, func() {
		for value, design := range designs {
			must(s.Grants.SaveDesign(s.ctx, s.cast["morgan"], value, upload.ImageChange{}, func(d *grant.Design) { *d = design }))
		}
		s.add("Casey Ward", s.inRole(account.Checker))
	})
	photo := func(by, who string) {
		check(s.Cards.SetPhoto(s.ctx, s.cast[by], s.cast[who].Person, upload.Input{Name: "sample.png", Content: artwork.Of(who).PNG()}))
	}
	s.at(12, func() {
		photo("ines", "amara")
		g := s.latestGrant("amara", "power_tools")
		must(s.Certificates.Link(s.ctx, s.cast["amara"].Source(), g))
		must(s.Badges.JSON(s.ctx, s.cast["amara"].Source(), g))
	})
	s.at(2, func() {
		photo("ben", "ben")
		for _, who := range []string{"amara", "ben", "grace"} {
			link := must(s.Cards.Of(s.ctx, s.cast[who], s.cast[who].Person)).Link
			must(s.Cards.Look(s.ctx, s.cast["casey"], secret.Token(path.Base(link)), ""))
		}
	})
}
