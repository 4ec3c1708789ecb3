package invitation_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/platform/upload"
)

type course struct {
	*apptest.Org
	kind grant.Type
}

func newCourse(t *testing.T) course {
	t.Parallel()
	o := apptest.New(t).NewOrg("north")
	return course{o, o.Type("first_aid", apptest.ValidFor(365), apptest.WithClaims(grant.Definition{Name: "grade"}))}
}

// offerToAda mails her a link, and returns its token and any transaction code.
func (c course) offerToAda(withCode bool) (secret.Token, string) {
	item := offer.Item{Type: c.kind.Value, Email: "ada@example.org", Name: "Ada <b>Sample</b>", Claims: grant.Claims{"grade": []byte(`"{name}"`)}, TxCode: withCode}
	made := apptest.Must(c.Invitations.CreateAndShare(c.Ctx, c.Admin, offer.Making{Items: []offer.Item{item}}))(c.T)
	return c.LastToken(item.Email), made.TxCodes[made.Offers[0].ID]
}

func (c course) gives(token secret.Token) bool {
	_, err := c.Invitations.Kept(c.Ctx, apptest.Must(c.Invitations.Look(c.Ctx, token))(c.T))
	require.True(c.T, err == nil || fault.As(err) != nil, "%v", err)
	return err == nil
}

func TestALinkGivesTheCertificateWhileItLastsEvenAfterAWallet(t *testing.T) {
	c := newCourse(t)
	token, _ := c.offerToAda(false)
	require.False(t, c.gives(token), "until it is accepted")
	for range 2 {
		require.Equal(t, token, apptest.Must(c.Invitations.Keep(c.Ctx, token, ""))(t))
	}
	require.Equal(t, 1, c.Count("grants"))
	require.True(t, c.gives(token))

	c.ScanInvitation(token).Collect()
	require.True(t, c.gives(token))
	c.Time.Advance(invitation.DefaultLife + time.Minute)
	require.False(t, c.gives(token))
}

func TestALinkGivesNothingOnceItIsReplacedOrItsHolderHasChanged(t *testing.T) {
	for name, end := range map[string]func(course, grant.Grant, secret.Token){
		"replaced": func(c course, _ grant.Grant, token secret.Token) {
			require.NoError(c.T, c.Invitations.Renew(c.Ctx, token))
		},
		"misaddressed": func(c course, g grant.Grant, _ secret.Token) { c.Rename(c.Actor(g.PersonID), "Ada", "new@example.org") },
		"disabled": func(c course, g grant.Grant, _ secret.Token) {
			require.NoError(c.T, c.Accounts.SetDisabled(c.Ctx, c.Admin, g.PersonID, true))
		},
		"suspended": func(c course, g grant.Grant, _ secret.Token) { c.Suspend(g.ID) },
	} {
		t.Run(name, func(t *testing.T) {
			c := newCourse(t)
			g := c.Grant(c.Person("ada"), c.kind, nil)
			token := c.LastToken("ada@example.org")
			require.True(t, c.gives(token), "someone who holds it has nothing to accept")
			c.ScanInvitation(token).Collect()
			end(c, g, token)
			require.False(t, c.gives(token))
		})
	}
}

func TestALinkThatStaffSentElsewhereEndsWhenAWalletUsesAnother(t *testing.T) {
	c := newCourse(t)
	item := invitation.Item{Action: invitation.ReceiveOffer, Scope: invitation.ScopeOffer, Target: string(c.Offer(c.kind, "ada@example.org", nil).ID)}
	item.Recipient = []invitation.Address{{Channel: invitation.Email, Address: "elsewhere@example.org"}}
	used := apptest.Must(c.Invitations.Create(c.Ctx, c.Admin, item, invitation.Terms{}))(t)
	other := apptest.Must(c.Invitations.Create(c.Ctx, c.Admin, item, invitation.Terms{}))(t)
	c.ScanInvitation(used.Token).Collect()
	require.True(t, c.gives(used.Token))
	require.False(t, c.gives(other.Token))
}

