package door_test

import (
	"fmt"
	"path"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/door"
	"github.com/laurel-portal/laurel/app/door/provider"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/pass/passtest"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/db/dbtest"
)

func TestMain(m *testing.M) { dbtest.Main(m) }

const day = 24 * time.Hour

// site is an organisation with a holder, Ada, and a qualification that nothing requires yet.
type site struct {
	*apptest.Org
	kinds  door.Kinds
	ada    account.Actor
	safety grant.Type

	apple  *passtest.Apple
	google *passtest.Google
	hid    *passtest.HID
}

func newSite(t testing.TB) *site {
	s := &site{Org: apptest.New(t, apptest.AllowPrivateTargets).NewOrg("north")}
	s.kinds = apptest.Must(s.Doors.Kinds(s.Ctx, s.Admin))(t)
	s.ada = s.Person("ada", account.Improver)
	s.safety = s.Type("site_safety", apptest.ValidFor(40))
	return s
}

func (s *site) withApple() *site {
	s.apple = passtest.NewApple(s.T)
	s.Providers.Reach(provider.Endpoints{HTTP: s.apple.HTTP(), ApplePush: s.apple.URL})
	require.NoError(s.T, s.Providers.SaveApple(s.Ctx, s.Admin, s.apple.Settings))
	return s
}

func (s *site) withGoogle() *site {
	s.google = passtest.NewGoogle(s.T, s.Time)
	s.Providers.Reach(provider.Endpoints{HTTP: s.google.HTTP(), Google: s.google.URLs})
	require.NoError(s.T, s.Providers.SaveGoogle(s.Ctx, s.Admin, s.google.Settings))
	return s
}

func (s *site) withHID() *site {
	s.hid = passtest.NewHID(s.T, s.Time)
	s.Providers.Reach(provider.Endpoints{HTTP: s.hid.HTTP(), HID: s.hid.URLs})
	require.NoError(s.T, s.Providers.SaveHID(s.Ctx, s.Admin, s.hid.Settings, false))
	return s
}

func (s *site) kind(slug door.Slug) int64 { return s.kinds.Of(slug).Number }

func (s *site) require(slug door.Slug) {
	apptest.Must(s.Doors.Require(s.Ctx, s.Admin, s.kind(slug), s.safety.Value))(s.T)
}

// give makes a credential for Ada.
func (s *site) give(slug door.Slug, value string) door.Credential {
	s.T.Helper()
	c, created, err := s.Doors.Create(s.Ctx, s.Admin, s.ada.Person, s.kind(slug), value)
	require.NoError(s.T, err)
	require.True(s.T, created)
	return c
}

func (s *site) show(c door.Credential) door.Revealed {
	s.T.Helper()
	return apptest.Must(s.Doors.Show(s.Ctx, s.Admin, c.ID))(s.T)
}

// link is the token of a pass that is in no wallet.
func (s *site) link(c door.Credential) secret.Token {
	return secret.Token(path.Base(string(s.show(c).URL)))
}

func (s *site) editAda(edit func(*door.PersonInput)) {
	s.T.Helper()
	apptest.Must(s.Doors.UpdatePerson(s.Ctx, s.Admin, s.ada.Person, edit))(s.T)
}

func (s *site) requireDoor(slug door.Slug, value string, want door.Reason) {
	s.T.Helper()
	verdict := apptest.Must(s.Doors.Check(s.Ctx, s.Admin, s.kind(slug), value))(s.T)
	require.Equal(s.T, want, verdict.Reason)
	require.Equal(s.T, want == door.OK, verdict.Granted())
}

// catchUp does what the passing of time would have the jobs do.
func (s *site) catchUp() {
	s.T.Helper()
	require.NoError(s.T, s.Grants.SweepExpiry(s.Ctx))
	require.NoError(s.T, s.Doors.Sweep(s.Ctx))
	s.RunJobs()
}

// crowd adds a person for each PIN straight to the tables. Unless they are bare, each also holds the qualification.
func (s *site) crowd(pins []string, bare bool) {
	macs := make([][]byte, len(pins))
	for i, pin := range pins {
		macs[i] = s.Master.MAC("access-value", fmt.Appendf(nil, "%d:%s", s.kind(door.PIN), pin))
	}
	apptest.Must(s.DB.Pool.Exec(s.Ctx, `
		WITH crowd AS (SELECT gen_random_uuid() AS id, mac FROM unnest($3::bytea[]) AS mac),
		people AS (INSERT INTO people (id, org_id, name, first_name, last_name, did, sealed_key, roles, search, created_at, updated_at)
			SELECT id, $1, 'Sample', '', '', id::text, '', '{}', '', now(), now() FROM crowd),
		grants AS (INSERT INTO grants (id, org_id, person_id, type_id, status, source, claims, granted_at, revocation_reason, obtained_on, profile_id)
			SELECT id, $1, id, $4, 'active', 'direct', '{}', now(), '', current_date, (SELECT id FROM profiles WHERE org_id = $1) FROM crowd WHERE NOT $5)
		INSERT INTO access_credentials (id, org_id, person_id, kind_number, value_mac, link_version, created_at, changed_at)
		SELECT id, $1, id, $2, mac, 0, now(), now() FROM crowd`, string(s.Org.Org.ID), s.kind(door.PIN), macs, string(s.safety.ID), bare))(s.T)
}
