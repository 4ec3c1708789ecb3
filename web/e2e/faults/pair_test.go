//go:build linux

package faults

import (
	"encoding/base64"
	"fmt"
	"net/url"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/platform/throttle"
	"github.com/laurel-portal/laurel/db/dbtest"
)

// pair is two processes that share only a database and a master key.
type pair struct {
	*installation
	both  [2]*process
	turns int
}

// servePair starts both at once on a database with no tables.
func servePair(t *testing.T) *pair {
	two := &pair{installation: install(t, dbtest.EmptyURL(t))}
	for i := range two.both {
		two.dir = dbtest.DataDir(t)
		two.both[i] = &process{installation: two.installation}
		two.both[i].launch()
	}
	for _, p := range two.both {
		p.awaitReady()
	}
	two.next().found()
	return two
}

// next is whichever did not have the last call.
func (two *pair) next() *process {
	two.turns++
	return two.both[two.turns%2]
}

// race makes eight calls at once, half at each process, and returns the only one that succeeded.
func (two *pair) race(call func(p *process, n int) answer) answer {
	two.t.Helper()
	var answers [8]answer
	var calls sync.WaitGroup
	for n := range answers {
		calls.Go(func() { answers[n] = call(two.both[n%2], n) })
	}
	calls.Wait()
	var winners []answer
	for _, a := range answers {
		require.Contains(two.t, []int{200, 400, 401}, a.status, "%s", a)
		if a.status == 200 {
			winners = append(winners, a)
		}
	}
	require.Len(two.t, winners, 1)
	return winners[0]
}

func TestTwoProcessesShareClaimsAndRevocation(t *testing.T) {
	t.Parallel()
	two := servePair(t)
	invited := map[string]string{}
	var credential string
	for n := range 4 {
		email := address("holder", n)
		invited[email] = apptest.Must(two.next().invite(email))(t)
		credential = apptest.Must(wallet{two.next}.claim(invited[email]))(t)
		require.Equal(t, "valid", two.next().verdict(credential))
		_, err := wallet{two.next}.claim(invited[email])
		require.ErrorIs(t, err, errUsed)
		two.turns++ // so that each process has each step
	}
	require.Equal(t, invited, two.links())
	require.Len(t, two.smtp.Messages(), len(invited))
	require.Equal(t, len(invited), two.count("(SELECT DISTINCT status_list_id, status_index FROM issued_credentials) AS slots"))

	list := payloadOf(t, credential).at("status", "status_list", "uri")
	bits := func(p *process) string { return payloadOf(t, p.expect(200, p.get(list)).body).at("status_list", "lst") }
	before := bits(two.next())
	require.Equal(t, before, bits(two.next())) // both now have the list in memory
	offer := two.expect(200, two.next().api("GET", offers+"?filter.email="+address("holder", 3), nil)).at("data", 0, "id")
	two.expect(200, two.next().api("PATCH", offers+"/revoke", object{"credentialOfferIds": []string{offer}, "revocationReason": "Made in error"}))
	for _, p := range two.both {
		require.Equal(t, "revoked", p.verdict(credential))
		require.NotEqual(t, before, bits(p))
	}

	session := two.next().signIn()
	for _, p := range two.both {
		p.expect(200, p.get("/review", session...))
	}
	two.expect(303, two.next().form("/sign-out", nil, session...))
	two.expect(303, two.next().get("/review", session...))

	for _, p := range two.both {
		for _, secret := range []string{invited[address("holder", 0)], p.token, credential} {
			require.NotContains(t, p.life.Load().log(), secret)
		}
	}
}

func payloadOf(t *testing.T, jwt string) answer {
	return answer{body: string(apptest.Must(base64.RawURLEncoding.DecodeString(strings.Split(jwt, ".")[1]))(t))}
}

func TestRacesAcrossTwoProcessesHaveOneWinner(t *testing.T) {
	t.Parallel()
	two := servePair(t)
	open := func(token string) string { return apptest.Must(wallet{two.next}.open(token))(t) }
	invite := func(n int) string { return apptest.Must(two.next().invite(address("holder", n)))(t) }

	code := open(invite(0))
	access := two.race(func(p *process, _ int) answer { return p.exchange(code, "") })
	two.race(func(p *process, _ int) answer { return p.collect(access, p.nonce()) })

	var ofOneInvitation, ofMany [8]answer
	token, nonce := invite(1), two.next().nonce()
	for n := range ofMany {
		ofOneInvitation[n] = two.expect(200, two.next().exchange(open(token), ""))
		ofMany[n] = two.expect(200, two.next().exchange(open(invite(2+n)), ""))
	}
	two.race(func(p *process, n int) answer { return p.collect(ofOneInvitation[n], p.nonce()) })
	two.race(func(p *process, n int) answer { return p.collect(ofMany[n], nonce) })
	require.Equal(t, 3, two.count("grants"))
	require.Equal(t, 3, two.count("issued_credentials"))
}

func TestGuessesAreCountedAcrossTwoProcesses(t *testing.T) {
	t.Parallel()
	two := servePair(t)
	for wrong, status := range map[int]int{4: 200, 5: 400, 20: 400} {
		made := two.expect(200, two.next().createOffers(`{"credentialId":"first_aid","txCode":true}`))
		uri := two.expect(200, two.next().api("GET", offers+"/"+made.at(0, "id")+"/claim", nil)).at("uri")
		code := apptest.Must(wallet{two.next}.scan(uri))(t)
		for range wrong {
			two.expect(400, two.next().exchange(code, "9"+made.at(0, "txCodeValue")))
		}
		two.expect(status, two.next().exchange(code, made.at(0, "txCodeValue")))
	}

	throttled := func(limit, status int, call func(*process) answer) {
		t.Helper()
		for range limit {
			two.expect(status, call(two.next()))
		}
		for range 10 {
			a := two.expect(429, call(two.next()))
			require.NotEmpty(t, a.header.Get("Retry-After"))
			require.Contains(t, a.body, fmt.Sprint("the limit is ", limit))
		}
	}
	throttled(10, 422, func(p *process) answer {
		return p.form("/sign-in", url.Values{"email": {admin}, "password": {"not the password"}})
	})
	throttled(5, 303, func(p *process) answer { return p.form("/sign-in/link", url.Values{"email": {admin}}) })
	require.Equal(t, 5, two.count("mail_messages"))

	// This window is only a minute, so it may start afresh once. Counted apart, the two would take twice the limit.
	guesses, limit := 0, throttle.UnknownTokens.Limit
	for ; two.next().exchange("unknown", "").status != 429; guesses++ {
		require.Less(t, guesses, 2*limit-1)
	}
	require.GreaterOrEqual(t, guesses, limit)
	apptest.Must(wallet{two.next}.claim(apptest.Must(two.next().invite(address("holder", 0)))(t)))(t) // the good ones still pass
}
