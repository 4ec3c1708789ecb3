package proof_test

import (
	"bytes"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/issuance"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/job/jobtest"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/receipt"
	"github.com/laurel-portal/laurel/app/webhook"
	"github.com/laurel-portal/laurel/db"
	"github.com/laurel-portal/laurel/web/e2e/wallet"
	"github.com/laurel-portal/laurel/web/webtest"
)

func (s site) decline(o offer.Offer) error {
	return db.Do(s.Ctx, s.DB, func(tx bun.Tx) error {
		_, err := s.Offers.Decline(s.Ctx, tx, o.Summary(), "")
		return err
	})
}

func (s site) event(o offer.Offer) []byte {
	return apptest.Must(s.Receipts.Event(s.Ctx, s.Admin, receipt.ID(o.ID)))(s.T)
}

func TestAnAcceptanceIsSignedAfterTheWalletHasGoneAndKept(t *testing.T) {
	t.Parallel()
	s := start(t)
	hook, kind := s.receiver(webhook.Standard, webhook.Credential), s.kind("first_aid", format.SDJWT)
	ada := s.Person("ada")
	o := s.Offer(kind, ada.Email, sampleClaims)
	apptest.Must(s.DB.ExecContext(s.Ctx, "UPDATE offers SET internal_id = 'order-1'; UPDATE people SET external_id = 'E-1' WHERE id = ?", ada.Person))(t)
	s.Scan(s.OfferURI(o.ID)).Collect()
	s.Scan(s.OfferURI(o.ID)).Collect()
	require.Equal(t, 1, s.Count("decisions WHERE signed_event IS NULL"))

	jobtest.Run(t, apptest.Must(app.New(s.Ctx, s.Config))(t).Jobs) // another process
	require.Len(t, hook.got(), 1)
	call := hook.got()[0]
	require.NoError(t, call.verify(t, hook.keys.Secret))
	e := decode[receipt.Event](t, call.body)
	require.Equal(t, []string{"credential", "accept", string(o.ID), "order-1", "ada@example.org", "E-1"},
		[]string{e.EventType, string(e.Action), e.RequestID, e.InternalID, e.User.Contact, e.User.InternalID})
	document := decode[struct {
		GetEndpoint       string
		CredentialSubject struct{ Data []receipt.Item }
	}](t, e.Credential)
	items := document.CredentialSubject.Data
	require.Equal(t, []receipt.ItemType{"string", "number", "boolean", "date", "object", "array", "pdf", "string"},
		slice.Map(items, func(i receipt.Item) receipt.ItemType { return i.Type }))
	require.Equal(t, "floor", items[4].Fields[0].Fields[0].Label)
	require.Equal(t, []bool{false, true}, []bool{items[0].Hidden, items[7].Hidden})

	require.Equal(t, string(e.Credential), s.api.Get(document.GetEndpoint).Expect(200).Body)
	require.Equal(t, string(call.body), s.api.Get(document.GetEndpoint+"/event").Expect(200).Body)
	s.server.API(s.Issuer("ines", s.Type("forklift"))).Get(document.GetEndpoint).Expect(403)
}

func TestDecisionsVerifyInIndependentLibrariesAndFollowTheGrant(t *testing.T) {
	t.Parallel()
	wallet.Require(t)
	s := start(t)
	o, _ := s.collect(s.kind("first_aid", format.JWTVC))
	event := s.event(o)
	require.Equal(t, wallet.Valid, apptest.Must(wallet.VerifyDecision(t, event))(t).Status)
	_, err := wallet.VerifyDecision(t, bytes.Replace(event, []byte("97.25"), []byte("99.25"), 1))
	require.ErrorContains(t, err, "the issuer's proof fails")
	require.ErrorContains(t, err, "the person's proof fails")
	s.Revoke(o.GrantID)
	require.Equal(t, wallet.Revoked, apptest.Must(wallet.VerifyDecision(t, event))(t).Status)

	declined := s.Offer(s.Type("forklift"), "", nil)
	require.NoError(t, s.decline(declined))
	rejection := apptest.Must(wallet.VerifyDecision(t, s.event(declined)))(t)
	require.Equal(t, []string{"reject", wallet.Revoked}, []string{rejection.Action, rejection.Status})
}

