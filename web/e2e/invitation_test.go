package e2e_test

import (
	"regexp"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/issuance"
	"github.com/laurel-portal/laurel/web/e2e/browser"
	"github.com/laurel-portal/laurel/web/e2e/wallet"
	"github.com/laurel-portal/laurel/web/webtest"
)

func TestInvitationAsksAWalletToPresentAndThePageFollows(t *testing.T) {
	t.Parallel()
	s := webtest.Start(t)
	o := s.NewOrg("acme")
	o.Grant(o.Person("ada"), o.Type("first_aid", apptest.WithClaims(grant.Definition{Name: "grade", Label: "Grade"})), grant.Claims{"grade": []byte(`"Merit"`)})
	offered := apptest.Must(o.Invitations.Redeem(o.Ctx, o.LastToken("ada@example.org"), issuance.Final))(t)
	saved := apptest.Must(wallet.Claim(t, offered.Started.URI, wallet.Options{}))(t)

	asking := webtest.Values("kind", "presentation", "type", "first_aid", "email", "ada@example.org", "claims", "grade", "days", "7")
	s.SignedIn(o.Admin).Form("/manage/invitations/new", asking).Expect(303)
	spare := apptest.Must(o.Invitations.Redeem(o.Ctx, o.LastToken("ada@example.org"), issuance.Final))(t)
	page := browser.New(t)
	page.Go(o.LastLink("ada@example.org"))
	page.WaitText("It asks for: Grade")
	apptest.Must(wallet.Present(t, page.Href("Open in wallet"), saved, wallet.Honest))(t)
	page.WaitText("Credential checked")
	require.Empty(t, page.Errors())

	apptest.Must(wallet.Present(t, spare.Request.URI, saved, wallet.Honest))(t)
	require.Equal(t, 1, o.Count("presentation_checks WHERE status = 'verified'"), "a used invitation takes no second presentation")
	require.Equal(t, 1, o.Count("invitations WHERE status = 'CLAIMED' AND outcome_type = 'presentation'"))
}

func TestPosterIsScannedAndLeadsToAWallet(t *testing.T) {
	t.Parallel()
	s := webtest.Start(t)
	o := s.NewOrg("acme")
	o.Type("first_aid")
	staff := signIn(t, s, o.Admin)
	staff.Go(s.URL + "/manage/invitations/new?kind=poster&type=first_aid")
	staff.Click("Make the poster")
	staff.Click("Printable poster")
	staff.WaitText("Get your First aid credential")
	require.Len(t, regexp.MustCompile(`/Type\s*/Page\b`).FindAll(staff.PDF(), -1), 1, "pages")

	phone := browser.New(t)
	phone.Viewport(360, 740)
	phone.Go(staff.ScanQR())
	phone.Fill("Your name", "Zoë Sample")
	phone.Fill("Email address", "zoe@example.org")
	phone.Click("Email me a code")
	phone.WaitText("six digits")
	require.Empty(t, phone.Axe())
	phone.Fill("Code", regexp.MustCompile(`\b\d{6}\b`).FindString(o.LastMail("zoe@example.org").Text))
	phone.Click("Continue")
	phone.WaitText("First aid is ready for you")
	apptest.Must(wallet.Claim(t, phone.Href("Open in wallet"), wallet.Options{Notify: "credential_deleted"}))(t)
	phone.WaitText("Your wallet did not keep it")
	phone.Click("Email me a new link")
	phone.WaitText("A new link is on its way")
	require.Equal(t, 1, o.Count("grants g JOIN people p ON p.id = g.person_id WHERE p.name = 'Zoë Sample'"))
}
