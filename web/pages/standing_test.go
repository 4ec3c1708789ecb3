package pages_test

import (
	"maps"
	"net/url"
	"strings"
	"testing"

	"github.com/PuerkitoBio/goquery"
	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/door"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/web/webtest"
)

// register is a served organisation in which Ines issues first aid to Ada.
type register struct {
	*apptest.Org
	server     *webtest.Server
	aid        grant.Type
	ada        account.Actor
	ines, mine *webtest.Client
}

func newRegister(t *testing.T) register {
	t.Parallel()
	s := webtest.Start(t)
	r := register{Org: s.NewOrg("north"), server: s}
	r.aid = r.Type("first_aid", func(in *grant.TypeInput) { in.ValidForMonths, in.Evidence = 36, grant.EvidenceOptional })
	r.ada = r.Person("ada", account.Improver)
	r.ines, r.mine = s.SignedIn(r.Issuer("ines", r.aid)), s.SignedIn(r.ada)
	return r
}

// filled is a page's form as a browser would send it untouched, with further values in place of its own.
func filled(page *webtest.Response, pairs ...string) url.Values {
	values := url.Values{}
	page.Find("main form input:not([type=checkbox], [type=file]), main form input:checked, main form textarea").Each(func(_ int, e *goquery.Selection) {
		values.Add(e.AttrOr("name", ""), e.AttrOr("value", strings.TrimSpace(e.Text())))
	})
	maps.Copy(values, webtest.Values(pairs...))
	return values
}

func (r register) requestID() id.Request {
	return apptest.Must(r.Reviews.History(r.Ctx, r.ada, r.ada.Person))(r.T)[0].ID
}

func TestTheReviewPageShowsTheLastDayThatApprovingWillGive(t *testing.T) {
	r := newRegister(t)
	r.mine.Upload("/my/catalogue/first_aid", webtest.Values("obtained_on", "2013-08-26", "awarded_by", "Example Aid")).Expect(303)
	path := address.Request.For(r.requestID())
	require.NotContains(t, r.ines.Get("/review").Text(), "Approve Ada", "it has dates to read first")
	page := r.ines.Get(path).Shows("It ran out on 25 August 2016")
	r.ines.HTMX().Get("/review/last-day/first_aid?obtained_on=2013-08-26&last_day=2096-08-25").Shows("valid until 25 August 2096")
	r.ines.HTMX().Get("/review/last-day/first_aid?obtained_on=2999-01-01").Shows("cannot be in the future")

	r.Rename(r.ada, "Someone Else", r.ada.Email)
	page = r.ines.Form(path, filled(page, "decision", "approved")).Expect(409).Shows("has changed this request, or their name")
	r.ines.Form(path, filled(page, "decision", "approved", "holder_name", "Ada Sample")).Follow().Shows("recorded as expired")
	require.Equal(t, 1, r.Count("grants WHERE (status, holder_name, awarded_by) = ('expired', 'Ada Sample', 'Example Aid')"))
}

func TestARequestIsAnsweredWithdrawnAndAskedAgainOnPages(t *testing.T) {
	r := newRegister(t)
	r.mine.Upload("/my/catalogue/first_aid", webtest.Values("note", "First try", "number", "L-1"), webtest.File{Field: "evidence", Name: "card.png", Content: webtest.PNG(t)}).Expect(303)
	request := r.requestID()
	review := address.Request.For(request)
	r.ines.Form(review, filled(r.ines.Get(review), "decision", "more")).Expect(422).Shows("Say what you need")
	r.ines.Form(review, filled(r.ines.Get(review), "decision", "more", "comment", "Which body?")).Follow().Shows("has been asked for more", "More needed")
	r.mine.Get("/my/credentials").Shows("needs something more")

	edit := address.MyRequestEdit.For(request)
	r.mine.Upload(edit, filled(r.mine.Get(edit).Shows("Which body?"), "reply", "This one.", "awarded_by", "Example Aid")).Follow().Shows("This one.", "Example Aid", "card.png")
	r.mine.Form(address.MyRequestWithdraw.For(request), nil).Follow().Shows("Withdrawn")
	r.mine.Get(edit).Follow().Shows("has been withdrawn")

	r.mine.Upload("/my/catalogue/first_aid", filled(r.mine.Get("/my/catalogue/first_aid").Shows("what you sent before"))).Expect(303)
	r.mine.Get(address.MyRequest.For(r.requestID())).Shows("Waiting", "First try", "L-1", "Example Aid", "card.png")
}

