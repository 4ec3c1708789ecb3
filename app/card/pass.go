package card

import (
	"context"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/door/provider"
	"github.com/laurel-portal/laurel/app/pass/apple"
	"github.com/laurel-portal/laurel/app/pass/google"
	"github.com/laurel-portal/laurel/app/platform/colour"
	"github.com/laurel-portal/laurel/app/platform/upload"
)

// A pass holds only the card's link and code. So it needs no updates: after a new card, it leads nowhere, like the paper one.

// Wallets says which of Apple and Google the actor's organisation has set up.
func (s *Service) Wallets(ctx context.Context, by account.Actor) (provider.Setups, error) {
	return provider.Load(ctx, s.DB, by.Org.ID)
}

// ApplePass is the actor's own card, as a signed .pkpass.
func (s *Service) ApplePass(ctx context.Context, by account.Actor) ([]byte, error) {
	client, err := s.providers.Apple(ctx, by.Org.ID)
	if err != nil {
		return nil, err
	}
	c, err := s.Of(ctx, by, by.Person)
	if err != nil {
		return nil, err
	}
	l := s.Language
	content := apple.Pass{
		Serial:       "card-" + string(by.Person), // so that a new card takes the old one's place on the phone
		Organization: c.Profile.Name, Title: l.Say("Qualifications card"), Holder: c.Name, Colour: colour.Hex(colour.OnPaper(c.Profile.Colour)),
		Barcode: c.Link, Details: []apple.Field{{Label: l.Say("Code"), Value: c.Code}}, Language: l,
	}
	if c.Profile.Logo != "" {
		logo, err := upload.Load(ctx, s.DB, upload.Image, c.Profile.Logo)
		if err != nil {
			return nil, err
		}
		content.Logo = logo.Content
	}
	return client.Build(content)
}

// GoogleLink creates the actor's own card at Google, and returns where to save it.
func (s *Service) GoogleLink(ctx context.Context, by account.Actor) (string, error) {
	client, err := s.providers.Google(ctx, by.Org.ID)
	if err != nil {
		return "", err
	}
	c, err := s.Of(ctx, by, by.Person)
	if err != nil {
		return "", err
	}
	l := s.Language
	o := google.Object{
		ID: c.id, ClassID: "card-" + string(by.Org.ID), Organization: c.Profile.Name, Title: l.Say("Qualifications card"), Holder: c.Name,
		Colour: colour.Hex(colour.OnPaper(c.Profile.Colour)), Barcode: c.Link, Details: []google.Field{{Label: l.Say("Code"), Value: c.Code}}, Language: l.Tag(),
	}
	if s.Site.Secure() && !s.Site.Loopback() { // Google refuses a pass whose logo it cannot fetch
		o.LogoURL = upload.ImageURL(s.Site, c.Profile.Logo)
	}
	if err := client.EnsureClass(ctx, google.Class{ID: o.ClassID}); err != nil {
		return "", err
	}
	if err := client.EnsureObject(ctx, o); err != nil {
		return "", err
	}
	return client.SaveLink(o.ID, o.ClassID, string(s.Site))
}
