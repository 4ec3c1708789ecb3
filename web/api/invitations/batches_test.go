package invitations_test

import (
	"encoding/base64"
	"encoding/json"
	"os"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/web/webtest"
)

const batches = api + "/invitations/batches"

// runArgs are for a file of the desk's type, changed by names and values in turn.
func runArgs(file string, pairs ...any) webtest.Object {
	args := webtest.Object{"emailSubject": "Spring course", "credentialConfigurationId": "first_aid", "csvBase64": base64.StdEncoding.EncodeToString([]byte(file))}
	for n := 0; n < len(pairs); n += 2 {
		args[pairs[n].(string)] = pairs[n+1]
	}
	return args
}

func (d desk) run(file string, pairs ...any) *webtest.Response {
	return d.staff.Post("/api/v1/batch-invite/run", runArgs(file, pairs...))
}

func (d desk) claimsMailedTo(email string) string {
	o := apptest.Must(d.Invitations.Look(d.Ctx, d.LastToken(email)))(d.T).Offer
	return string(apptest.Must(json.Marshal(o.Claims))(d.T))
}

func requireAt(t *testing.T, r *webtest.Response, pairs ...string) {
	t.Helper()
	for n := 0; n < len(pairs); n += 2 {
		require.Equal(t, pairs[n+1], r.Expect(200).At(pairs[n]), "%s of %s", pairs[n], r)
	}
}

func TestRunRejectsBadRowsSinglyAndMailsTheRest(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.Grant(d.Person("holder"), d.kind, nil)
	r := d.run("E-Mail,GRADE\nAda L <ada@example.org>,007\nnobody,B\nADA@example.org,C\nholder@example.org,D\nbo@example.org,E,extra\n", "invitationTtlIso8601", "PT2H")
	requireAt(t, r, "totalRowCount", "5", "emittedCount", "1", "rejectedAtMint", "4", "skipped", "1", "rejectedRecipients.0.sourceItemId", "3",
		"rejectedRecipients.0.errorCode", "INVALID_RECIPIENT", "rejectedRecipients.1.errorCode", "DUPLICATE",
		"rejectedRecipients.2.errorCode", "ALREADY_HOLDS", "rejectedRecipients.3.errorCode", "INVALID_ROW")
	one := batches + "/" + r.At("invitationBatchId")
	requireAt(t, d.staff.Get(one), "state", "RUNNING", "delivered", "0", "completedAt", "null")
	requireAt(t, d.staff.Get(batches+"?state=RUNNING"), "data.0.id", r.At("batchId"))
	require.Equal(t, "Spring course", d.LastMail("ada@example.org").Subject)
	require.JSONEq(t, `{"grade": "007"}`, d.claimsMailedTo("ada@example.org"))
	requireAt(t, d.staff.Get(one), "state", "PARTIAL", "minted", "1", "delivered", "1", "failed", "3", "source.type", "tabular.batch")
	requireAt(t, d.staff.Get(api+"/invitations?batchId="+r.At("batchId")), "data.0.scope", "tabular.batch_row", "data.0.recipientRef.primary.displayName", "Ada L")
	requireAt(t, d.staff.Get(batches+"?state=PARTIAL&createdBy="+string(d.Admin.Person)), "pagination.total", "1")
	requireAt(t, d.staff.Get(batches+"?state=FAILED"), "data", "[]")
	requireAt(t, d.staff.Get(batches+"?since=2999-01-01T00:00:00Z"), "data", "[]")
	d.staff.Get(batches + "?state=DRAFT").Expect(400)
	d.Time.Set(d.Now().Add(3 * time.Hour))
	requireAt(t, d.staff.Get(api+"/invitations?batchId="+r.At("batchId")), "data.0.status", "EXPIRED")
	require.NotContains(t, d.Logs(), "ada@example.org")
}

