package review_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/platform/upload"
	"github.com/laurel-portal/laurel/app/review"
)

func (s scene) askWith(in review.Asking) review.Request {
	in.Type = s.kind.Value
	return apptest.Must(s.Reviews.Ask(s.Ctx, s.ada, in))(s.T)
}

func (s scene) approve(r review.Request, d review.Decision) grant.Grant {
	d.Status = review.Approved
	r = apptest.Must(s.Reviews.Decide(s.Ctx, s.ines, r.ID, d))(s.T)
	require.Equal(s.T, review.Approved, r.Status)
	return apptest.Must(s.Grants.Grant(s.Ctx, s.Admin, r.GrantID))(s.T)
}

func (s scene) files(r review.Request) []upload.File {
	return apptest.Must(s.Reviews.Evidence(s.Ctx, s.ada, r.ID))(s.T)
}

func pdf(name string) upload.Input {
	return upload.Input{Name: name, Content: []byte("%PDF-1.7 " + name)}
}

func TestWhatARequesterProposesCanOnlyShortenAGrantUntilItIsConfirmed(t *testing.T) {
	t.Parallel()
	year := grant.Type{ValidForMonths: 12}
	for _, c := range []struct {
		kind                  grant.Type
		proposed, named, want grant.Facts
	}{
		{year, grant.Facts{LastDay: "2099-01-01", AwardedBy: "Me", Number: "1"}, grant.Facts{}, grant.Facts{}},
		{year, grant.Facts{LastDay: "2026-08-25"}, grant.Facts{}, grant.Facts{LastDay: "2026-08-25"}},
		{year, grant.Facts{ObtainedOn: "2026-03-01", LastDay: "2029-02-28"}, grant.Facts{}, grant.Facts{ObtainedOn: "2026-03-01"}},
		{grant.Type{}, grant.Facts{LastDay: "2099-01-01"}, grant.Facts{}, grant.Facts{LastDay: "2099-01-01"}},
		{year, grant.Facts{LastDay: "2026-08-25"}, grant.Facts{LastDay: "2030-01-01"}, grant.Facts{LastDay: "2030-01-01"}},
		{year, grant.Facts{LastDay: "2026-08-25"}, grant.Facts{ObtainedOn: "2026-12-01"}, grant.Facts{ObtainedOn: "2026-12-01"}},
		{year, grant.Facts{ObtainedOn: "2026-12-01"}, grant.Facts{LastDay: "2026-08-25"}, grant.Facts{LastDay: "2026-08-25"}},
	} {
		require.Equal(t, c.want, review.Request{Type: c.kind, Facts: c.proposed}.Confirmed(c.named, "2026-12-24"), "%+v", c)
	}
}

func TestACardThatRanOutIsHistoryWithNoOfferAndNoMail(t *testing.T) {
	s := newScene(t, apptest.ValidFor(1095))
	g := s.approve(s.askWith(review.Asking{}), review.Decision{Giving: review.Giving{Facts: grant.Facts{LastDay: s.Day(-120)}}})
	require.Equal(t, grant.Expired, g.Status)
	require.Equal(t, grant.Facts{ObtainedOn: s.Day(-120), LastDay: s.Day(-120)}, g.Facts)
	require.Zero(t, s.Count("offers"))
	require.Empty(t, s.Inbox(s.ada.Email))

	pending := s.askWith(review.Asking{})
	require.Equal(t, grant.Expired, s.GrantWith(s.ada, s.kind, grant.Facts{ObtainedOn: s.Day(-2000)}).Status)
	held := s.approve(pending, review.Decision{})
	require.Equal(t, g.ID, s.GrantWith(s.ada, s.kind, g.Facts).ID, "the same card again changes nothing")
	require.Equal(t, held.ID, s.GrantWith(s.ada, s.kind, held.Facts).ID)
	require.Equal(t, held.ID, s.GrantWith(s.ada, s.kind, grant.Facts{LastDay: s.Day(2000)}).Renews, "a newer card renews")
}

