package offers_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/filter"
)

func BenchmarkCreateTenThousandOffers(b *testing.B) {
	f := setUp(b)
	items := make([]object, offer.MaxAtOnce)
	for i := range items {
		items[i] = object{"email": fmt.Sprintf("person%d@example.org", i), "claims": object{"full_name": fmt.Sprintf("Person %d Sample", i), "level": 2}}
	}
	body := apptest.Must(json.Marshal(f.body(items...)))(b)
	for b.Loop() { // with a bare client, since checking the answer against its schema would be timed too
		request := apptest.Must(http.NewRequest(http.MethodPost, f.server.URL+base, bytes.NewReader(body)))(b)
		request.Header = f.api.Header
		answer := apptest.Must(http.DefaultClient.Do(request))(b)
		apptest.Must(io.Copy(io.Discard, answer.Body))(b)
		answer.Body.Close()
		require.Equal(b, http.StatusOK, answer.StatusCode)
	}
}

// Half of the offers are claimed. Making a million takes minutes.
func BenchmarkList(b *testing.B) {
	b.Run("100k", func(b *testing.B) { benchmarkList(b, 100_000) })
	b.Run("1M", func(b *testing.B) { benchmarkList(b, 1_000_000) })
}

func benchmarkList(b *testing.B, size int) {
	f := setUp(b)
	apptest.Must(f.DB.ExecContext(f.Ctx, `
		INSERT INTO offers (id, org_id, type_id, profile_id, for_grant, email, recipient_name, claims, credential_names, credential_types, tx_code_failures,
			status, issuer_did, subject_did, claimed_at, revocation_reason, email_sent, revocation_email_sent, search, created_by, created_at, updated_at)
		SELECT lpad(to_hex(n), 32, '0')::uuid, ?0, ?1, ?2, false, 'person' || n || '@example.org', '', '{"level": 2}', '{First aid}',
			'{VerifiableCredential,FirstAidCredential}', 0, CASE WHEN claimed THEN 'claimed' ELSE 'ready_to_claim' END,
			CASE WHEN claimed THEN 'did:web:laurel.example.org:o:north' END, CASE WHEN claimed THEN 'did:key:z' || md5(n::text) END,
			CASE WHEN claimed THEN at END, '', false, false, ('aid example first org person' || n)::tsvector, ?3, at, at
		FROM generate_series(1, ?4) n, LATERAL (SELECT n % 2 = 0 AS claimed, timestamptz '2026-01-01' + n * interval '10 seconds' AS at) made`,
		f.Org.Org.ID, f.aid.ID, f.profile, f.Admin.Person, size))(b)
	apptest.Must(f.DB.ExecContext(f.Ctx, "VACUUM ANALYZE offers"))(b)
	for _, query := range []string{
		"page=1", "page=2500", "sortBy=updatedAt:ASC", "filter.email=person50000@example.org", "filter.email=$ilike:n50000@", "filter.search=person50000",
		"filter.search=example", "filter.status=claimed", "filter.status=revoked", "filter.credentialId=first_aid", "filter.credentialNames=$contains:Gold",
		"filter.credentialTypes=$contains:FirstAidCredential", "filter.subject=$contains:did:key:zc81e728d", "filter.subject=$contains:c81e728d",
		"filter.issuer=$contains:north", "filter.issuedAt=$gt:2026-01-10", "filter.createdAt=$gt:2026-01-10", "filter.createdBy=" + string(f.Admin.Person),
	} {
		q := apptest.Must(filter.Parse(apptest.Must(url.ParseQuery(query))(b)))(b)
		b.Run(query[:min(len(query), 40)], func(b *testing.B) {
			for b.Loop() {
				apptest.Must(f.Offers.List(f.Ctx, f.Admin, q))(b)
			}
		})
	}
}
