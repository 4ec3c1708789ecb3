package invitation_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/webhook"
)

func TestEachActionHasItsOwnLetter(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("acme")
	blank := offer.Offer{Org: o.Org, Profile: account.Profile{Name: "Acme"}}
	for _, c := range []struct {
		action               invitation.Action
		label, subject, lead string
	}{
		{invitation.ReceiveOffer, "First aid", "Your First aid credential is ready", "Acme has issued you a digital credential."},
		{invitation.ReceiveOffer, "", "Your credential is ready", "Acme has issued you a digital credential."},
		{invitation.PresentCredential, "First aid", "Please show your First aid credential", "Acme asks to see your First aid credential."},
		{invitation.PresentCredential, "", "Please show your credential", "Acme asks to see your credential."},
		{invitation.VerifyIdentity, "", "Please confirm who you are", "Acme asks you to confirm your identity."},
		{invitation.FoundOrganisation, "", "Set up your organisation on Laurel", "Acme has invited you to issue digital credentials with Laurel."},
	} {
		about := blank
		about.Type.Label = c.label
		m := invitation.Minted{Invitation: invitation.Invitation{Action: c.action}}
		usual := o.Invitations.Letter(m, about, invitation.Terms{})
		require.Equal(t, c.subject, usual.Subject)
		require.Equal(t, c.lead, usual.Paragraphs[0])
		require.NotEmpty(t, usual.Button.Label)

		own := o.Invitations.Letter(m, about, invitation.Terms{Subject: "Spring course", Lead: []string{"Well done."}})
		require.Equal(t, "Spring course", own.Subject)
		require.Equal(t, []string{"Well done.", usual.Paragraphs[1]}, own.Paragraphs)
	}
}

func TestALetterSaysForWhomAndUntilWhenItsLinkWorks(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("acme")
	for places, want := range map[int]string{
		0: "This link is only for you, and works until 4 March 2027.",
		1: "Up to 1 person can use this link, until 4 March 2027.",
		2: "Up to 2 people can use this link, until 4 March 2027.",
	} {
		i := invitation.Invitation{Action: invitation.ReceiveOffer, MaxRedemptions: places, ExpiresAt: time.Date(2027, 3, 4, 12, 0, 0, 0, time.UTC)}
		require.Equal(t, want, o.Invitations.Letter(invitation.Minted{Invitation: i}, offer.Offer{Org: o.Org}, invitation.Terms{}).Footnote)
	}
}

func TestAFailureIsStoredAsACodeAndReadAsASentence(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("acme")
	item := invitation.Item{Action: invitation.ReceiveOffer, Scope: invitation.ScopeType, Target: o.Type("first_aid").Value}
	for channel, want := range map[invitation.Channel]string{
		invitation.Email:   "The recipient has no email address.",
		invitation.Webhook: "No active webhook asks for the event " + string(webhook.InvitationLink) + ".",
		"sms":              `Laurel has no channel named "sms".`,
	} {
		minted := apptest.Must(o.Invitations.Create(o.Ctx, o.Admin, item, invitation.Terms{Channels: []invitation.Preference{{Channel: channel}}}))(t)
		stored := apptest.Must(o.Invitations.Get(o.Ctx, o.Admin, minted.ID))(t).FailureReason
		require.NotContains(t, string(stored), " ")
		require.Equal(t, want, stored.String())
		require.Equal(t, want, invitation.Reason(want).String(), "an earlier release stored the sentence")
	}
}