func TestTransformsAreAppliedAndCanBeSaved(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.Type("course", apptest.WithClaims(grant.Definitions{
		{Name: "whole"}, {Name: "loud"}, {Name: "quiet"}, {Name: "last"}, {Name: "shown"}, {Name: "passed", Type: grant.Date},
		{Name: "level", Type: grant.Number}, {Name: "skills", Type: grant.Array}, {Name: "place", Type: grant.Object},
	}...))
	columns := json.RawMessage(`[
		{"sourceColumn": "", "targetClaim": ["whole"], "transform": {"type": "concat", "sources": ["first", "town"], "separator": " of "}},
		{"sourceColumn": "first", "targetClaim": ["loud"], "transform": {"type": "upper-case"}},
		{"sourceColumn": "first", "targetClaim": ["quiet"], "transform": {"type": "lower-case"}},
		{"sourceColumn": "skills", "targetClaim": ["last"], "transform": {"type": "split", "separator": "/", "index": 1}},
		{"sourceColumn": "skills", "targetClaim": ["skills"], "transform": {"type": "split", "separator": "/"}},
		{"sourceColumn": "day", "targetClaim": ["passed"], "transform": {"type": "date-format", "sourceFormat": "dd/MM/yyyy", "targetFormat": "yyyy-MM-dd"}},
		{"sourceColumn": "day", "targetClaim": ["shown"], "transform": {"type": "date-format", "sourceFormat": "MM/dd/yyyy", "targetFormat": "d MMMM yyyy"}},
		{"sourceColumn": "", "targetClaim": ["level"], "transform": {"type": "constant", "value": "2.5"}},
		{"sourceColumn": "town", "targetClaim": ["place", "town"], "transform": {"type": "trim"}, "required": true}]`)
	const head, want = "email,first,town,skills,day\n", `{"whole": "Zoë of Köln", "loud": "ZOË", "quiet": "zoë", "last": "burns", "skills": ["cpr", "burns"],
		"passed": "2024-02-01", "shown": "2 January 2024", "level": 2.5, "place": {"town": "Köln"}}`
	r := d.run(head+"a@example.org,Zoë, Köln ,cpr / burns,01/02/2024\nc@example.org,Cy,,cpr,01/02/2024\n", "credentialConfigurationId", "course", "inlineColumns", columns, "saveMappingAs", "Register")
	requireAt(t, r, "emittedCount", "1", "rejectedRecipients.0.reason", "town: This cell must not be empty.")
	require.JSONEq(t, want, d.claimsMailedTo("a@example.org"))
	for _, ref := range []string{r.At("savedMappingTemplateId"), "register"} {
		d.run(head+"b@example.org,Zoë,Köln,cpr/burns,1/2/2024\n", "credentialConfigurationId", "course", "mappingTemplateRef", ref).Expect(200)
		require.JSONEq(t, want, d.claimsMailedTo("b@example.org"))
	}
	list := d.run(head + "d@example.org,Zoë,Köln,cpr/burns,1/2/2024\n").At("sourceId")
	d.RunJobs()
	requireAt(t, d.staff.Post(batches, webtest.Object{"ttlSeconds": 60, "channelPreferences": via("email"), "source": webtest.Object{
		"type": "tabular.batch", "sourceId": list, "credentialConfigurationId": "course", "mappingTemplateRef": "register", "originRef": webtest.Object{"kind": "crm", "id": "4"},
	}}), "result.accepted", "1")
	require.JSONEq(t, want, d.claimsMailedTo("d@example.org"))
	requireAt(t, d.staff.Get(api+"/invitations"), "data.0.originRef.id", "4")
}

func TestRefusedRunStoresNothing(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.Type("dated", apptest.WithClaims(grant.Definition{Name: "day", Type: grant.Date, Required: true}))
	const file = "email,day\na@example.org,01/02/2024\n"
	for _, change := range [][]any{
		{"emailSubject", ""}, {"mode", "other"}, {"csvBase64", "%%%"}, {"csvBase64", nil}, {"invitationTtlIso8601", "14 days"}, {"recipientColumn", "post"},
		{"credentialConfigurationId", "none"}, {"credentialConfigurationId", "dated"}, {"credentialFormat", "ldp_vc"}, {"requireIdentityCheck", "face"},
		{"requireIdentityCheck", "oidc"}, // without a provider
		{"landingUrlTemplate", "https://example.org"}, {"businessKeyColumns", []string{"staff"}},
		{"inlineColumns", json.RawMessage(`[{"sourceColumn": "day", "targetClaim": ["unknown"]}]`)},
		{"inlineColumns", json.RawMessage(`[{"sourceColumn": "day", "targetClaim": ["grade"], "transform": {"type": "reverse"}}]`)},
	} {
		require.Equal(t, 400, d.run(file, change...).Status, "%s", change)
	}
	d.server.API(d.Issuer("other")).Post("/api/v1/batch-invite/run", runArgs(file)).Expect(403)
	require.Zero(t, d.Count("recipient_lists")+d.Count("batches"))
	d.run(file, "credentialConfigurationId", "dated", "dateOrder", "month-first").Expect(200)
	require.JSONEq(t, `{"day": "2024-01-02"}`, d.claimsMailedTo("a@example.org"))
}

