package grant_test

import (
	"encoding/json"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/filter"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/review"
	"github.com/laurel-portal/laurel/app/verification"
	"github.com/laurel-portal/laurel/app/webhook"
	"github.com/laurel-portal/laurel/app/webhook/webhooktest"
)

// desk is an organisation in which Ada holds first aid, which lasts three years.
type desk struct {
	*apptest.Org
	aid  grant.Type
	ada  account.Actor
	held grant.Grant
}

func newDesk(t *testing.T) desk {
	t.Parallel()
	o := apptest.New(t, apptest.AllowPrivateTargets).NewOrg("north")
	d := desk{Org: o, ada: o.Person("ada", account.Improver)}
	d.aid = o.Type("first_aid", apptest.WithClaims(grant.Definition{Name: "level", Label: "Level", Type: grant.Number}), func(in *grant.TypeInput) {
		in.ValidForMonths = 36
	})
	d.held = o.GrantWith(d.ada, d.aid, grant.Facts{ObtainedOn: o.Day(-100), AwardedBy: "Example Aid", Number: "L-1"})
	o.RunJobs()
	return d
}

func (d desk) get(g id.Grant) grant.Grant {
	return apptest.Must(d.Grants.Grant(d.Ctx, d.Admin, g))(d.T)
}

func (d desk) notes(happened event.Type) []string {
	entries := apptest.Must(d.Audit.Trail(d.Ctx, d.Admin, event.Filter{Types: []event.Type{happened}, Limit: 10}))(d.T)
	return slice.Map(entries, func(e event.Entry) string { return e.Note })
}

func TestACopyCarriesTheFactsUnlessAClaimHasTheirName(t *testing.T) {
	d := newDesk(t)
	require.Equal(t, d.Day(-100).LastOfMonths(36), d.held.LastDay)
	d.Rename(d.ada, "Someone Else", d.ada.Email)
	said := apptest.Must(d.Verifier.Verify(d.Ctx, d.Admin, d.CollectOwn(d.ada, d.held.ID).Credential))(t).Content
	require.Equal(t, "Ada Sample", said.HolderName)
	require.Equal(t, grant.Facts{ObtainedOn: d.Day(-100), AwardedBy: "Example Aid", Number: "L-1"}, said.Facts)
	require.Equal(t, d.held.LastDay, d.Org.Org.Day(said.ExpiresAt))
	require.Equal(t, []string{"Ada Sample → Someone Else"}, d.notes(account.Renamed))

	own := d.held
	own.Type.Claims = grant.Definitions{{Name: "number", Hidden: true}}
	require.NotContains(t, own.SignedClaims(), "number")
	own.Claims = grant.Claims{"number": []byte("7")}
	require.JSONEq(t, "7", string(own.SignedClaims()["number"]))
	_, disclosed := own.FactsIn(grant.Claims{"number": []byte(`"secret"`)})
	require.Empty(t, disclosed.Number)
}

func TestFactsThatCannotBeTrueAreRefused(t *testing.T) {
	t.Parallel()
	for field, facts := range map[string][]grant.Facts{
		"obtained_on": {{ObtainedOn: "2027-03-14"}, {ObtainedOn: "13/03/2027"}, {ObtainedOn: "2026-02-30"}},
		"last_day":    {{LastDay: "soon"}, {ObtainedOn: "2027-03-13", LastDay: "2027-03-12"}, {LastDay: "9999-12-31"}},
		"awarded_by":  {{AwardedBy: "Two\nlines"}},
		"number":      {{Number: strings.Repeat("1", 201)}},
	} {
		for _, f := range facts {
			var c fault.Check
			f.Check(&c, "2027-03-13")
			apptest.RequireField(t, c.Err(), field)
		}
	}
}

