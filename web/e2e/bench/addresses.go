package main

import (
	"strings"
	"time"
)

// list is one of the lists, with each of its filters in turn.
type list struct {
	name, path string
	queries    string // separated by spaces; a lone ? is no filter
}

// Rows that seed.sql makes.
const (
	someCollection = "00000000-0000-0002-0000-000000000003"
	someOffer      = "00000000-0000-0006-0000-000000000100"
	statusList     = "/o/" + slug + "/status/00000000-0000-0009-0000-000000000001"
)

var lastMonth = time.Now().AddDate(0, -1, 0).UTC().Format(time.DateOnly)

var pageLists = []list{
	{"queue", "/review", "? page=20 status=approved status=all type=course_3 age=30 q=rosa q=person1230@example.org"},
	{"feed", "/tasks", "?"},
	{"offer list", "/manage/offers", "? page=20 status=claimed status=revoked status=declined status=expired type=course_3 collection=" + someCollection +
		" q=rosa q=person1234 q=example q=person1234@example.org"},
	{"invitation list", "/manage/invitations", "? page=20 status=CLAIMED status=DELIVERED status=OPENED status=EXPIRED status=FAILED" +
		" delivery=BOUNCED delivery=QUEUED action=idv.verification q=person1234 q=nobody"},
	{"person search", "/manage/people", "? q=rosa q=sample q=wen+sample12 q=person1234@example.org q=nobody role=issuer"},
}

var apiLists = []list{
	{"queue", "/issuers/credential-requests", "? status=approved status=all credential_type=course_3 search=rosa search=person1230@example.org"},
	{"feed", "/improvers/workflows", "? scope=mine"},
	{"offer list", offersAPI, "? page=500 sortBy=updatedAt:DESC filter.email=person1234@example.org filter.email=$ilike:n1234@" +
		" filter.search=person1234 filter.search=person1234@example.org filter.search=rosa filter.status=claimed filter.status=revoked filter.status=expired" +
		" filter.credentialId=course_3 filter.credentialNames=$contains:Course+3 filter.credentialTypes=$contains:Course3Credential" +
		" filter.subject=$contains:did:key:zc81e728d filter.subject=$contains:c81e728d filter.issuer=$contains:sample filter.internalId=ref-1234" +
		" filter.credentialOfferCollection.id=" + someCollection + " filter.createdBy=$not:$null filter.updatedBy=" + someOffer + " filter.id=$in:" + someOffer +
		" filter.correlationId=" + slug + " filter.updatedAt=$gt:" + lastMonth + " filter.createdAt=$gt:" + lastMonth +
		" filter.issuedAt=$gt:" + lastMonth + " filter.revokedAt=$gt:" + lastMonth + " filter.expirationDate=$lt:" + lastMonth},
	{"offers, by a word that all of them have", offersAPI, "filter.search=example"},
	{"invitation list", "/api/invitation/v1/invitations", "? page=500 status=CLAIMED status=DELIVERED status=OPENED status=EXPIRED status=FAILED" +
		" deliveryState=SENT deliveryState=BOUNCED deliveryState=QUEUED action=credential.issuance scope=credential.offer scope=credential.type" +
		" targetId=" + someOffer + " since=" + lastMonth + "T00:00:00Z"},
}

var accessLists = []list{{"person search", "/api/3/people", "? email=person1234@example.org system_id=none since=" + lastMonth + "T00:00:00Z"}}

func (l list) addresses() (all []string) {
	for query := range strings.FieldsSeq(l.queries) {
		all = append(all, strings.TrimRight(l.path+"?"+query, "?"))
	}
	return all
}
