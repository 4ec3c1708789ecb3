package web_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/door"
	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/format/refusal"
	"github.com/laurel-portal/laurel/app/format/statusbits"
	"github.com/laurel-portal/laurel/app/format/vc"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/presentation"
	"github.com/laurel-portal/laurel/app/receipt"
	"github.com/laurel-portal/laurel/app/team"
	"github.com/laurel-portal/laurel/app/workflow"
	"github.com/laurel-portal/laurel/web/webtest"
)

// Promise 9: nothing says "valid" unless the grant counts now, for that named holder.

// verdicts has a line for each state, and a column for each reader. "no" is any refusal that gives no reason of its own.
// A list cannot say that a grant has run out, so whoever reads one reads the copy's own dates too.
const verdicts = `
state                   page      certificate verify:sd verify:w3c event   list:sd   list:w3c presentation door      pass  claim matrix    api        printed   badge   download card
active                  valid     valid       valid     valid      valid   valid     valid    valid        valid     valid valid valid     valid      valid     valid   valid    valid
holder_renamed          valid     valid       valid     valid      valid   valid     valid    valid        valid     valid valid valid     valid      valid     valid   valid    valid
holder_disabled         valid     valid       valid     valid      valid   valid     valid    valid        no        no    no    no        valid      valid     valid   valid    no
expired                 expired   expired     expired   expired    expired expired   expired  expired      expired   no    no    expired   expired    expired   expired no       no
expired_unswept         expired   expired     expired   expired    expired expired   expired  expired      expired   no    no    expired   expired    expired   expired no       no
suspended               suspended suspended   suspended revoked    revoked suspended revoked  suspended    suspended no    no    suspended suspended  suspended revoked no       no
suspended_past_last_day suspended suspended   suspended revoked    revoked expired   expired  expired      suspended no    no    suspended suspended  suspended revoked no       no
reinstated              valid     valid       valid     revoked    revoked valid     revoked  valid        valid     valid valid valid     valid      valid     revoked valid    valid
suspension_over         valid     valid       valid     revoked    revoked valid     revoked  valid        valid     valid valid valid     valid      valid     revoked valid    valid
suspension_over_unswept valid     valid       valid     revoked    revoked suspended revoked  valid        valid     valid valid valid     valid      valid     revoked valid    valid
corrected               valid     valid       revoked   revoked    revoked revoked   revoked  revoked      valid     valid valid valid     valid      valid     revoked valid    valid
corrected_to_the_past   expired   expired     revoked   revoked    revoked revoked   revoked  revoked      expired   no    no    expired   expired    expired   revoked no       no
revoked                 revoked   revoked     revoked   revoked    revoked revoked   revoked  revoked      revoked   no    no    revoked   revoked    revoked   revoked no       no
revoked_while_suspended revoked   revoked     revoked   revoked    revoked revoked   revoked  revoked      revoked   no    no    revoked   revoked    revoked   revoked no       no
restored                valid     valid       revoked   revoked    revoked revoked   revoked  revoked      valid     valid valid valid     revoked    valid     revoked no       valid
superseded              valid     valid       valid     valid      valid   valid     valid    valid        valid     valid valid valid     superseded valid     valid   no       valid
renewal_suspended       suspended suspended   suspended revoked    revoked suspended revoked  suspended    suspended no    no    suspended superseded suspended revoked no       no
renewal_expired_sooner  expired   expired     revoked   revoked    revoked revoked   revoked  revoked      expired   no    no    expired   superseded expired   revoked no       no
unknown_status          no        no          no        no         no      -         -        no           no        no    no    expired   -          no        no      no       no
`

// holding is Ada, with a grant of each format. Each is in a wallet and has a public page, and the first opens a door and a step.
type holding struct {
	*apptest.Org
	server  *webtest.Server
	ada     account.Actor
	grants  []grant.Grant
	copies  []apptest.Held
	page    string
	printed string // the page of a certificate
	badge   json.RawMessage
	pin     int64
	pass    door.ID
	step    workflow.Workflow
}

