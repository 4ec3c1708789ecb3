package pages_test

import (
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/web/webtest"
)

func TestImageUploadedWithAFormBecomesAClaimAndIsShown(t *testing.T) {
	t.Parallel()
	s := webtest.Start(t)
	o := s.NewOrg("north")
	o.Type("badge", apptest.WithClaims(grant.Definition{Name: "photo", Label: "Photo", Required: true}, grant.Definition{Name: "level", Type: grant.Number}))
	c, photo := s.SignedIn(o.Admin), grant.Definition{Name: "photo"}.Field()
	image := webtest.File{Field: "image", Name: "ada.png", Content: webtest.PNG(t)}
	typed := func(pairs ...string) url.Values {
		return webtest.Values(append(pairs, "type", "badge", "image_claim", "photo", "kind", "credential", "days", "14")...)
	}

	c.Upload("/manage/offers/new", typed()).Expect(422).Shows("Photo is required.")
	c.Upload("/manage/offers/new", typed("image_claim", "level"), image).Expect(422).Shows("Choose the claim that the image fills.")
	c.Upload("/manage/offers/new", typed(), webtest.File{Field: "image", Name: "ada.png", Content: []byte("not a picture")}).Expect(422)
	kept := c.Upload("/manage/offers/new", typed("email", "ada"), image).Expect(422).Value(photo)
	require.Equal(t, string(image.Content), c.Get(kept).Expect(200).Body, "a refused form keeps the image, by its address")

	for _, path := range []string{"/manage/offers/new", "/review/grant/" + string(o.Person("ada").Person) + "/badge"} {
		shown := c.Upload(path, typed(), image).Follow().Find("img[alt=Photo]").AttrOr("src", "")
		require.Equal(t, "image/png", c.Get(shown).Expect(200).Header.Get("Content-Type"), path)
	}
	c.Upload("/manage/invitations/new", typed("email", "ben@example.org"), image).Expect(303)
	require.Equal(t, 1, s.Stranger().Get(s.LastLink("ben@example.org")).Find("img[alt=Photo]").Length())

	elsewhere := strings.Replace(kept, s.URL, "https://example.org", 1)
	require.Zero(t, c.Upload("/manage/offers/new", typed(photo, elsewhere)).Follow().Shows(elsewhere).Find("img[alt=Photo]").Length())
}

func TestHolderWhoGaveTheTransactionCodeToAcceptIsNotAskedForItOnceSignedIn(t *testing.T) {
	t.Parallel()
	s := webtest.Start(t)
	o := s.NewOrg("north")
	ada := o.Person("ada")
	made := apptest.Must(s.Invitations.CreateAndShare(s.Ctx, o.Admin, offer.Making{Items: []offer.Item{{Type: o.Type("first_aid").Value, Email: ada.Email, TxCode: true}}}))(t)
	token := s.LastToken(ada.Email)
	s.Stranger().Form("/invite/accept", webtest.Values("t", string(token), "tx_code", made.TxCodes[made.Offers[0].ID])).Expect(303)
	_, err := s.ScanInvitation(token).Exchange("")
	require.Error(t, err, "the mailed link alone is still not enough")

	c := s.SignedIn(ada)
	page := c.Form(c.Get("/my/credentials").Find("form[action$='/wallet']").AttrOr("action", ""), nil).Follow().Shows("Back to my credentials")
	require.NotContains(t, page.Text(), "six digits")
	s.Scan(page.Find("a:contains('Open in wallet')").AttrOr("href", "")).Collect()
}
