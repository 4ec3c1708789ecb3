package invitation_test

import (
	"cmp"
	"regexp"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/issuance"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/presentation"
)

// scanPoster has someone confirm their address on a multi-use link, and returns their own link.
func scanPoster(o *apptest.Org, poster secret.Token, email, name string) (secret.Token, error) {
	check := apptest.Must(o.Invitations.BeginCheck(o.Ctx, poster, ""))(o.T)
	o.RunJobs()
	require.NoError(o.T, o.Invitations.MailCode(o.Ctx, check, email, name))
	code := regexp.MustCompile(`\b\d{6}\b`).FindString(o.LastMail(email).Text)
	if _, err := o.Invitations.Callback(o.Ctx, poster, check.State, code); err != nil {
		return "", err
	}
	return o.LastToken(email), nil
}

func TestAPosterGivesItsFactsButNothingToSomeoneRevokedOrSuspended(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("north")
	kind := o.Type("first_aid", apptest.ValidFor(100))
	poster := apptest.Must(o.Invitations.Create(o.Ctx, o.Admin, invitation.Item{
		Action: invitation.ReceiveOffer, Scope: invitation.ScopeType, Target: kind.Value, Usage: invitation.MultiUse, MaxRedemptions: 9,
		Details: &invitation.Details{Facts: grant.Facts{ObtainedOn: o.Day(-10), AwardedBy: "Example Aid"}},
	}, invitation.Terms{}))(t).Token
	ada, ben, cy := o.Person("ada"), o.Person("ben"), o.Person("cy")
	o.Revoke(o.Grant(ada, kind, nil).ID)
	o.Rename(ada, ada.Name, "moved@example.org")
	o.Suspend(o.Grant(ben, kind, nil).ID)

	for email, why := range map[string]string{"ada@example.org": "was revoked", "moved@example.org": "was revoked", ben.Email: "is suspended"} {
		_, err := scanPoster(o, poster, email, "Sample")
		require.ErrorContains(t, err, why, email)
	}
	o.ScanInvitation(apptest.Must(scanPoster(o, poster, cy.Email, "Someone Else"))(t)).Collect()
	g, _, err := o.Grants.Held(o.Ctx, o.DB, cy.Person, kind.ID)
	require.NoError(t, err)
	require.Equal(t, "Cy Sample", g.HolderName)
	require.Equal(t, grant.Facts{ObtainedOn: o.Day(-10), LastDay: o.Day(90), AwardedBy: "Example Aid"}, g.Facts)
}

func TestAnInvitationToPresentTakesOnlyItsRecipientsCredential(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("north")
	kind, ada, ben := o.Type("first_aid"), o.Person("ada"), o.Person("ben")
	adas, bens := o.CollectOwn(ada, o.Grant(ada, kind, nil).ID), o.CollectOwn(ben, o.Grant(ben, kind, nil).ID)
	var adasOffer string
	require.NoError(t, o.DB.QueryRow("SELECT id FROM offers WHERE person_id = ?", ada.Person).Scan(&adasOffer))
	o.Rename(ada, ada.Name, "moved@example.org")
	ask := func(item invitation.Item) (invitation.Minted, string) {
		item.Action, item.Scope, item.Target = invitation.PresentCredential, cmp.Or(item.Scope, invitation.ScopeType), cmp.Or(item.Target, kind.Value)
		minted := apptest.Must(o.Invitations.Create(o.Ctx, o.Admin, item, invitation.Terms{}))(t)
		return minted, apptest.Must(o.Invitations.Redeem(o.Ctx, minted.Token, issuance.Final))(t).Request.URI
	}

	for _, forAda := range []invitation.Item{
		{Recipient: invitation.To("MOVED@example.org", "")}, {Recipient: invitation.To("ada@example.org", "")}, {Scope: invitation.ScopeOffer, Target: adasOffer},
	} {
		minted, uri := ask(forAda)
		require.True(t, fault.HasCode(bens.Present(uri), presentation.CodeWrongHolder))
		check := apptest.Must(o.Presentations.Latest(o.Ctx, o.DB, minted.ID))(t)
		require.Equal(t, presentation.CodeWrongHolder, check.RefusalCode)
		require.Empty(t, check.Presented)
		require.NoError(t, adas.Present(uri), "the invitation was not spent")
	}
	_, uri := ask(invitation.Item{Recipient: invitation.To("stranger@example.org", "")})
	require.True(t, fault.HasCode(bens.Present(uri), presentation.CodeWrongHolder))
	_, uri = ask(invitation.Item{})
	require.NoError(t, bens.Present(uri), "it asked nobody in particular")
}
