package invitations_test

import (
	"encoding/base64"
	"encoding/json"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/format/dcql"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/web/e2e/wallet"
	"github.com/laurel-portal/laurel/web/webtest"
)

// asking is a DCQL query for a type's claims.
func (d desk) asking(t grant.Type, claims ...string) dcql.Query {
	return dcql.New(t.Format, t.VCT(d.Site, d.Org.Org), claims)
}

// asked is the query that a wallet finds behind a redeemed invitation.
func (d desk) asked(redeemed *webtest.Response) dcql.Query {
	request := d.stranger.Get(queryOf(d.T, redeemed.At("credentialOfferUrl")).Get("request_uri")).Expect(200).Body
	var payload struct {
		Query dcql.Query `json:"dcql_query"`
	}
	require.NoError(d.T, json.Unmarshal(apptest.Must(base64.RawURLEncoding.DecodeString(strings.Split(request, ".")[1]))(d.T), &payload))
	return payload.Query
}

func TestEachWayOfAskingForAPresentationReachesTheWallet(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	query, offered := d.asking(d.kind, "grade"), d.Offer(d.kind, "ada@example.org", nil)
	ask := func(pairs ...any) string { return d.mint(append(pairs, "action", "credential.verification")...).token }
	run := d.run("email\nbo@example.org\n", "mode", "verification", "credentialConfigurationId", nil, "dcqlQuery", query).Expect(200)
	for way, token := range map[string]string{
		"a type":   ask("context", webtest.Object{"claims": []string{"grade"}}),
		"an offer": ask("scope", "credential.offer", "targetId", offered.ID, "context", webtest.Object{"claims": []string{"grade"}}),
		"a query":  ask("scope", "crm", "context", webtest.Object{"dcqlQuery": query}),
		"a run":    string(d.LastToken("bo@example.org")),
	} {
		redeemed := d.redeem(token)
		requireAt(t, redeemed, "type", "RENDER_QR", "credentialType", "first_aid")
		require.Equal(t, query, d.asked(redeemed), way)
	}
	requireAt(t, d.staff.Get(batches+"/"+run.At("batchId")), "source.credentialConfigurationId", "first_aid")
	require.Zero(t, d.Count("wallet_attempts"), "the offer only names the type")
}

func TestAQueryDecidesWhoMayAskAndMustBeAnswerable(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	issuer := d.server.API(d.Issuer("ines", d.kind))
	other, both := d.asking(d.Type("welding")), d.asking(d.kind)
	other.Credentials[0].ID = "second"
	both.Credentials = append(both.Credentials, other.Credentials...)
	for _, try := range []struct {
		query  any
		status int
	}{
		{webtest.Object{"credentials": []string{}}, 400}, {dcql.New(d.kind.Format, "https://elsewhere.example.org/type", nil), 400},
		{other, 403}, {both, 403}, {d.asking(d.kind), 200},
	} {
		issuer.Post(api+"/invitations", mintArgs("action", "credential.verification", "scope", "crm", "context", webtest.Object{"dcqlQuery": try.query})).Expect(try.status)
		issuer.Post("/api/v1/batch-invite/run", runArgs("email\nbo@example.org\n", "mode", "verification", "dcqlQuery", try.query)).Expect(try.status)
	}
	require.Equal(t, 2, d.Count("invitations"))
	require.Equal(t, both, d.asked(d.redeem(d.mint("action", "credential.verification", "scope", "crm", "context", webtest.Object{"dcqlQuery": both}).token)))
}

func TestAnsweringAQueryUsesTheInvitationHoweverOftenItWasOpened(t *testing.T) {
	t.Parallel()
	wallet.Require(t)
	d := newDesk(t)
	saved := apptest.Must(wallet.Claim(t, d.redeem(d.mail("ada@example.org", "").token).At("credentialOfferUrl"), wallet.Options{}))(t)
	l := d.mint("action", "credential.verification", "scope", "crm", "context", webtest.Object{"dcqlQuery": d.asking(d.kind, "grade")})
	d.stranger.Get(l.page()).Expect(200)
	redeemed := d.redeem(l.token)
	require.Equal(t, []string{"invitation-created", "invitation-opened", "presentation-requested"}, d.events(l))

	require.Equal(t, 200, apptest.Must(wallet.Present(t, redeemed.At("credentialOfferUrl"), saved, wallet.Honest))(t).Status)
	requireAt(t, d.staff.Get(l.path()), "status", "CLAIMED", "outcomeRef.type", "presentation", "outcomeRef.id", redeemed.At("correlationId"))
	require.Equal(t, 1, d.Count("presented_credentials WHERE claims->>'grade' = 'Distinction'"))
	require.Contains(t, d.redeem(l.token).At("publicMessage"), "has been checked")
}

func TestAListCanBeRunAgainAsMultiUseRequestsToPresent(t *testing.T) {
	t.Parallel()
	wallet.Require(t)
	d := newDesk(t)
	run := d.run("email\nada@example.org\n")
	saved := apptest.Must(wallet.Claim(t, d.redeem(string(d.LastToken("ada@example.org"))).At("credentialOfferUrl"), wallet.Options{}))(t)
	requireAt(t, d.staff.Post(batches, webtest.Object{"ttlSeconds": 600, "channelPreferences": via("email"), "source": webtest.Object{
		"type": "tabular.batch", "sourceId": run.At("sourceId"), "batchId": run.At("batchId"), "action": "credential.verification",
		"usagePolicy": "MULTI_USE", "maxRedemptions": 2, "sharedContext": webtest.Object{"dcqlQuery": d.asking(d.kind)},
	}}), "result.accepted", "1")
	token := string(d.LastToken("ada@example.org"))
	for _, status := range []string{"IN_PROGRESS", "EXHAUSTED"} {
		require.Equal(t, 200, apptest.Must(wallet.Present(t, d.redeem(token).At("credentialOfferUrl"), saved, wallet.Honest))(t).Status)
		requireAt(t, d.staff.Get(api+"/invitations?action=credential.verification"), "data.0.status", status)
	}
}