func TestAHoldersCorrectionGoesThroughTheQueue(t *testing.T) {
	r := newRegister(t)
	g := r.Grant(r.ada, r.aid, nil)
	public := r.Verifier.Link(apptest.Must(r.Verifier.Share(r.Ctx, r.ada, g.ID, nil))(t))
	ask := address.MyCredentialCorrect.For(g.ID)
	r.mine.Upload(ask, filled(r.mine.Get(ask), "holder_name", "Ada Lovelace")).Expect(422).Shows("Say what is wrong")
	r.mine.Upload(ask, filled(r.mine.Get(ask), "holder_name", "Ada Lovelace", "note", "I married.")).Follow().Shows("Your request to correct First aid")
	r.server.Stranger().Get(public).Shows("confirms that Ada Sample holds")

	r.ines.Get("/review").Shows("First aid (correction)")
	review := address.Request.For(r.requestID())
	r.ines.Form(review, filled(r.ines.Get(review).Shows("Ada Sample → Ada Lovelace"), "decision", "approved", "awarded_by", "Example Aid")).Follow().Shows("is corrected")
	r.server.Stranger().Get(public).Shows("has checked that Ada Lovelace holds this credential, which Example Aid awarded")
	require.NotContains(t, r.server.Stranger().Get(public+"/certificate").Shows("We have checked that").Text(), "was granted")
}

func TestEachActIsConfirmedWithWhatItWillStopOrStart(t *testing.T) {
	r := newRegister(t)
	g := r.Grant(r.ada, r.aid, nil)
	r.CollectOwn(r.ada, g.ID)
	pin := apptest.Must(r.Doors.Kinds(r.Ctx, r.Admin))(t).Of(door.PIN).Number
	apptest.Must(r.Doors.Require(r.Ctx, r.Admin, pin, r.aid.Value))(t)
	_, _, err := r.Doors.Create(r.Ctx, r.Admin, r.ada.Person, pin, "2468")
	require.NoError(t, err)
	act := func(at address.Pattern[id.Grant], effect string, pairs ...string) *webtest.Response {
		page := r.ines.Get(at.For(g.ID)).Shows(effect)
		return r.ines.Form(at.For(g.ID), filled(page, append(pairs, "reason", "Sample reason")...)).Follow()
	}

	r.ines.Form(address.GrantSuspend.For(g.ID), nil).Expect(422).Shows("Enter the reason")
	act(address.GrantSuspend, "Their PIN stops", "until", "2096-01-31").Shows("Suspended until 31 Jan 2096")
	r.mine.Get(address.MyCredential.For(g.ID)).Shows("has suspended this credential", "Sample reason")
	r.mine.Get("/my/catalogue/first_aid").Shows("is suspended, so you cannot ask")
	r.ines.Get(address.GrantSuspend.For(g.ID)).Follow().Shows("Only an active credential")
	act(address.GrantReinstate, "Their PIN opens doors again").Shows("Active")
	act(address.GrantCorrect, "1 copy in a wallet reads as revoked", "number", "L-9", "quiet", "true").Shows("Number: — → L-9", "the holder was not emailed")
	act(address.GrantRevoke, "no poster or list can give it back").Shows("Revoked")
	act(address.GrantRestore, "was revoked on").Shows("Active", "L-9", "The revoked credential")
	r.ines.Get(address.GrantRestore.For(g.ID)).Follow().Shows("already been restored")
}

