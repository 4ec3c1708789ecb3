package invitations_test

import (
	"net/url"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/web/webtest"
)

const api = "/api/invitation/v1"

// desk is an organisation with one type, its admin's API client, and a recipient's browser.
type desk struct {
	*apptest.Org
	server          *webtest.Server
	kind            grant.Type
	staff, stranger *webtest.Client
}

func newDesk(t *testing.T, options ...func(*app.Config)) desk {
	s := webtest.Start(t, append(options, apptest.AllowPrivateTargets)...)
	o := s.NewOrg("acme")
	return desk{o, s, o.Type("first_aid", apptest.WithClaims(grant.Definition{Name: "grade", Label: "Grade"})), s.API(o.Admin), s.Stranger()}
}

// link is a minted invitation.
type link struct{ id, token string }

func (l link) path() string { return api + "/invitations/" + l.id }
func (l link) page() string { return "/invite?t=" + l.token }

func via(channels ...string) []webtest.Object {
	return slice.Map(channels, func(channel string) webtest.Object { return webtest.Object{"channel": channel} })
}

func to(email string) webtest.Object {
	return webtest.Object{"primary": webtest.Object{"channel": "email", "address": email}}
}

// mintArgs are for an offer of the desk's type, changed by names and values in turn.
func mintArgs(pairs ...any) webtest.Object {
	args := webtest.Object{"action": "credential.issuance", "scope": "credential.type", "targetId": "first_aid", "ttlSeconds": 3600}
	for n := 0; n < len(pairs); n += 2 {
		args[pairs[n].(string)] = pairs[n+1]
	}
	return args
}

func (d desk) mint(pairs ...any) link {
	d.T.Helper()
	answer, at := d.staff.Post(api+"/invitations", mintArgs(pairs...)).Expect(200), "minted."
	if answer.At("type") == "MINT_AND_DELIVER" {
		at = "created.minted."
	}
	return link{answer.At(at + "id"), answer.At(at + "token")}
}

// mail invites an address by email to a credential whose grade is Distinction, behind any check.
func (d desk) mail(email, check string) link {
	d.T.Helper()
	return d.mint("recipient", to(email), "channelPreferences", via("email"),
		"context", webtest.Object{"claims": webtest.Object{"grade": "Distinction"}, "requireIdentityCheck": check})
}

func (d desk) redeem(token string) *webtest.Response {
	d.T.Helper()
	return d.stranger.Post(api+"/redeem", webtest.Object{"token": token, "redemptionBaseUrl": d.server.URL})
}

func (d desk) callback(token string, params webtest.Object) *webtest.Response {
	d.T.Helper()
	return d.stranger.Post(api+"/redeem/idv-callback", webtest.Object{"token": token, "callbackParams": params})
}

// state is the status and the delivery state.
func (d desk) state(l link) string {
	d.T.Helper()
	detail := d.staff.Get(l.path()).Expect(200)
	return detail.At("status") + " " + detail.At("deliveryState")
}

func (d desk) events(l link) []string {
	d.T.Helper()
	var events []struct{ Type string }
	d.staff.Get(l.path() + "/events").Expect(200).Into(&events)
	return slice.Map(events, func(e struct{ Type string }) string { return e.Type })
}

func (d desk) mailedCode(email string) string {
	d.T.Helper()
	for _, m := range d.Inbox(email) {
		if strings.HasPrefix(m.Subject, "Your code") {
			return regexp.MustCompile(`\b\d{6}\b`).FindString(m.Text)
		}
	}
	require.FailNow(d.T, "no code was mailed", email)
	return ""
}

func queryOf(t testing.TB, address string) url.Values {
	return apptest.Must(url.Parse(address))(t).Query()
}

// lifeOf is how long the invitation at a path of the answer was minted for.
func lifeOf(t *testing.T, r *webtest.Response, at string) time.Duration {
	read := func(field string) time.Time { return apptest.Must(time.Parse(time.RFC3339, r.At(at+field)))(t) }
	return read("expiresAt").Sub(read("createdAt"))
}