func TestRunAsksForPresentationsAndIdentityChecks(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	redeem := func(email string) *webtest.Response {
		return d.stranger.Post(api+"/redeem", webtest.Object{"token": d.LastToken(email), "redemptionBaseUrl": d.server.URL}).Expect(200)
	}
	d.run("email\na@example.org\n", "mode", "verification").Expect(200)
	require.Contains(t, redeem("a@example.org").At("credentialOfferUrl"), "openid4vp://")
	d.run("email\nb@example.org\n", "requireIdentityCheck", "email_code").Expect(200)
	requireAt(t, redeem("b@example.org"), "type", "IDV_REDIRECT")
	own := d.server.API(d.Issuer("ines", d.kind)).Post("/api/v1/batch-invite/run", runArgs("email\nines@example.org\n"))
	requireAt(t, own, "rejectedRecipients.0.errorCode", "FORBIDDEN")
	requireAt(t, d.staff.Get(batches+"/"+own.At("batchId")), "state", "FAILED")
}

func TestRerunsSkipWhatIsMinted(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	r := d.run("email\na@example.org\nb@example.org\n", "saveAsAttributeSource", webtest.Object{"name": "Crew"})
	d.RunJobs()
	d.staff.Post(api+"/invitations/"+d.staff.Get(api+"/invitations").At("data.0.id")+"/actions/cancel", nil).Expect(200)
	tabular := webtest.Object{"ttlSeconds": 60, "source": webtest.Object{"type": "tabular.batch", "sourceId": r.At("savedAttributeSourceId"), "batchId": r.At("batchId")}}
	requireAt(t, d.staff.Post(batches, tabular), "result.accepted", "1", "result.skipped", "1")
	requireAt(t, d.run("", "tabularSourceId", r.At("sourceId")), "emittedCount", "0", "skipped", "2")

	direct := webtest.Object{"ttlSeconds": 60, "channelPreferences": via("email"), "source": webtest.Object{"type": "direct", "recipients": []webtest.Object{
		mintArgs("sourceItemId", "1", "recipient", to("c@example.org")), mintArgs("sourceItemId", "2", "recipient", to("broken")),
		mintArgs("sourceItemId", "3", "recipient", to("d@example.org"), "targetId", "none"),
	}}}
	requireAt(t, d.staff.Post(batches, direct), "result.total", "3", "result.accepted", "1",
		"result.rejectedRecipients.0.errorCode", "INVALID_RECIPIENT", "result.rejectedRecipients.1.errorCode", "NOT_FOUND")
	requireAt(t, d.staff.Post(batches, direct), "result.accepted", "0", "result.skipped", "1")
	require.Len(t, d.Inbox("c@example.org"), 1)
}

func TestRunReadsItsOptionalFields(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	r := d.run("7,a@example.org,A\n7,b@example.org,B\n8,c@example.org,C\n", "csvHeaders", []string{"staff", "post", "grade"}, "recipientColumn", "post",
		"businessKeyColumns", []string{"staff"}, "batchName", "Spring", "credentialFormat", "dc+sd-jwt", "originRef", webtest.Object{"kind": "course", "id": "9"},
		"landingUrlTemplate", "https://wallet.example.org/i?t={token}", "nonce", "n", "hookAllowList", []string{"h"})
	requireAt(t, r, "totalRowCount", "3", "emittedCount", "2", "rejectedRecipients.0.errorCode", "DUPLICATE", "savedMappingTemplateId", "null")
	require.Contains(t, d.LastLink("c@example.org"), "https://wallet.example.org/i?t=")
	require.JSONEq(t, `{"grade": "C"}`, d.claimsMailedTo("c@example.org"))
	requireAt(t, d.staff.Get(batches+"/"+r.At("batchId")), "name", "Spring", "tenantId", string(d.Org.Org.ID), "total", "3", "delivered", "2", "source.recipientColumn", "post")
	one := d.staff.Get(api + "/invitations/" + d.staff.Get(api+"/invitations").At("data.0.id"))
	requireAt(t, one, "batchId", r.At("batchId"), "originRef", `{"id":"9","kind":"course"}`, "context", `{"hookAllowList":["h"],"nonce":"n"}`)
	require.Equal(t, 14*24*time.Hour, lifeOf(t, one, ""))
}