func TestADecisionCommitsWithItsDeliveryOrNotAtAll(t *testing.T) {
	t.Parallel()
	s := start(t)
	s.receiver(webhook.Standard, webhook.Credential)
	o := s.Offer(s.Type("first_aid"), "ada@example.org", nil)
	s.RequireAtomic(func() error { return s.decline(o) }, "decisions", "webhook_deliveries", "river_job")
}

func TestSigningAtTheMomentOfRevocationGivesOneRevokedEvent(t *testing.T) {
	t.Parallel()
	s := start(t)
	o, _ := s.collect(s.kind("first_aid", format.SDJWT))
	events := make([][]byte, 5)
	for _, err := range apptest.Race(len(events)+1, func(i int) (err error) {
		if i == len(events) {
			_, err = s.Grants.Revoke(s.Ctx, s.Admin, o.GrantID, "")
		} else {
			events[i], err = s.Receipts.Event(s.Ctx, s.Admin, receipt.ID(o.ID))
		}
		return err
	}) {
		require.NoError(t, err)
	}
	for _, event := range events {
		require.Equal(t, s.event(o), event)
	}
	require.Equal(t, 2, s.Count("status_entries"), "the wallet's copy, and the decision")
	require.Zero(t, s.Count("status_entries WHERE NOT revoked"))
}

func TestEachAnswerOnTheInvitePageIsSentOnce(t *testing.T) {
	t.Parallel()
	s := start(t)
	hook, kind := s.receiver(webhook.Standard, webhook.Credential), s.kind("first_aid", format.SDJWT)
	answer := func(name, verb string) secret.Token {
		holder := s.Person(name)
		s.Grant(holder, kind, sampleClaims)
		require.NotContains(t, s.LastMail(holder.Email).Text, "Private remark")
		token := s.LastToken(holder.Email)
		s.server.Stranger().Form("/invite/"+verb, webtest.Values("t", string(token))).Expect(303)
		s.RunJobs()
		return token
	}
	scan := s.ScanInvitation(answer("ada", "accept"))
	access := apptest.Must(scan.Exchange(""))(t)
	require.NoError(t, s.Issuance.Notify(s.Ctx, scan.Issuer, access, apptest.Must(scan.CollectWith(access))(t).ID, issuance.Deleted, ""))
	answer("ben", "decline")
	require.Equal(t, 2, s.Count("grants WHERE status = 'active'"), "declining the copy leaves the grant")

	require.Len(t, hook.got(), 2)
	for n, want := range []string{"ada@example.org accept", "ben@example.org reject"} {
		e := decode[receipt.Event](t, hook.got()[n].body)
		require.Equal(t, want, e.User.Contact+" "+string(e.Action))
		document := decode[struct {
			Context               []string `json:"@context"`
			Issuer                string
			ValidFrom, ValidUntil time.Time
			CredentialSubject     struct{ ID string }
			Proof                 []struct{ VerificationMethod, ActionType, CreatedAt string }
		}](t, e.Credential)
		require.Equal(t, "https://www.w3.org/ns/credentials/v2", document.Context[0])
		s.server.Stranger().Get(document.Context[1]).Expect(200)
		require.Equal(t, []string{e.IssuerDID, e.User.DID}, []string{document.Issuer, document.CredentialSubject.ID})
		require.WithinDuration(t, document.ValidFrom.AddDate(0, 0, 365), document.ValidUntil, 24*time.Hour)
		for i, signer := range []string{e.IssuerDID, e.User.DID} {
			require.Contains(t, document.Proof[i].VerificationMethod, signer+"#")
			require.Equal(t, []string{string(e.Action), e.DecisionDate}, []string{document.Proof[i].ActionType, document.Proof[i].CreatedAt})
		}
	}
}