func newHolding(t *testing.T) *holding {
	server := webtest.Start(t)
	h := &holding{Org: server.NewOrg("north"), server: server}
	h.ada = h.Person("ada", account.Improver)
	for i, f := range format.All {
		kind := h.Type(fmt.Sprint("kind_", i), apptest.ValidFor(20), func(in *grant.TypeInput) { in.Format = f })
		h.grants = append(h.grants, h.Grant(h.ada, kind, nil))
		h.copies = append(h.copies, h.CollectOwn(h.ada, h.grants[i].ID))
	}
	first := h.grants[0]
	h.page = h.Verifier.Link(apptest.Must(h.Verifier.Share(h.Ctx, h.ada, first.ID, nil))(t))
	h.printed = apptest.Must(h.Certificates.Link(h.Ctx, h.ada.Source(), first))(t)
	h.badge = apptest.Must(h.Badges.JSON(h.Ctx, h.ada.Source(), first))(t).Content
	kinds := apptest.Must(h.Doors.Kinds(h.Ctx, h.Admin))(t)
	h.pin = kinds.Of(door.PIN).Number
	for slug, value := range map[door.Slug]string{door.PIN: "2468", door.WalletPass: ""} {
		apptest.Must(h.Doors.Require(h.Ctx, h.Admin, kinds.Of(slug).Number, first.Type.Value))(t)
		made, _, err := h.Doors.Create(h.Ctx, h.Admin, h.ada.Person, kinds.Of(slug).Number, value)
		require.NoError(t, err)
		if slug == door.WalletPass {
			h.pass = made.ID
		}
	}
	h.step = apptest.Must(h.Workflows.Propose(h.Ctx, h.Admin, workflow.Proposal{
		Title: "Sample", Roles: []workflow.RoleInput{{Key: "crew", Title: "Crew", Required: []string{first.Type.Value}}},
		Steps: []workflow.StepInput{{Title: "First", RoleKey: "crew"}},
	}))(t)
	return h
}

func (h *holding) each(act func(id.Grant)) {
	for _, g := range h.grants {
		act(g.ID)
	}
}

func (h *holding) wait(days int) { h.Time.Advance(time.Duration(days) * 24 * time.Hour) }

func (h *holding) sweep() { require.NoError(h.T, h.Grants.SweepExpiry(h.Ctx)) }

func (h *holding) suspend() { h.Suspend(grant.IDs(h.grants)...) }

func (h *holding) suspendUntilTomorrow() {
	apptest.Must(h.Grants.Suspend(h.Ctx, h.Admin, grant.IDs(h.grants), grant.Suspension{Act: grant.Act{Reason: "Sample"}, Until: h.Day(1)}))(h.T)
}

func (h *holding) renew(days int) []id.Grant {
	return slice.Map(h.grants, func(g grant.Grant) id.Grant { return h.GrantWith(h.ada, g.Type, grant.Facts{LastDay: h.Day(days)}).ID })
}

var states = map[string]func(*holding){
	"active":                  func(*holding) {},
	"holder_renamed":          func(h *holding) { h.Rename(h.ada, "Someone Else", h.ada.Email) },
	"holder_disabled":         func(h *holding) { require.NoError(h.T, h.Accounts.SetDisabled(h.Ctx, h.Admin, h.ada.Person, true)) },
	"expired":                 func(h *holding) { h.wait(22); h.sweep() },
	"expired_unswept":         func(h *holding) { h.wait(22) },
	"suspended":               (*holding).suspend,
	"suspended_past_last_day": func(h *holding) { h.suspend(); h.wait(22); h.sweep() },
	"reinstated":              func(h *holding) { h.suspend(); h.each(func(g id.Grant) { h.Reinstate(g) }) },
	"suspension_over":         func(h *holding) { h.suspendUntilTomorrow(); h.wait(3); h.sweep() },
	"suspension_over_unswept": func(h *holding) { h.suspendUntilTomorrow(); h.wait(3) },
	"corrected": func(h *holding) {
		h.each(func(g id.Grant) { h.Correct(g, func(said *grant.Statement) { said.Number = "L-1" }) })
	},
	"corrected_to_the_past": func(h *holding) {
		h.each(func(g id.Grant) {
			h.Correct(g, func(said *grant.Statement) { said.ObtainedOn, said.LastDay = h.Day(-9), h.Day(-1) })
		})
	},
	"revoked":                 func(h *holding) { h.each(h.Revoke) },
	"revoked_while_suspended": func(h *holding) { h.suspend(); h.each(h.Revoke) },
	"restored":                func(h *holding) { h.each(h.Revoke); h.each(func(g id.Grant) { h.Restore(g) }) },
	"superseded":              func(h *holding) { h.renew(400) },
	"renewal_suspended":       func(h *holding) { h.Suspend(h.renew(400)...) },
	"renewal_expired_sooner":  func(h *holding) { h.renew(1); h.wait(3); h.sweep() },
	"unknown_status": func(h *holding) {
		apptest.Must(h.DB.Exec("ALTER TABLE grants DROP CONSTRAINT grants_status_check; UPDATE grants SET status = 'under_review'"))(h.T)
	},
}