func TestASuspendedGrantKeepsItsPlace(t *testing.T) {
	d := newDesk(t)
	link := d.LastToken(d.ada.Email)
	scanned := d.ScanInvitation(link)
	spare := d.Scan(d.OfferURI(d.Offer(d.aid, d.ada.Email, nil).ID))
	d.Suspend(d.held.ID)
	require.Contains(t, d.LastMail(d.ada.Email).Subject, "suspended")

	_, err := d.Reviews.Ask(d.Ctx, d.ada, review.Asking{Type: d.aid.Value})
	require.ErrorContains(t, err, "suspended")
	_, _, err = d.Reviews.Grant(d.Ctx, d.Admin, d.ada.Person, d.aid.Value, review.Giving{})
	require.True(t, fault.HasCode(err, grant.IsSuspended), "%v", err)
	_, err = d.Invitations.ForHolder(d.Ctx, d.ada, d.held.ID)
	require.ErrorContains(t, err, "suspended")
	for _, scan := range []apptest.Scan{scanned, spare} {
		_, err = scan.CollectWith(apptest.Must(scan.Exchange(""))(t))
		require.ErrorContains(t, err, "suspended")
	}
	require.Equal(t, []int{1, 0}, []int{d.Count("grants"), d.Count("issued_credentials")})

	require.Equal(t, d.held.Facts, d.Reinstate(d.held.ID).Facts)
	require.Contains(t, d.LastMail(d.ada.Email).Subject, "reinstated")
	d.ScanInvitation(link).Collect()
}

func TestAGrantAfterASuspensionHasRunOutNeedsNoSweep(t *testing.T) {
	d := newDesk(t)
	inWallet := d.CollectOwn(d.ada, d.held.ID)
	apptest.Must(d.Grants.Suspend(d.Ctx, d.Admin, []id.Grant{d.held.ID}, grant.Suspension{Act: grant.Act{Reason: "Sample"}, Until: d.Day(0)}))(t)
	d.Time.Advance(48 * time.Hour)
	require.Equal(t, d.held.ID, d.GrantWith(d.ada, d.aid, grant.Facts{ObtainedOn: d.Day(0)}).Renews)
	require.Zero(t, d.Count("status_entries WHERE suspended"))
	require.Equal(t, verification.Valid, apptest.Must(d.Verifier.Verify(d.Ctx, d.Admin, inWallet.Credential))(t).Outcome)
}

func TestOnlyAHolderWhoseCopyWasRevokedIsSentAFreshOneOnReinstating(t *testing.T) {
	d := newDesk(t)
	for _, f := range format.All {
		kind := d.Type(grant.Identifier(string(f)), func(in *grant.TypeInput) { in.Format = f })
		g := d.Grant(d.ada, kind, nil)
		d.CollectOwn(d.ada, g.ID)
		d.Suspend(g.ID)
		d.RunJobs()
		d.Reinstate(g.ID)
		link := d.LastLink(d.ada.Email)
		require.Equal(t, !f.Traits().Suspendable, strings.Contains(link, "/invite"), f)
		if !f.Traits().Suspendable {
			fresh := d.ScanInvitation(apptest.TokenOf(t, link)).Collect().Credential
			require.Equal(t, verification.Valid, apptest.Must(d.Verifier.Verify(d.Ctx, d.Admin, fresh))(t).Outcome)
		}
	}
}