func TestATransactionCodeStillGuardsALinkOnceItIsWaivedOrTheLinkRenewed(t *testing.T) {
	c := newCourse(t)
	token, code := c.offerToAda(true)
	pass := apptest.Must(c.Invitations.Keep(c.Ctx, token, code))(t)
	g := apptest.Must(c.Invitations.Kept(c.Ctx, apptest.Must(c.Invitations.Look(c.Ctx, pass))(t)))(t)
	c.CollectOwn(c.Actor(g.PersonID), g.ID)
	require.False(t, c.gives(token))

	require.NoError(t, c.Invitations.Renew(c.Ctx, token))
	renewed := c.LastToken("ada@example.org")
	require.False(t, c.gives(renewed))
	require.True(t, c.gives(apptest.Must(c.Invitations.Keep(c.Ctx, renewed, code[:3]+" "+code[3:]))(t)))
}

func TestATransactionCodeGuardsTheCertificateBeforeAndAfterAWallet(t *testing.T) {
	c := newCourse(t)
	token, code := c.offerToAda(true)
	wrong := map[bool]string{true: "111111", false: "000000"}[code == "000000"]
	tryBoth := func() {
		require.False(t, c.gives(token))
		_, err := c.Invitations.Keep(c.Ctx, token, wrong)
		apptest.RequireField(t, err, "tx_code")
		pass := apptest.Must(c.Invitations.Keep(c.Ctx, token, code))(t)
		require.True(t, c.gives(pass))
		require.False(t, c.gives(token), "the code counts only for whoever gave it")
		c.Time.Advance(invitation.PassLife + time.Second)
		require.False(t, c.gives(pass))
	}
	tryBoth()
	scan := c.ScanInvitation(token)
	apptest.Must(scan.CollectWith(apptest.Must(scan.Exchange(code))(t)))(t)
	tryBoth()

	for range offer.MaxTxCodeFailures {
		_, err := c.Invitations.Keep(c.Ctx, token, wrong)
		require.Error(t, err)
	}
	_, err := c.Invitations.Keep(c.Ctx, token, code)
	apptest.RequireFault(t, err, fault.KindConflict)
}

func TestAnIdentityCheckGuardsTheCertificate(t *testing.T) {
	c := newCourse(t)
	o := c.Offer(c.kind, "ada@example.org", nil)
	item := invitation.Item{Action: invitation.ReceiveOffer, Scope: invitation.ScopeOffer, Target: string(o.ID), Check: offer.EmailCode}
	token := apptest.Must(c.Invitations.Create(c.Ctx, c.Admin, item, invitation.Terms{}))(t).Token
	_, err := c.Invitations.Keep(c.Ctx, token, "")
	apptest.RequireFault(t, err, fault.KindForbidden)
	require.Zero(t, c.Count("grants"))
}

func TestATypeWordsItsOwnMailAndValuesStayText(t *testing.T) {
	c := newCourse(t)
	c.kind = apptest.Must(c.Grants.SaveDesign(c.Ctx, c.Admin, c.kind.Value, upload.ImageChange{}, func(d *grant.Design) {
		*d = grant.Design{First: grant.AsCertificate, Mail: grant.MailDesign{Subject: "Well done, {name}", Body: "{credential}: {grade}\n\nUntil {last_day}."}}
	}))(t)
	token, _ := c.offerToAda(false)
	m, link := c.LastMail("ada@example.org"), c.Invitations.Link(token)
	require.Equal(t, "Well done, Ada <b>Sample</b>", m.Subject)
	require.Contains(t, m.Text, "First aid: {name}\n\nUntil "+c.Day(365).In(c.Language)+".")
	require.NotContains(t, m.HTML, "<b>")
	require.Contains(t, m.Text, "Get the certificate:\n"+link+"\n")
	require.Equal(t, []string{link, link + "&way=wallet", link + "&way=linkedin"}, m.Links())

	require.NoError(t, c.Invitations.SendSample(c.Ctx, c.Admin, c.kind))
	require.Equal(t, "Well done, Alex Sample", c.LastMail(c.Admin.Email).Subject)
	require.Equal(t, 1, c.Count("invitations"))
}