func TestBatchSourcesCarryTheirTermsAndBatchesListNewestFirst(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.Type("welding", apptest.WithClaims(grant.Definition{Name: "level"}))
	create := func(source webtest.Object) *webtest.Response {
		return d.staff.Post(batches, webtest.Object{"ttlSeconds": 60, "channelPreferences": via("email"), "source": source})
	}
	newest := func() *webtest.Response {
		return d.staff.Get(api + "/invitations/" + d.staff.Get(api+"/invitations").At("data.0.id"))
	}
	run := d.run("email,post,rank\na@example.org,home@example.org,2\n")
	for status, source := range map[int]webtest.Object{400: {"type": "other"}, 404: {"type": "tabular.batch", "sourceId": "none"}} {
		create(source).Expect(status)
	}

	tabular := create(webtest.Object{
		"type": "tabular.batch", "sourceId": run.At("sourceId"), "batchId": run.At("batchId"), "action": "credential.issuance", "scope": "crm.row",
		"credentialConfigurationId": "welding", "recipientColumn": "post", "channelPreferences": via("webhook", "email"),
		"inlineColumns": json.RawMessage(`[{"sourceColumn": "rank", "targetClaim": ["level"], "transform": {"type": "identity"}}]`),
		"sharedContext": webtest.Object{"term": "spring", "dcqlQuery": nil},
	})
	require.JSONEq(t, `{"level": "2"}`, d.claimsMailedTo("home@example.org"))
	requireAt(t, newest(), "scope", "crm.row", "context.term", "spring", "channelPreferences.0.channel", "webhook")
	require.Equal(t, time.Minute, lifeOf(t, newest(), ""))

	direct := create(webtest.Object{"type": "direct", "recipients": []webtest.Object{
		mintArgs("sourceItemId", "1", "recipient", to("b@example.org"), "usagePolicy", "MULTI_USE", "maxRedemptions", 3, "channelPreferences", via("out-of-band"),
			"context", webtest.Object{"term": "autumn"}, "metadata", webtest.Object{"row": 1}, "originRef", webtest.Object{"kind": "crm", "id": "4"}),
		mintArgs("sourceItemId", "2", "recipient", to("c@example.org"), "context", webtest.Object{"requireIdentityCheck": "oidc"}),
	}})
	requireAt(t, direct, "result.accepted", "1", "result.rejectedAtMint", "1")
	require.Contains(t, direct.At("result.rejectedRecipients.0.reason"), "needs a provider")
	requireAt(t, newest(), "usagePolicy", "MULTI_USE", "maxRedemptions", "3", "deliveryState", "PENDING", "context", `{"metadata":{"row":1},"term":"autumn"}`, "originRef.id", "4")

	requireAt(t, d.staff.Get(batches+"?limit=2"), "data.0.id", direct.At("result.batchId"), "data.1.id", tabular.At("result.batchId"), "pagination.hasMore", "true")
	requireAt(t, d.staff.Get(batches+"?size=2&page=1"), "data.0.id", run.At("batchId"), "data.0.state", "COMPLETED", "pagination.hasMore", "false")
	requireAt(t, d.staff.Get(batches+"/"+direct.At("result.batchId")), "source.type", "direct")
	requireAt(t, d.staff.Get(batches+"?createdBy=none"), "data", "[]")
	d.staff.Get(batches + "/none").Expect(404)

	create(webtest.Object{"type": "tabular.batch", "sourceId": run.At("sourceId"), "action": "idv.verification"}).Expect(200)
	requireAt(t, d.redeem(string(d.LastToken("a@example.org"))), "type", "IDV_REDIRECT")
}

func TestRunReportsHiddenRowsAndTheListThatItRead(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	sample := func(name string) string {
		return string(apptest.Must(os.ReadFile("../../../app/batch/testdata/" + name))(t))
	}
	filtered, report := sample("failed-row-filtered-out.xlsx"), sample("zoom-webinar-attendee-report.csv")
	requireAt(t, d.run(filtered), "emittedCount", "2", "hiddenRows", "[3]")
	requireAt(t, d.run(filtered, "skipHiddenRows", true), "emittedCount", "1", "hiddenRows", "[3]", "skipped", "1", "rejectedRecipients.0.errorCode", "HIDDEN_ROW")
	require.Contains(t, d.run(report).Expect(200).At("warnings.0.message"), "Attendee Details")
	requireAt(t, d.run(report, "headerRow", 6), "emittedCount", "1")
	requireAt(t, d.run(sample("people-without-email.csv"), "channelPreferences", []webtest.Object{{"channel": "out-of-band"}}), "emittedCount", "2")
	require.Contains(t, d.run("").Expect(400).At("message"), "The file is empty")
}