func TestACorrectionKeepsTheIdAndAuditsBeforeAndAfter(t *testing.T) {
	d := newDesk(t)
	d.CollectOwn(d.ada, d.held.ID)
	corrected := d.Correct(d.held.ID, func(said *grant.Statement) {
		said.HolderName, said.Number, said.Claims["level"] = "Ada Lovelace", "", []byte("2")
	})
	require.Equal(t, d.held.ID, corrected.ID)
	require.Equal(t, []string{"Sample reason\nName: Ada Sample → Ada Lovelace\nNumber: L-1 → —\nLevel: — → 2"}, d.notes(grant.Corrected))
	require.Contains(t, d.LastMail(d.ada.Email).Subject, "corrected")
	fresh := apptest.Must(d.Verifier.Verify(d.Ctx, d.Admin, d.ScanInvitation(d.LastToken(d.ada.Email)).Collect().Credential))(t)
	require.Equal(t, verification.Valid, fresh.Outcome)
	require.Equal(t, []string{"Ada Lovelace", "", "2"}, []string{fresh.Content.HolderName, fresh.Content.Facts.Number, string(fresh.Content.Claims["level"])})
	require.Equal(t, 1, d.Count("offers WHERE recipient_name = 'Ada Lovelace' AND search @@ 'lovelace'"))

	correct := func(act grant.Act, edit func(*grant.Statement)) error {
		_, err := d.Grants.Correct(d.Ctx, d.Admin, d.held.ID, act, edit)
		return err
	}
	why := grant.Act{Reason: "Sample"}
	require.ErrorContains(t, correct(why, func(said *grant.Statement) { said.Claims["level"] = []byte("2.0") }), "Nothing is different")
	apptest.RequireField(t, correct(grant.Act{}, func(said *grant.Statement) { said.Number = "2" }), "reason")
	apptest.RequireField(t, correct(why, func(said *grant.Statement) { said.HolderName = " " }), "holder_name")
	apptest.RequireField(t, correct(why, func(said *grant.Statement) { said.Claims["level"] = []byte(`"high"`) }), "claims.level")
	apptest.RequireField(t, correct(why, func(said *grant.Statement) { said.Claims["other"] = []byte("1") }), "claims")
	require.Empty(t, d.Correct(d.held.ID, func(said *grant.Statement) { said.Claims["level"] = []byte("null") }).Claims)
}

func TestACorrectionBringsAnExpiredGrantBackUnlessThatGetsRoundAnother(t *testing.T) {
	d := newDesk(t)
	lasting := func(days int) func(*grant.Statement) {
		return func(said *grant.Statement) { said.LastDay = d.Day(days) }
	}
	require.Equal(t, grant.Expired, d.Correct(d.held.ID, lasting(-1)).Status)
	require.Contains(t, d.LastMail(d.ada.Email).Text, "It is not valid")
	require.Equal(t, grant.Active, d.Correct(d.held.ID, lasting(0)).Status)
	d.ScanInvitation(d.LastToken(d.ada.Email)).Collect()

	history := d.GrantWith(d.ada, d.aid, grant.Facts{LastDay: d.Day(-200)})
	revive := func() error {
		_, err := d.Grants.Correct(d.Ctx, d.Admin, history.ID, grant.Act{Reason: "Sample"}, lasting(9))
		return err
	}
	require.ErrorContains(t, revive(), "They have another")
	d.Revoke(d.held.ID)
	require.ErrorContains(t, revive(), "was revoked")
}

func TestRestoringMakesOneNewGrantWithTheOldFacts(t *testing.T) {
	d := newDesk(t)
	d.Revoke(d.held.ID)
	d.Rename(d.ada, "Someone Else", d.ada.Email)
	d.RunJobs()
	apptest.Must(d.Grants.UpdateType(d.Ctx, d.Admin, d.aid.Value, func(in *grant.TypeInput) { in.ValidForMonths = 1 }))(t)
	apptest.RequireOneWinner(t, 4, func(int) error {
		_, err := d.Grants.Restore(d.Ctx, d.Admin, d.held.ID, grant.Act{Reason: "Sample"})
		return err
	})
	restored := d.get(apptest.Must(d.Grants.RestoredAs(d.Ctx, d.DB, d.held))(t))
	require.Equal(t, d.held.Statement(), restored.Statement())
	require.Equal(t, []grant.Status{grant.Revoked, grant.Active}, []grant.Status{d.get(d.held.ID).Status, restored.Status})
	require.Contains(t, d.LastMail(d.ada.Email).Subject, "restored")
	d.ScanInvitation(d.LastToken(d.ada.Email)).Collect()

	d.Revoke(restored.ID)
	d.Grant(d.ada, d.aid, nil)
	_, err := d.Grants.Restore(d.Ctx, d.Admin, restored.ID, grant.Act{Reason: "Sample"})
	require.ErrorContains(t, err, "has another")
}