// reader asks one part of Laurel about the grants. It gives an answer for each that it can ask about.
type reader struct {
	// in is the package that asks whether a grant counts on its behalf, if any does.
	in   string
	read func(*holding) []string
}

var readers = map[string]reader{
	"page":         {"app/verification", func(h *holding) []string { return []string{h.pageSays(h.page)} }},
	"printed":      {"app/verification", func(h *holding) []string { return []string{h.pageSays(h.printed)} }},
	"badge":        {"app/badge", func(h *holding) []string { return []string{h.verifySays(h.badge)} }},
	"download":     {"app/certificate", (*holding).downloadsSay},
	"card":         {"app/card", func(h *holding) []string { return []string{h.cardSays()} }},
	"certificate":  {"app/verification", func(h *holding) []string { return []string{h.certificateSays()} }},
	"verify:sd":    {"app/verification", func(h *holding) []string { return slice.Map(h.inWallets(true), h.verifySays) }},
	"verify:w3c":   {"app/verification", func(h *holding) []string { return slice.Map(h.inWallets(false), h.verifySays) }},
	"event":        {"app/verification", func(h *holding) []string { return []string{h.verifySays(h.decisionEvent())} }},
	"list:sd":      {"", func(h *holding) []string { return slice.Map(h.inWallets(true), h.listSays) }},
	"list:w3c":     {"", func(h *holding) []string { return slice.Map(h.inWallets(false), h.listSays) }},
	"presentation": {"app/verification", func(h *holding) []string { return []string{h.presentationSays()} }},
	"door":         {"app/door", func(h *holding) []string { return []string{h.doorSays()} }},
	"pass":         {"app/door", func(h *holding) []string { return []string{h.passSays()} }},
	"claim":        {"app/workflow", func(h *holding) []string { return []string{h.claimSays()} }},
	"matrix":       {"app/team", (*holding).matrixSays},
	"api":          {"", (*holding).apisSay},
}

// notVerdicts are the other packages that ask, with what for.
var notVerdicts = map[string]string{
	"app/grant": "it holds the rule", "app/review": "whether a grant would repeat one", "app/offer": "whom a list skips",
	"app/invitation": "whether to send a fresh copy", "app/dashboard": "a chart", "views/queue": "what an act will do", "web/pages/queue": "what to suspend",
	"app/importer": "whether a row renews, and whom to invite", "app/export": "it writes the matrix's cells",
}

// inWallets picks the copies of the formats that can say suspended, or of the others.
func (h *holding) inWallets(suspendable bool) (copies []json.RawMessage) {
	for i, f := range format.All {
		if f.Traits().Suspendable == suspendable {
			copies = append(copies, h.copies[i].Credential)
		}
	}
	return copies
}

// word keeps the reasons that the table tells apart.
func word(said string) string {
	said = strings.ToLower(said)
	if slices.Contains([]string{"valid", "expired", "suspended", "revoked", "superseded"}, said) {
		return said
	}
	if said == "active" || said == "ok" {
		return "valid"
	}
	return "no"
}

func (h *holding) pageSays(link string) string {
	page := h.server.Stranger().Get(link).Expect(200).Shows("Ada Sample")
	require.NotContains(h.T, page.Body, "Someone Else")
	return word(strings.TrimSpace(page.Find("h1").Text()))
}

func (h *holding) certificateSays() string {
	sheet := h.server.Stranger().Get(h.page + "/certificate").Expect(200).Shows("Ada Sample")
	require.NotContains(h.T, sheet.Body, "Someone Else")
	warning, _, _ := strings.Cut(sheet.Find("article .text-danger").Text(), ":")
	return word(cmp.Or(warning, "valid"))
}