func TestStaffAreShownARevocationBeforeTheyGiveTheTypeAgain(t *testing.T) {
	r := newRegister(t)
	r.Revoke(r.Grant(r.ada, r.aid, nil).ID)
	r.ines.Get(address.DirectGrantOf.For(r.ada.Person, "first_aid")).Shows("was revoked on", "Sample reason")
	r.ines.Get(address.Request.For(r.Ask(r.ada, r.aid).ID)).Shows("was revoked on", "Sample reason")
	for path, form := range map[string]url.Values{
		address.NewOffer:      webtest.Values("type", "first_aid", "email", r.ada.Email),
		address.NewInvitation: webtest.Values("type", "first_aid", "email", r.ada.Email, "kind", "credential", "days", "7"),
	} {
		r.ines.Upload(path, form).Expect(422).Shows("was revoked on", "Sample reason", "Give it to them again")
		form.Set("give_again", "true")
		r.ines.Upload(path, form).Expect(303)
	}
	r.Suspend(r.Grant(r.ada, r.aid, nil).ID)
	r.ines.Upload(address.NewOffer, webtest.Values("type", "first_aid", "email", r.ada.Email, "give_again", "true")).Expect(422).Shows("has been suspended")
}

func TestADisabledPersonsPageOffersToSuspendAllThatTheyHold(t *testing.T) {
	r := newRegister(t)
	aid, outOfScope := r.Grant(r.ada, r.aid, nil), r.Grant(r.ada, r.Type("forklift"), nil)
	require.NoError(t, r.Accounts.SetDisabled(r.Ctx, r.Admin, r.ada.Person, true))
	r.ines.Get(address.Person.For(r.ada.Person)).Shows("their credentials are still valid", "Suspend all that they hold")
	page := r.ines.Get(address.PersonSuspend.For(r.ada.Person)).Shows("Suspend 1 credential?", "This leaves out 1 credential that you cannot suspend.")
	r.ines.Form(address.ChosenGrantsApply, filled(page)).Expect(422).Shows("Enter the reason")
	r.ines.Form(address.ChosenGrantsApply, filled(page, "reason", "Inquiry")).Follow().Shows("1 credential is suspended")

	admin := r.server.SignedIn(r.Admin)
	admin.Form(address.ChosenGrants, webtest.Values("act", "revoke")).Follow().Shows("Tick at least one")
	page = admin.Form(address.ChosenGrants, webtest.Values("act", "revoke", "grant", string(aid.ID), "grant", string(outOfScope.ID))).Shows("Revoke 2 credentials?")
	admin.Form(address.ChosenGrantsApply, filled(page, "reason", "Left")).Follow().Shows("2 credentials are revoked")
}

func TestATypeLastsDaysMonthsOrYears(t *testing.T) {
	r := newRegister(t)
	admin, path := r.server.SignedIn(r.Admin), address.TypeEdit.For("first_aid")
	for unit, want := range map[string][]int{"days": {5, 0}, "months": {0, 5}, "years": {0, 60}} {
		admin.Upload(path, webtest.Values("label", "First aid", "valid_for_days", "5", "valid_unit", unit)).Expect(303)
		saved := apptest.Must(r.Grants.Type(r.Ctx, r.Org.Org.ID, "first_aid"))(t)
		require.Equal(t, want, []int{saved.ValidForDays, saved.ValidForMonths})
		page := admin.Get(path)
		require.Equal(t, []string{"5", unit}, []string{page.Value("valid_for_days"), page.Find("[name=valid_unit] [selected]").AttrOr("value", "")})
	}
	admin.Upload(path, webtest.Values("label", "First aid", "valid_for_days", "101", "valid_unit", "years")).Expect(422).Shows("up to 100 years")
}