// acts does each in an order that works, on the desk's grant.
func (d desk) acts(act grant.Act) []func() error {
	only := func(_ any, err error) error { return err }
	ids := []id.Grant{d.held.ID}
	return []func() error{
		func() error { return only(d.Grants.Suspend(d.Ctx, d.Admin, ids, grant.Suspension{Act: act})) },
		func() error { return only(d.Grants.Reinstate(d.Ctx, d.Admin, d.held.ID, act)) },
		func() error {
			return only(d.Grants.Correct(d.Ctx, d.Admin, d.held.ID, act, func(said *grant.Statement) { said.Number = "L-2" }))
		},
		func() error { return only(d.Grants.RevokeAll(d.Ctx, d.Admin, ids, act)) },
		func() error { return only(d.Grants.Restore(d.Ctx, d.Admin, d.held.ID, act)) },
	}
}

func TestEachActCommitsWithItsEventMailAndWebhookOrNotAtAll(t *testing.T) {
	d := newDesk(t)
	d.CollectOwn(d.ada, d.held.ID)
	kinds := []webhook.Kind{webhook.GrantSuspended, webhook.GrantReinstated, webhook.GrantCorrected, webhook.GrantRevoked, webhook.GrantRestored}
	receiver := webhooktest.Start(t, d.Webhooks, d.Admin, webhook.Standard, kinds...)
	for i, act := range d.acts(grant.Act{Reason: "Sample"}) {
		d.RequireAtomic(act, "events", "mail_messages", "webhook_deliveries")
		d.RunJobs()
		var heard struct {
			Type webhook.Kind
			Data struct{ Status, HolderName string }
		}
		require.NoError(t, json.Unmarshal(receiver.Calls()[i].Body, &heard))
		require.Equal(t, kinds[i], heard.Type)
		require.Equal(t, []string{"suspended", "active", "active", "revoked", "active"}[i], heard.Data.Status)
		require.Equal(t, "Ada Sample", heard.Data.HolderName)
	}
}

func TestAQuietActMailsNobody(t *testing.T) {
	d := newDesk(t)
	before := d.Count("mail_messages")
	for _, act := range d.acts(grant.Act{Reason: "Sample", Quiet: true}) {
		require.NoError(t, act())
	}
	require.Equal(t, before, d.Count("mail_messages"))
}

func TestAnActOnManyIsAllOrNone(t *testing.T) {
	d := newDesk(t)
	other := d.Grant(d.Person("ben"), d.Type("forklift"), nil)
	both, why := []id.Grant{d.held.ID, other.ID, d.held.ID}, grant.Suspension{Act: grant.Act{Reason: "Sample"}}
	_, err := d.Grants.Suspend(d.Ctx, d.Issuer("ines", d.aid), both, why)
	require.Contains(t, apptest.RequireFault(t, err, fault.KindForbidden).Error(), string(other.ID))
	why.Until = d.Day(-1)
	_, err = d.Grants.Suspend(d.Ctx, d.Admin, both, why)
	apptest.RequireField(t, err, "until")
	require.Zero(t, d.Count("grants WHERE status <> 'active'"))

	require.Len(t, apptest.Must(d.Grants.RevokeAll(d.Ctx, d.Admin, both, why.Act))(t), 2)
	require.Equal(t, []int{2, 2}, []int{d.Count("events WHERE type = 'grant.revoked'"), d.Count("mail_messages WHERE topic = ?", grant.TopicRevoked)})
}

func TestAGrantKeepsItsProfileWhenItsOfferIsDeleted(t *testing.T) {
	d := newDesk(t)
	offered := apptest.Must(d.Offers.List(d.Ctx, d.Admin, filter.Newest()))(t).Items
	require.NoError(t, d.Offers.Delete(d.Ctx, d.Admin, offer.IDs(offered)...))
	apptest.Must(d.Accounts.SaveProfile(d.Ctx, d.Admin, "", account.ProfileInput{Name: "Other", MakeDefault: true}))(t)
	require.Equal(t, "North Works", d.get(d.held.ID).Profile.Name)
	apptest.RequireFault(t, d.Accounts.DeleteProfile(d.Ctx, d.Admin, d.held.ProfileID), fault.KindConflict)
}