func (h *holding) downloadsSay() []string {
	return slice.Map([]string{"/certificate.pdf", "/badge.json"}, func(file string) string {
		return map[int]string{200: "valid", 409: "no"}[h.server.API(h.Admin).Get("/api/v1/grants/"+string(h.grants[0].ID)+file).Status]
	})
}

// cardSays checks Ada against a team that she is not in.
func (h *holding) cardSays() string {
	gate := apptest.Must(h.Teams.Save(h.Ctx, h.Admin, "", team.Input{Name: new("Gate"), Required: []id.Type{h.grants[0].TypeID}}))(h.T)
	link := apptest.Must(h.Cards.Of(h.Ctx, h.Admin, h.ada.Person))(h.T).Link
	page := h.server.SignedIn(h.Admin).Get(link + "?team=" + string(gate.ID)).Expect(200).Shows("Ada Sample")
	require.NotContains(h.T, page.Body, "Someone Else")
	return map[string]string{"Ready": "valid", "Not ready": "no"}[strings.TrimSpace(page.Find("#verdict").Text())]
}

func (h *holding) verifySays(credential json.RawMessage) string {
	answer := h.server.Stranger().Post("/api/v1/verify", webtest.Object{"credential": credential}).Expect(200)
	require.Equal(h.T, answer.At("verdict") == "valid", answer.At("valid") == "true")
	return word(answer.At("verdict"))
}

// decisionEvent is signed only now, after whatever has happened.
func (h *holding) decisionEvent() json.RawMessage {
	var decision receipt.ID
	require.NoError(h.T, h.DB.QueryRow("SELECT id FROM decisions WHERE grant_id = ?", h.grants[0].ID).Scan(&decision))
	return apptest.Must(h.Receipts.Event(h.Ctx, h.Admin, decision))(h.T)
}

// listSays is what a verifier elsewhere finds, from the copy and its published list alone.
func (h *holding) listSays(credential json.RawMessage) string {
	keys := apptest.Must(h.Keys.Keys(h.Ctx, h.Org.Org))(h.T)
	c, err := format.Verify(credential, keys, h.Now())
	if refusal.Code(err) == refusal.Expired {
		return "expired"
	}
	require.NoError(h.T, err)
	served := h.server.Stranger().Get(c.Status.URI).Expect(200)
	var list statusbits.List
	switch served.Header.Get("Content-Type") {
	case statusbits.TokenMediaType:
		list, err = statusbits.VerifyToken(served.Body, c.Status.URI, keys, h.Now())
	case vc.JWTMediaType:
		list, err = vc.VerifyStatusListJWT(served.Body, c.Status.URI, keys)
	default:
		list, err = vc.VerifyStatusListLDP([]byte(served.Body), c.Status.URI, keys)
	}
	require.NoError(h.T, err)
	return []string{"valid", "revoked", "suspended"}[apptest.Must(list.Status(c.Status.Index))(h.T)]
}

func (h *holding) presentationSays() string {
	check := apptest.Must(h.Presentations.Ask(h.Ctx, h.Admin, presentation.Asking{Type: h.grants[0].TypeID}))(h.T)
	if err := h.copies[0].Present(check.URI); err != nil {
		return word(string(apptest.RequireFault(h.T, err, fault.KindInvalid).Code))
	}
	require.Equal(h.T, "Ada Sample", apptest.Must(h.Presentations.Get(h.Ctx, h.Admin, check.ID))(h.T).Reports()[0].HolderName)
	return "valid"
}

func (h *holding) doorSays() string {
	return word(strings.TrimPrefix(string(apptest.Must(h.Doors.Check(h.Ctx, h.Admin, h.pin, "2468"))(h.T).Reason), "qualification_"))
}

// passSays asks what Apple, Google and HID are told.
func (h *holding) passSays() string {
	if apptest.Must(h.Doors.Credential(h.Ctx, h.Admin, h.pass))(h.T).InForce(h.Now()) {
		return "valid"
	}
	return "no"
}

func (h *holding) claimSays() string {
	ada, err := h.Accounts.ActorFor(h.Ctx, h.ada.Person)
	if err == nil {
		_, err = h.Workflows.Claim(h.Ctx, ada, h.step.ID, h.step.Steps[0].ID)
	}
	if err == nil {
		return "valid"
	}
	require.NotNil(h.T, fault.As(err), "%v", err)
	return "no"
}