func TestAnIssuerAsksForMoreAndTheRequesterAnswers(t *testing.T) {
	s := newScene(t, func(in *grant.TypeInput) { in.Evidence = grant.EvidenceRequired })
	r := s.askWith(review.Asking{Evidence: []upload.Input{pdf("front.pdf"), pdf("blurred.pdf")}})
	_, err := s.Reviews.AskForMore(s.Ctx, s.ines, r.ID, " ")
	apptest.RequireField(t, err, "comment")
	waiting := apptest.Must(s.Reviews.AskForMore(s.Ctx, s.ines, r.ID, "The back too, please."))(t)
	require.Equal(t, []any{review.Pending, "requester"}, []any{waiting.Status, waiting.WaitingOn()})
	require.Contains(t, s.LastMail(s.ada.Email).Text, "The back too, please.")
	require.Zero(t, apptest.Must(s.Reviews.Waiting(s.Ctx, s.ines, 10))(t))

	keep := []id.File{s.files(r)[0].ID}
	_, err = s.Reviews.Edit(s.Ctx, s.Person("ben", account.Improver), r.ID, "", func(*review.Asking) {})
	apptest.RequireFault(t, err, fault.KindNotFound)
	_, err = s.Reviews.Edit(s.Ctx, s.ada, r.ID, "", func(in *review.Asking) { in.Keep = nil })
	apptest.RequireField(t, err, "evidence")
	apptest.Must(s.Reviews.Edit(s.Ctx, s.ada, r.ID, "Here it is.", func(in *review.Asking) { in.Keep, in.Evidence = keep, []upload.Input{pdf("back.pdf")} }))(t)
	require.Equal(t, []string{"front.pdf", "back.pdf"}, slice.Map(s.files(r), func(f upload.File) string { return f.Name }))
	require.Equal(t, 2, s.Count("files"))
	require.Contains(t, s.LastMail(s.ines.Email).Text, "Here it is.")
	require.Equal(t, 1, apptest.Must(s.Reviews.Waiting(s.Ctx, s.ines, 10))(t))
	messages := apptest.Must(s.Reviews.Messages(s.Ctx, s.ines, r.ID))(t)
	require.Equal(t, []string{"Ines Sample", "Ada Sample"}, slice.Map(messages, func(m review.Message) string { return m.Author.Name }))
}

func TestAnAnswerMayHaveAFileAlthoughTheTypeAsksForNone(t *testing.T) {
	s := newScene(t)
	r := s.askWith(review.Asking{})
	attach := func(in *review.Asking) { in.Evidence = []upload.Input{pdf("card.pdf")} }
	_, err := s.Reviews.Edit(s.Ctx, s.ada, r.ID, "", attach)
	apptest.RequireField(t, err, "evidence")
	apptest.Must(s.Reviews.AskForMore(s.Ctx, s.ines, r.ID, "Send a photo of the card."))(t)
	apptest.Must(s.Reviews.Edit(s.Ctx, s.ada, r.ID, "", attach))(t)
	apptest.Must(s.Reviews.Edit(s.Ctx, s.ada, r.ID, "", func(in *review.Asking) { in.Note = "New" }))(t)
	require.Len(t, s.files(r), 1)
}

func TestAnApprovalOfWhatHasChangedSinceItWasSeenIsRefused(t *testing.T) {
	s := newScene(t)
	r := s.askWith(review.Asking{})
	for _, change := range []func(){
		func() { apptest.Must(s.Accounts.UpdateSelf(s.Ctx, s.ada, "Someone Else", s.ada.Email))(t) },
		func() {
			apptest.Must(s.Reviews.Edit(s.Ctx, s.ada, r.ID, "", func(in *review.Asking) { in.Note = "New" }))(t)
		},
	} {
		seen := apptest.Must(s.Reviews.Request(s.Ctx, s.ines, r.ID))(t).Version()
		change()
		_, err := s.Reviews.Decide(s.Ctx, s.ines, r.ID, review.Decision{Status: review.Approved, Seen: seen})
		require.True(t, fault.HasCode(err, review.Changed), "%v", err)
	}
}

