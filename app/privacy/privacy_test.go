package privacy_test

import (
	"archive/zip"
	"encoding/hex"
	"encoding/json"
	"io/fs"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/door"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/issuance"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/platform/upload"
	"github.com/laurel-portal/laurel/app/privacy"
	"github.com/laurel-portal/laurel/app/verification"
	"github.com/laurel-portal/laurel/db/dbtest"
	"github.com/laurel-portal/laurel/web/webtest"
)

func TestMain(m *testing.M) { dbtest.Main(m) }

func twoPeople(t *testing.T) (st *webtest.Stage, leaver, stayer *webtest.Biography) {
	t.Parallel()
	st = webtest.Start(t, apptest.AllowPrivateTargets).NewStage("north")
	stayer = st.NewBiography("quillfeather", "550123")
	return st, st.NewBiography("zanzibarine", "550987"), stayer
}

// mentions counts text in each table, as it is and as bytes, and in the mail and webhooks that are sealed.
func mentions(st *webtest.Stage, text string) map[string]int {
	text = strings.ToLower(text)
	found, contents := map[string]int{}, st.Snapshot()
	for query, purpose := range map[string]secret.Purpose{
		"SELECT content FROM mail_messages WHERE content IS NOT NULL":                    "mail",
		"SELECT sealed_payload FROM webhook_deliveries WHERE sealed_payload IS NOT NULL": "webhook-payload",
	} {
		var all [][]byte
		require.NoError(st.T, st.DB.NewRaw(query).Scan(st.Ctx, &all))
		for _, sealed := range all {
			contents[strings.Fields(query)[3]] += string(apptest.Must(st.Master.Open(purpose, sealed))(st.T))
		}
	}
	for table, content := range contents {
		content = strings.ToLower(content)
		if n := strings.Count(content, text) + strings.Count(content, hex.EncodeToString([]byte(text))); n > 0 {
			found[table] = n
		}
	}
	return found
}

func TestErasureLeavesNothingOfThePersonInAnyTableAndAllOfAnother(t *testing.T) {
	st, leaver, stayer := twoPeople(t)
	require.Subset(t, slices.Collect(maps.Keys(mentions(st, leaver.Mark))), strings.Fields(`access_people account_links api_tokens batch_rejections
		decisions event_notes files grants identities identity_checks import_edits import_notes invitations mail_messages offer_searches offers people presented_credentials
		recipient_lists recipient_rows requests role_requests sessions webhook_deliveries workflow_steps`))
	did, others := apptest.Must(st.Accounts.Person(st.Ctx, st.Admin, leaver.Person))(t).DID, mentions(st, stayer.Mark)
	var lastEvent int
	require.NoError(t, st.DB.NewRaw("SELECT max(id) FROM events").Scan(st.Ctx, &lastEvent))
	events := st.Count("events")

	st.RequireAtomic(func() error { return st.Privacy.Erase(st.Ctx, st.Admin, leaver.Person) }, "events", "river_job")

	require.Empty(t, mentions(st, leaver.Mark))
	require.Empty(t, mentions(st, did))
	require.Equal(t, others, mentions(st, stayer.Mark))
	require.Equal(t, events, st.Count("events WHERE id <= ?", lastEvent))
	require.Equal(t, 1, st.Count("events WHERE type = ? AND person_id = ?", privacy.Erased, leaver.Person))
	require.Zero(t, st.Count("access_credentials WHERE person_id = ? AND (sealed_value IS NOT NULL OR value_mac IS NOT NULL)", leaver.Person))
	st.RunJobs()
	require.Empty(t, mentions(st, leaver.Mark), "after the jobs that were waiting")
	require.NotContains(t, st.Logs(), leaver.Mark)
}

func TestErasureEndsAllThatThePersonHeldAndEveryPageStillOpens(t *testing.T) {
	st, leaver, stayer := twoPeople(t)
	admin, page := st.Server.SignedIn(st.Admin), "/manage/people/"+string(leaver.Person)
	var paths []string
	require.NoError(t, st.DB.NewRaw(`SELECT '/manage/offers/' || id FROM offers WHERE email ILIKE ?0
		UNION SELECT '/manage/invitations/' || id FROM invitations WHERE (email, addresses)::text ILIKE ?0
		UNION SELECT '/manage/batches/' || id FROM batches WHERE state <> 'CHECKED'
		UNION SELECT '/review/requests/' || id FROM requests WHERE person_id = ?1
		UNION SELECT '/review/credentials/' || id FROM grants WHERE person_id = ?1`, "%"+leaver.Mark+"%", leaver.Person).Scan(st.Ctx, &paths))
	require.Equal(t, 1, admin.Get(page+"/edit").Find(`a[href="`+page+`/erase"]`).Length())
	admin.Get(page+"/erase").Shows("Erase "+leaver.Name, "cannot be undone")
	admin.Form(page+"/erase", nil).Follow().Shows("have been erased")

	pin := apptest.Must(st.Doors.Kinds(st.Ctx, st.Admin))(t).Of(door.PIN).Number
	for b, works := range map[*webtest.Biography]bool{leaver: false, stayer: true} {
		want := map[bool]verification.Outcome{true: verification.Valid, false: verification.Revoked}[works]
		require.Equal(t, want, apptest.Must(st.Verifier.Verify(st.Ctx, st.Admin, b.Credential))(t).Outcome)
		require.Equal(t, works, apptest.Must(st.Doors.Check(st.Ctx, st.Admin, pin, b.PIN))(t).Reason == door.OK)
		_, err := st.Accounts.Bearer(st.Ctx, b.APIToken)
		require.Equal(t, works, err == nil)
		_, _, err = st.Accounts.SignIn(st.Ctx, account.Credentials{Email: b.Email, Password: b.Password}, "")
		require.Equal(t, works, err == nil)
		require.Equal(t, works, apptest.Must(st.Invitations.Redeem(st.Ctx, b.Invitation, issuance.Final))(t).Started.URI != "")
		require.Equal(t, works, st.Count("workflow_steps WHERE id = ? AND assignee_id IS NOT NULL", b.Workflow.Steps[1].ID) == 1)
		require.Equal(t, works, st.Count("requests WHERE person_id = ? AND status = 'pending'", b.Person) > 0)
		require.Equal(t, works, st.Count("grants WHERE person_id = ? AND status <> 'revoked'", b.Person) > 0)
	}
	for _, path := range append(paths, page, "/manage/audit", "/manage/people", "/manage/offers", "/manage/invitations", "/review") {
		require.NotContains(t, strings.ToLower(admin.Get(path).Expect(200).Body), leaver.Mark, path)
	}
	apptest.RequireFault(t, st.Privacy.Erase(st.Ctx, st.Admin, leaver.Person), fault.KindConflict)
	apptest.RequireFault(t, st.Accounts.SetDisabled(st.Ctx, st.Admin, leaver.Person, false), fault.KindConflict)
}