// matrixSays gives the cell of a type that Ada's team requires. Only one that counts may leave her ready, by her row and by the filter.
func (h *holding) matrixSays() []string {
	kind := h.grants[0].Type
	crew := apptest.Must(h.Teams.Save(h.Ctx, h.Admin, "", team.Input{Name: new("Crew"), Required: []id.Type{kind.ID}, Members: []id.Person{h.ada.Person}}))(h.T)
	api, path := h.server.API(h.Admin), "/api/v1/matrix?withinDays=0&team="+string(crew.ID)
	row := api.Get(path).Expect(200)
	said, ready := word(row.At("data.0.cells."+kind.Value+".state")), row.At("data.0.ready") == "true"
	require.Equal(h.T, ready, strings.Contains(api.Get(path+"&state=ready").Expect(200).Body, string(h.ada.Person)))
	require.True(h.T, said == "valid" || !ready)
	if said == "valid" && !ready {
		said = "no"
	}
	return []string{said}
}

func (h *holding) apisSay() []string {
	api, g := h.server.API(h.Admin), string(h.grants[0].ID)
	status := api.Get("/api/v1/grants/" + g).At("status")
	said := []string{word(status), word(api.Get("/api/v1/grants?filter.id=" + g + "&filter.status=" + status).At("data.0.status"))}
	var history []struct {
		ID, Status string
		Active     bool `json:"is_active"`
	}
	api.Get("/issuers/credentials/" + h.UserID(h.ada)).Into(&history)
	for _, listed := range history {
		if listed.ID == g {
			require.Equal(h.T, listed.Status == "active", listed.Active)
			said = append(said, word(listed.Status))
		}
	}
	require.Len(h.T, said, 3)
	return said
}

func TestNothingSaysValidUnlessTheGrantCountsNow(t *testing.T) {
	t.Parallel()
	lines := slice.Map(strings.Split(strings.TrimSpace(verdicts), "\n"), strings.Fields)
	columns, rows := lines[0][1:], lines[1:]
	names := slice.Map(rows, func(row []string) string { return row[0] })
	require.ElementsMatch(t, slices.Collect(maps.Keys(readers)), columns, "each reader needs a column")
	require.ElementsMatch(t, slices.Collect(maps.Keys(states)), names, "each state needs a line")
	require.Subset(t, names, slice.Map(grant.Statuses, func(s grant.Status) string { return string(s) }), "each status needs a state")

	for _, row := range rows {
		t.Run(row[0], func(t *testing.T) {
			t.Parallel()
			require.Len(t, row[1:], len(columns))
			h := newHolding(t)
			states[row[0]](h)
			for i, want := range row[1:] {
				if want == "-" { // only a later version could put such a status into a list, or into the API's enum
					continue
				}
				answers := readers[columns[i]].read(h)
				require.NotEmpty(t, answers)
				for _, got := range answers {
					assert.Equal(t, want, got, columns[i])
				}
			}
		})
	}
}

func TestEveryPackageThatAsksWhetherAGrantCountsIsInThatTable(t *testing.T) {
	t.Parallel()
	asks := regexp.MustCompile(`\.Counts\(|CountsSQL|StatusSQL|CountingAt|\.Vouches\(|grants\.(Held|HeldTypes)\(|grant\.Standing\{`)
	decidesAlone := regexp.MustCompile(`g\.status = 'active' AND \(?g\.expires_at|grants WHERE [^\n]*status = 'active'`)
	covered := slices.Collect(maps.Keys(notVerdicts))
	for _, r := range readers {
		covered = append(covered, r.in)
	}
	asking := 0
	require.NoError(t, fs.WalkDir(os.DirFS(".."), ".", func(file string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if entry.Name() == "node_modules" || entry.Name() == ".git" {
			return fs.SkipDir
		}
		folder := path.Dir(file)
		if path.Ext(file) != ".go" || strings.HasSuffix(file, "_test.go") || strings.HasSuffix(folder, "test") {
			return nil
		}
		source := apptest.Must(os.ReadFile("../" + file))(t)
		if asks.Match(source) {
			asking++
			assert.Contains(t, covered, folder, "%s asks whether a grant counts: give it a column in verdicts", file)
		}
		assert.False(t, folder != "app/grant" && decidesAlone.Match(source), "%s must ask grant.CountsSQL", file)
		return nil
	}))
	require.NotZero(t, asking)
}
