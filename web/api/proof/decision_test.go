package proof_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/grant/granttest"
	"github.com/laurel-portal/laurel/app/issuance"
	"github.com/laurel-portal/laurel/app/platform/job/jobtest"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/receipt"
	"github.com/laurel-portal/laurel/app/webhook"
	"github.com/laurel-portal/laurel/web/webtest"
)

func TestAnAcceptanceIsSignedAfterTheWalletHasGoneAndKept(t *testing.T) {
	t.Parallel()
	s := start(t)
	hook, kind := s.receiver(webhook.Standard, webhook.Credential), s.Type("first_aid", granttest.Sample(format.SDJWT))
	ada := s.Person("ada")
	o := s.Offer(kind, ada.Email, granttest.Claims)
	apptest.Must(s.DB.ExecContext(s.Ctx, "UPDATE offers SET internal_id = 'order-1'; UPDATE people SET external_id = 'E-1' WHERE id = ?", ada.Person))(t)
	s.Scan(s.OfferURI(o.ID)).Collect()
	s.Scan(s.OfferURI(o.ID)).Collect()
	require.Equal(t, 1, s.Count("decisions WHERE signed_event IS NULL"))

	jobtest.Run(t, apptest.Must(app.New(s.Ctx, s.Config))(t).Jobs) // another process
	require.Len(t, hook.Calls(), 1)
	call := hook.Calls()[0]
	require.NoError(t, call.Verify(hook.Keys.Secret))
	e := decode[receipt.Event](t, call.Body)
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
	require.Equal(t, string(call.Body), s.api.Get(document.GetEndpoint+"/event").Expect(200).Body)
	s.server.API(s.Issuer("ines", s.Type("forklift"))).Get(document.GetEndpoint).Expect(403)
}

func TestEachAnswerOnTheInvitePageIsSentOnce(t *testing.T) {
	t.Parallel()
	s := start(t)
	hook, kind := s.receiver(webhook.Standard, webhook.Credential), s.Type("first_aid", granttest.Sample(format.SDJWT))
	answer := func(name, verb string) secret.Token {
		holder := s.Person(name)
		s.Grant(holder, kind, granttest.Claims)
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

	require.Len(t, hook.Calls(), 2)
	for n, want := range []string{"ada@example.org accept", "ben@example.org reject"} {
		e := decode[receipt.Event](t, hook.Calls()[n].Body)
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