func TestTheLastAdminCannotBeErased(t *testing.T) {
	t.Parallel()
	org := apptest.New(t).NewOrg("north")
	before := org.Snapshot()
	require.Contains(t, apptest.RequireFault(t, org.Privacy.Erase(org.Ctx, org.Admin, org.Admin.Person), fault.KindConflict).Error(), "last admin")
	require.Equal(t, before, org.Snapshot())

	admins := []account.Actor{org.Admin, org.Person("second", account.Admin)}
	apptest.RequireOneWinner(t, 2, func(i int) error { return org.Privacy.Erase(org.Ctx, admins[i], admins[i].Person) })
}

func TestAPersonDownloadsTheirOwnDataWithoutSecrets(t *testing.T) {
	st, person, other := twoPeople(t)
	own := st.Server.SignedIn(person.Actor)
	require.Equal(t, 1, own.Get("/my/account").Find(`form[action="/my/data"]`).Length())
	for _, answer := range []*webtest.Response{own.Form("/my/data", nil), st.Server.SignedIn(st.Admin).Form("/manage/people/"+string(person.Person)+"/data", nil)} {
		archive := apptest.Must(zip.NewReader(strings.NewReader(answer.Expect(200).Body), int64(len(answer.Body))))(t)
		data := apptest.Must(fs.ReadFile(archive, "data.json"))(t)
		var sections map[string]json.RawMessage
		require.NoError(t, json.Unmarshal(data, &sections))
		for _, name := range strings.Fields("account role_requests sessions api_tokens identities requests grants offers invitations decisions presentations steps access_details events") {
			require.Contains(t, string(sections[name]), person.Mark, name)
		}
		for _, absent := range []string{other.Mark, "argon2", "sealed", `"` + person.PIN + `"`, string(person.Invitation)} {
			require.NotContains(t, string(data), absent)
		}
		evidence := apptest.Must(fs.Glob(archive, "files/*/"+person.Mark+".pdf"))(t)
		require.Len(t, evidence, 2)
		require.Equal(t, "%PDF-1.7 "+person.Mark, string(apptest.Must(fs.ReadFile(archive, evidence[0]))(t)))
	}
	_, err := st.Privacy.Export(st.Ctx, st.Auditor, person.Person)
	apptest.RequireFault(t, err, fault.KindForbidden)
}

func TestExpiredSessionsCodesAndUnusedUploadsAreCleanedAway(t *testing.T) {
	t.Parallel()
	st := webtest.Start(t, apptest.AllowPrivateTargets).NewStage("north")
	b := st.NewBiography("zanzibarine", "550987")
	apptest.Must(st.Accounts.CreateToken(st.Ctx, b.Actor, account.TokenInput{Name: "Brief", Days: 1}))(t)
	image := func() id.File {
		return apptest.Must(st.Offers.UploadImage(st.Ctx, st.Admin, upload.Input{Name: "sample.png", Content: webtest.PNG(t)}))(t)
	}
	attached := image()
	st.Type("pictured", func(in *grant.TypeInput) { in.Image.Existing = attached })
	used, unused := st.Count("files"), image()
	expiring := []string{"sessions", "account_links", "identity_checks", "api_tokens WHERE expires_at IS NOT NULL AND name = 'Brief'"}
	for _, from := range expiring {
		require.NotZero(t, st.Count(from), from)
	}

	st.Time.Set(st.Now().Add(100 * 24 * time.Hour))
	fresh := image()
	require.NoError(t, st.Accounts.Sweep(st.Ctx))
	require.NoError(t, st.Invitations.Sweep(st.Ctx))
	require.NoError(t, st.Privacy.Sweep(st.Ctx))
	for _, from := range expiring {
		require.Zero(t, st.Count(from), from)
	}
	require.Zero(t, st.Count("files WHERE id = ?", unused))
	require.Equal(t, used, st.Count("files WHERE id <> ?", fresh), "evidence, a type's image and a claim's photograph stay")
	require.Equal(t, 1, st.Count("files WHERE id = ?", fresh))
}