func TestAWithdrawnRequestIsWhereAskingAgainStarts(t *testing.T) {
	s := newScene(t, func(in *grant.TypeInput) { in.Evidence = grant.EvidenceRequired })
	r := s.askWith(review.Asking{Note: "First try", Evidence: []upload.Input{pdf("card.pdf")}})
	apptest.RequireOneWinner(t, 4, func(int) error {
		_, err := s.Reviews.Withdraw(s.Ctx, s.ada, r.ID)
		return err
	})
	require.ErrorContains(t, s.decide(s.ines, r, review.Approved), "withdrawn")
	earlier := apptest.Must(s.Reviews.Catalogue(s.Ctx, s.ada))(t)[0].Earlier
	require.Equal(t, []any{review.Denied, true, "First try"}, []any{earlier.Status, earlier.Withdrawn, earlier.Note})

	keep := []id.File{s.files(r)[0].ID}
	_, err := s.Reviews.Ask(s.Ctx, s.Person("ben", account.Improver), review.Asking{Type: s.kind.Value, Keep: keep})
	apptest.RequireField(t, err, "evidence")
	again := s.askWith(review.Asking{Keep: keep})
	require.Equal(t, []int{1, 1}, []int{len(s.files(r)), len(s.files(again))})
}

func TestAHolderWithNoRoleAsksForACorrection(t *testing.T) {
	s := newScene(t, apptest.ValidFor(10))
	ben := s.Person("ben")
	g := s.Grant(ben, s.kind, nil)
	asking := review.Asking{HolderName: "Benjamin Sample", Facts: grant.Facts{LastDay: s.Day(900)}, Note: "My full name."}
	_, err := s.Reviews.AskToCorrect(s.Ctx, s.ada, g.ID, asking)
	apptest.RequireFault(t, err, fault.KindNotFound)
	r := apptest.Must(s.Reviews.AskToCorrect(s.Ctx, ben, g.ID, asking))(t)
	require.Contains(t, s.LastMail(s.ines.Email).Subject, "asks to correct")
	require.Equal(t, g.ID, s.Grant(ben, s.kind, nil).ID, "a grant does not answer it")

	corrected := s.approve(r, review.Decision{Giving: review.Giving{HolderName: r.HolderName}})
	require.Equal(t, []any{g.ID, "Benjamin Sample", g.LastDay}, []any{corrected.ID, corrected.HolderName, corrected.LastDay})
}

func TestARequestAfterARevocationIsNeverApprovedUnread(t *testing.T) {
	s := newScene(t)
	s.Revoke(s.Grant(s.ada, s.kind, nil).ID)
	r := apptest.Must(s.Reviews.Request(s.Ctx, s.ines, s.askWith(review.Asking{}).ID))(t)
	require.False(t, r.Plain())
	decided, skipped, err := s.Reviews.DecideMany(s.Ctx, s.ines, []review.Seen{{ID: r.ID}}, review.Approved, "")
	require.NoError(t, err)
	require.Equal(t, []int{0, 1}, []int{decided, len(skipped)})
	require.Equal(t, grant.Active, s.approve(r, review.Decision{}).Status)
}

func TestAPendingCorrectionFollowsItsGrantAndEndsWithIt(t *testing.T) {
	s := newScene(t, apptest.ValidFor(100))
	g := s.Grant(s.ada, s.kind, nil)
	r := apptest.Must(s.Reviews.AskToCorrect(s.Ctx, s.ada, g.ID, review.Asking{HolderName: "Adaeze Sample", Facts: g.Facts, Note: "My full name."}))(t)
	s.Correct(g.ID, func(said *grant.Statement) { said.HolderName, said.Number = "Ade Sample", "L-2" })
	r = apptest.Must(review.LoadRequest(s.Ctx, s.DB, r.Org, r.ID))(t)
	require.Equal(t, []string{"Adaeze Sample", "L-2"}, []string{r.HolderName, r.Number})
	letter := s.LastMail(s.ada.Email).Text
	require.Regexp(t, `(?s)^Your .* has been corrected.*Ade Sample.*L-2`, letter)

	s.Revoke(g.ID)
	require.Equal(t, review.Denied, apptest.Must(review.LoadRequest(s.Ctx, s.DB, r.Org, r.ID))(t).Status)
}

func TestGrantingAgainDoesNotDropAnotherNumber(t *testing.T) {
	s := newScene(t)
	g := s.GrantWith(s.ada, s.kind, grant.Facts{Number: "L-1"})
	require.Equal(t, g.ID, s.GrantWith(s.ada, s.kind, grant.Facts{Number: "L-1"}).ID)
	_, _, err := s.Reviews.Grant(s.Ctx, s.Admin, s.ada.Person, s.kind.Value, review.Giving{Facts: grant.Facts{Number: "L-2"}})
	apptest.RequireFault(t, err, fault.KindConflict)
}
