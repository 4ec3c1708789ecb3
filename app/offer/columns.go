package offer

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/filter"
	"github.com/laurel-portal/laurel/app/platform/id"
)

// columns are what the list of offers can be filtered and sorted by. It looks up what the query's filters need.
func (s *Service) columns(ctx context.Context, org account.Org, q filter.Query) (columns filter.Columns, err error) {
	columns = filter.Record("offer")
	columns["email"] = filter.Of(filter.Lower, "lower(offer.email)").OrNull()
	columns["credentialNames"] = filter.Of(filter.Array, "offer.credential_names")
	columns["credentialTypes"] = filter.Of(filter.Array, "offer.credential_types")
	columns["correlationId"] = filter.Of(filter.Text, "?::text", org.Slug)
	columns["subject"] = filter.Of(filter.DID, "offer.subject_did").OrNull()
	columns["issuer"] = filter.Of(filter.DID, "offer.issuer_did").OrNull()
	columns["issuedAt"] = filter.Of(filter.Time, "offer.claimed_at").OrNull()
	columns["revokedAt"] = filter.Of(filter.Time, "offer.revoked_at").OrNull()
	columns["expirationDate"] = filter.Of(filter.Time, "offer.expires_at").OrNull()
	columns["credentialOfferCollection.id"] = filter.Of(filter.UUID, "offer.collection_id").OrNull()
	columns["organisationProfileId"] = filter.Of(filter.UUID, "offer.profile_id")
	columns["internalId"] = filter.Of(filter.Text, "offer.internal_id").OrNull()
	columns["status"] = statusColumn(s.Now())
	columns["credentialId"] = filter.Of(filter.Text, "(SELECT value FROM credential_types WHERE id = offer.type_id)")
	columns["search"], err = s.searchColumn(ctx, org.ID, q.Words("search"))
	return columns, err
}

// lapse is from when an offer reads as expired. It is the expression of the index offers_by_lapse.
const lapse = "(CASE WHEN offer.status = 'expired' THEN '-infinity' WHEN offer.status IN ('ready_to_claim', 'claimed') THEN offer.expires_at END)"

// statusColumn compares a term with each status in turn. Those comparisons are constant,
// so the planner is left with conditions that have indexes.
func statusColumn(now time.Time) filter.Column {
	column := filter.Of(filter.Text, "(CASE WHEN "+lapse+" <= ? THEN 'expired' ELSE offer.status END)", now)
	column.Match = func(compare func(filter.SQL) filter.SQL) filter.SQL {
		is := func(status Status) filter.SQL { return compare(bun.SafeQuery("?::text", status)) }
		either := bun.SafeQuery("(?) AND "+lapse+" <= ?", is(Expired), now)
		for _, status := range []Status{Ready, Claimed} {
			either = bun.SafeQuery("? OR (?) AND offer.status = ? AND (offer.expires_at > ?) IS NOT FALSE", either, is(status), status, now)
		}
		for _, status := range []Status{Declined, Revoked} {
			either = bun.SafeQuery("? OR (?) AND offer.status = ?", either, is(status), status)
		}
		return either
	}
	return column
}

// wordSample is how many of the newest offers tell how common a word is.
const wordSample = 100

// searchColumn learns which of several words are common, as the parts of an email address after its @ are.
func (s *Service) searchColumn(ctx context.Context, org id.Org, words []string) (filter.Column, error) {
	column := filter.Of(filter.Words, "offer.search")
	if len(words) < 2 {
		return column, nil
	}
	var counts []int
	err := s.DB.QueryRowContext(ctx, `
		WITH newest AS MATERIALIZED (SELECT search FROM offers WHERE org_id = ? ORDER BY created_at DESC LIMIT ?)
		SELECT ARRAY(SELECT (SELECT count(*) FROM newest WHERE search @@ word) FROM unnest(?::tsquery[]) word)`,
		org, wordSample, "{"+strings.Join(words, ":*,")+":*}").Scan(pgdialect.Array(&counts))
	if err != nil {
		return column, fmt.Errorf("sample the search words: %w", err)
	}
	column.Commonness = map[string]int{}
	for i, n := range counts {
		column.Commonness[words[i]] = n
	}
	return column, nil
}

// typesMatching turns the filter credentialId into ids, of which the planner knows how common each is.
func (s *Service) typesMatching(ctx context.Context, org id.Org, terms []string) (types []id.Type, err error) {
	query := s.DB.NewSelect().Table("credential_types").Column("id").Where("org_id = ?", org)
	columns := filter.Columns{"credentialId": filter.Of(filter.Text, "value")}
	filters := filter.Query{Filters: map[string][]string{"credentialId": terms}}
	if err := columns.Where(query, filters); err != nil {
		return nil, err
	}
	err = query.Scan(ctx, &types)
	if err != nil {
		return types, fmt.Errorf("find the matching types: %w", err)
	}
	return types, nil
}
