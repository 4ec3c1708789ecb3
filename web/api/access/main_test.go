package access_test

import (
	"net/url"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/door"
	"github.com/laurel-portal/laurel/app/door/provider"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/pass/apple"
	"github.com/laurel-portal/laurel/app/pass/google"
	"github.com/laurel-portal/laurel/app/pass/passtest"
	"github.com/laurel-portal/laurel/db/dbtest"
	"github.com/laurel-portal/laurel/web/webtest"
)

func TestMain(m *testing.M) { dbtest.Main(m) }

type object = webtest.Object

// site is an organisation with a holder, Ada, and a qualification that nothing requires yet.
type site struct {
	*apptest.Org
	server *webtest.Server
	api    *webtest.Client
	kinds  door.Kinds
	ada    account.Actor
	number int64 // Ada's
	safety grant.Type

	apple  *passtest.Apple
	google *passtest.Google
	hid    *passtest.HID
}

func newSite(t testing.TB) *site {
	server := webtest.Start(t, apptest.AllowPrivateTargets)
	s := &site{Org: server.NewOrg("north"), server: server}
	s.api, s.kinds = server.API(s.Admin, account.ScopePeople), apptest.Must(s.Doors.Kinds(s.Ctx, s.Admin))(t)
	s.ada, s.safety = s.Person("ada", account.Improver), s.Type("site_safety", apptest.ValidFor(40))
	s.number = apptest.Must(s.Accounts.Person(s.Ctx, s.Admin, s.ada.Person))(t).Number
	return s
}

// withFakes points Laurel at the three fakes, and sets up those that are named.
func (s *site) withFakes(names ...provider.Name) *site {
	s.apple, s.google, s.hid = passtest.NewApple(s.T), passtest.NewGoogle(s.T, s.Time), passtest.NewHID(s.T, s.Time)
	s.Providers.Reach(provider.Endpoints{HTTP: s.apple.HTTP(), ApplePush: s.apple.URL, Google: s.google.URLs, HID: s.hid.URLs})
	for _, name := range names {
		switch name {
		case provider.Apple:
			require.NoError(s.T, s.Providers.SaveApple(s.Ctx, s.Admin, s.apple.Settings))
		case provider.Google:
			require.NoError(s.T, s.Providers.SaveGoogle(s.Ctx, s.Admin, s.google.Settings))
		case provider.HID:
			require.NoError(s.T, s.Providers.SaveHID(s.Ctx, s.Admin, s.hid.Settings, false))
		}
	}
	return s
}

func (s *site) kind(slug door.Slug) int64 { return s.kinds.Of(slug).Number }

func (s *site) require(slugs ...door.Slug) {
	for _, slug := range slugs {
		apptest.Must(s.Doors.Require(s.Ctx, s.Admin, s.kind(slug), s.safety.Value))(s.T)
	}
}

// give asks for a credential for Ada.
func (s *site) give(slug door.Slug, value string) *webtest.Response {
	return s.api.Post("/api/3/credentials", object{"person_id": s.number, "credential_type_id": s.kind(slug), "value": value})
}

func (s *site) get(id string) *webtest.Response { return s.api.Get("/api/3/credentials/" + id) }

func (s *site) check(slug door.Slug, value string) *webtest.Response {
	return s.api.Post("/api/3/access_checks", object{"credential_type_id": s.kind(slug), "value": value})
}

func (s *site) requireDoor(slug door.Slug, value string, want door.Reason) {
	s.T.Helper()
	answer := s.check(slug, value).Expect(200)
	require.Equal(s.T, string(want), answer.At("reason"))
	require.Equal(s.T, want == door.OK, answer.At("granted") == "true")
}

// catchUp does what the passing of time would have the jobs do.
func (s *site) catchUp() {
	s.T.Helper()
	require.NoError(s.T, s.Grants.SweepExpiry(s.Ctx))
	require.NoError(s.T, s.Doors.Sweep(s.Ctx))
	s.RunJobs()
}

// phone is an iPhone that has downloaded a pass.
type phone struct {
	*webtest.Client
	site *site
	pass passtest.ApplePass
}

func (s *site) download(link string) phone {
	file := s.server.Stranger().Get(link + "/apple").Expect(200)
	require.Equal(s.T, apple.ContentType, file.Header.Get("Content-Type"))
	pass := s.apple.Authority.OpenPass(s.T, []byte(file.Body))
	return phone{s.server.Stranger().With("Authorization", "ApplePass "+pass.AuthenticationToken), s, pass}
}

func (p phone) registrations() string {
	return p.pass.WebServiceURL + "/v1/devices/sample-phone/registrations/" + p.pass.PassTypeIdentifier
}

func (p phone) register() *webtest.Response {
	return p.Post(p.registrations()+"/"+p.pass.SerialNumber, object{"pushToken": "samplepushtoken"})
}

func (p phone) passURL() string {
	return p.pass.WebServiceURL + "/v1/passes/" + p.pass.PassTypeIdentifier + "/" + p.pass.SerialNumber
}

func (p phone) latest() passtest.ApplePass {
	return p.site.apple.Authority.OpenPass(p.site.T, []byte(p.Get(p.passURL()).Expect(200).Body))
}

func (s *site) openGoogle(link string) passtest.GoogleObject {
	return s.google.OpenLink(s.server.Stranger().Get(link + "/google").Expect(303).Header.Get("Location"))
}

func (s *site) callBack(c passtest.Callback) *webtest.Response {
	to := apptest.Must(url.Parse(s.google.Class(string(s.Org.Org.ID)).CallbackOptions.URL))(s.T)
	return s.server.Stranger().Post(to.Path, string(s.google.SignCallback(c)))
}

func saved(id string) passtest.Callback { return passtest.Callback{ObjectID: id, Event: google.Saved} }
