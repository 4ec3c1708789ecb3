package pages_test

import (
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app"
	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/demo"
	"github.com/laurel-portal/laurel/app/door"
	"github.com/laurel-portal/laurel/app/factor/factortest"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/message/messagetest"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/platform/upload"
	"github.com/laurel-portal/laurel/app/review"
	"github.com/laurel-portal/laurel/app/team"
	"github.com/laurel-portal/laurel/app/workflow"
	"github.com/laurel-portal/laurel/web"
	"github.com/laurel-portal/laurel/web/pages"
	"github.com/laurel-portal/laurel/web/webtest"
)

const (
	day       = 24 * time.Hour
	ofFactors = "read in the test of second factors"
)

// notProofread are the GET routes open to an improver that the tour below does not read, with the reason.
var notProofread = map[string]string{
	"/docs/api": "for programmers", "/docs/api/:interface": "for programmers", "/docs/api/:interface/openapi.yaml": "for programmers",
	"/sign-in/second": ofFactors, "/my/security/passkeys/:my_passkey_id/remove": ofFactors,
	"/my/security/authenticator/remove": ofFactors, "/my/security/recovery-codes": ofFactors,
	"/setup": "read in the test of the ways in", "/sign-in/sso/callback": "read in the test of the ways in",
	"/colours/:colour": "a stylesheet", "/my/card/apple": "a pass", "/my/card/google": "a pass",
}

func TestEveryPageOpenToAnImproverComesFromTheCatalogue(t *testing.T) {
	t.Parallel()
	r := newProofreader(t, nil)
	o := r.NewOrg("north")
	ada := o.Person("ada", account.Improver)
	c := r.SignedIn(ada)
	r.crawl(c, address.Home, address.PastTasks) // while every list is empty

	kayak := o.Type("kayak", apptest.ValidFor(365), apptest.WithClaims(sampleClaims...))
	held := o.Grant(ada, kayak, sampleValues)
	tourRequests(r, o, ada, c)
	tourAccount(r, ada, c)
	tourWork(r, o, ada, c, kayak)
	tourDoors(r, o, ada, kayak)
	tourTeams(r, o, c)
	r.read(c.Form(address.MyCredentialShare.For(held.ID), webtest.Values("claims", "zorb", "claims", "quill")))
	r.read(c.Form(address.MyCredentialWallet.For(held.ID), nil))
	r.crawl(c, address.Home)
	tourInvitations(r, o, kayak)
	tourCards(r, o, ada, c, held)

	// Time for renewal, a correction, a suspension and a revocation each change what the same pages say.
	r.Time.Advance(350 * day)
	c = r.SignedIn(ada)
	r.crawl(c, address.Home)
	r.read(c.Upload(address.MyCredentialCorrect.For(held.ID), webtest.Values("note", "Sample", "holder_name", "Sample")).Expect(303))
	o.Correct(held.ID, func(said *grant.Statement) { said.AwardedBy, said.Number = "Sample", "1" })
	r.crawl(c, address.Home)
	o.Suspend(held.ID)
	r.crawl(c, address.Home, address.CatalogueType.For(kayak.Value), r.LastLink(ada.Email))
	o.Revoke(held.ID)
	r.crawl(c, address.Home, address.MyCredential.For(held.ID))

	var missed []string
	for _, route := range web.Tables(r.App, web.Options{})[0].Routes {
		pattern := regexp.MustCompile("^" + webtest.FillPath(route.Path, func(string) string { return "[^/]+" }) + "$")
		open := route.Method == http.MethodGet && route.Access.Check(ada) == nil
		if open && notProofread[route.Path] == "" && !slices.ContainsFunc(r.paths, pattern.MatchString) {
			missed = append(missed, route.Path)
		}
	}
	require.Empty(t, missed, "add these pages to the tour")
}

var (
	sampleClaims = grant.Definitions{
		{Name: "zorb", Label: "Zorb", Type: grant.Boolean, Ask: true}, {Name: "quill", Label: "Quill", Type: grant.Date, Ask: true},
		{Name: "yurt", Label: "Yurt", Type: grant.Array, Ask: true}, {Name: "wok", Label: "Wok", Type: grant.Object, Ask: true},
		{Name: "vole", Label: "Vole", Type: grant.PDF, Ask: true},
	}
	sampleValues = grant.Claims{"zorb": []byte("true"), "quill": []byte(`"2026-03-04"`)}
)

func tourRequests(r *proofreader, o *apptest.Org, ada account.Actor, c *webtest.Client) {
	t := r.T
	o.Type("judo", apptest.ValidFor(10), apptest.WithClaims(sampleClaims...), func(in *grant.TypeInput) {
		in.Evidence = grant.EvidenceRequired
		in.Image.Upload = &upload.Input{Name: "sample.png", Content: webtest.PNG(t)}
	})
	r.read(c.Form(address.CatalogueType.For("judo"), webtest.Values("claims.quill", "?", "claims.wok", "?")).Expect(422))
	r.read(c.Upload(address.CatalogueType.For("judo"), nil, webtest.File{Field: "evidence", Name: "sample.png", Content: webtest.PNG(t)}).Expect(303))
	for value, status := range map[string]review.Status{"karate": review.Approved, "sumo": review.Denied} {
		asked := o.Ask(ada, o.Type(value))
		apptest.Must(r.Reviews.Decide(r.Ctx, o.Admin, asked.ID, review.Decision{Status: status, Comment: "Sample reason"}))(t)
	}
	apptest.Must(r.Reviews.AskForMore(r.Ctx, o.Admin, o.Ask(ada, o.Type("aikido")).ID, "Sample reason"))(t)
	r.read(c.Form(address.MyRequestWithdraw.For(o.Ask(ada, o.Type("kendo")).ID), nil).Expect(303))
	plain := r.SignedIn(o.Person("ben"))
	r.crawl(plain, address.Home)
	r.read(plain.Form(address.MyRoles, webtest.Values("role", "improver")).Expect(303))
}

// tourTeams joins a team that requires a type in each state.
func tourTeams(r *proofreader, o *apptest.Org, c *webtest.Client) {
	required := slice.Map(apptest.Must(r.Grants.Types(r.Ctx, o.Org.ID))(r.T), func(t grant.Type) id.Type { return t.ID })
	crew := apptest.Must(r.Teams.Save(r.Ctx, o.Admin, "", team.Input{Name: new("Sample"), Required: required}))(r.T)
	link := r.Teams.Link(o.Org, crew.ID)
	r.crawl(r.Stranger(), link)
	r.crawl(c, link)
	r.read(c.Form(address.MyTeamJoin.For(crew.ID), nil).Expect(303))
}

func tourAccount(r *proofreader, ada account.Actor, c *webtest.Client) {
	r.Stranger().With("User-Agent", "Firefox/1 Android").Form(address.SignInConfirm, webtest.Values("t", string(apptest.TokenOf(r.T, r.SignInLink(ada)))))
	r.read(c.Form(address.MyAccount, webtest.Values("name", "", "email", "?")).Expect(422))
	r.read(c.Form(address.MyAccount, webtest.Values("name", ada.Name, "email", ada.Email)).Expect(303))
	r.read(c.Form(address.MyPassword, webtest.Values("password", "?")).Expect(422))
	r.read(c.Form(address.MyPassword, webtest.Values("password", "a sample password")).Expect(303))
	r.read(c.Form(address.MyRoles, webtest.Values("role", "proposer")).Expect(303))
	r.read(c.Form(address.MyTokens, nil).Expect(422))
	r.read(c.Form(address.MyTokens, webtest.Values("name", "Sample", "days", "30")).Expect(303))
	r.read(c.Get(address.Queue).Expect(403))
	r.read(c.Get(address.MyCredential.For("none")).Expect(404))
	r.crawl(r.Stranger(), address.Home, address.Org.For("north"), address.OrgSSO.For("north"), r.SignInLink(ada))
	r.read(r.Stranger().Form(address.SignInLink, webtest.Values("email", ada.Email)).Expect(303))
}

func tourWork(r *proofreader, o *apptest.Org, ada account.Actor, c *webtest.Client, held grant.Type) {
	proposer := o.Person("pia", account.Proposer)
	propose := func(roles ...string) workflow.Workflow {
		in := workflow.Proposal{Title: "Sample", StartAt: "2031-03-04", Roles: []workflow.RoleInput{
			{Key: "held", Title: "Sample", Required: []string{held.Value}}, {Key: "lacked", Title: "Yurt", Required: []string{"sumo"}}, {Key: "any", Title: "Wok"},
		}}
		for _, role := range roles {
			in.Steps = append(in.Steps, workflow.StepInput{Title: "Sample", RoleKey: role})
		}
		return apptest.Must(r.Workflows.Propose(r.Ctx, proposer, in))(r.T)
	}
	press := func(action address.Nested[string, string], w workflow.Workflow, step int) *webtest.Response {
		return r.read(c.Form(action.For(string(w.ID), string(w.Steps[step].ID)), nil))
	}
	w := propose("held", "held", "any", "lacked")
	press(address.StepClaim, w, 3).Expect(403)
	press(address.StepClaim, w, 0)
	press(address.StepClaim, w, 1)
	press(address.StepStart, w, 0)
	r.crawl(c, address.Tasks)
	press(address.StepComplete, w, 0)

	cancelled := propose("held", "any", "lacked")
	apptest.Must(r.Workflows.Claim(r.Ctx, ada, cancelled.ID, cancelled.Steps[0].ID))(r.T)
	apptest.Must(r.Workflows.Cancel(r.Ctx, proposer, cancelled.ID))(r.T)
	r.read(c.Get(address.Tasks + "?page=2"))
}

func tourDoors(r *proofreader, o *apptest.Org, ada account.Actor, required grant.Type) {
	kinds := apptest.Must(r.Doors.Kinds(r.Ctx, o.Admin))(r.T)
	for slug, value := range map[door.Slug]string{door.PIN: "4821", door.Card: "12345678", door.WalletPass: ""} {
		_, _, err := r.Doors.Create(r.Ctx, o.Admin, ada.Person, kinds.Of(slug).Number, value)
		require.NoError(r.T, err)
	}
	apptest.Must(r.Doors.Require(r.Ctx, o.Admin, kinds.Of(door.WalletPass).Number, required.Value))(r.T)
	missing := address.Pass.For("none")
	r.crawl(r.Stranger(), missing, address.ApplePass(missing), address.GooglePass(missing))
}

func tourInvitations(r *proofreader, o *apptest.Org, kind grant.Type) {
	t, c := r.T, r.Stranger()
	page := func(token secret.Token) string { return r.Invitations.Link(token) }
	form := func(token secret.Token) map[string][]string { return webtest.Values("t", string(token)) }
	offered := func(email string, txCode bool) secret.Token {
		making := offer.Making{Items: []offer.Item{{Type: kind.Value, Email: email, Claims: sampleValues, TxCode: txCode}}}
		apptest.Must(r.Invitations.CreateAndShare(r.Ctx, o.Admin, making))(t)
		return r.LastToken(email)
	}
	invited := func(item invitation.Item) invitation.Minted {
		terms := invitation.Terms{Channels: []invitation.Preference{{Channel: invitation.OutOfBand}}}
		return apptest.Must(r.Invitations.Create(r.Ctx, o.Admin, item, terms))(t)
	}

	collected := offered("cy@example.org", false)
	r.crawl(c, page(collected), page("none"))
	issued := r.ScanInvitation(collected).Collect()
	r.read(c.Get(page(collected)))
	for _, credential := range []string{strings.Trim(string(issued.Credential), `"`), "", "?"} {
		r.read(c.Form(address.Verify, webtest.Values("credential", credential)))
	}
	r.crawl(c, address.PublicPage.For("none"))

	coded := offered("di@example.org", true)
	r.crawl(c, page(coded))
	r.read(c.Form(address.InviteAccept, form(coded)))
	r.read(c.Form(address.InviteAccept, form(offered("ed@example.org", false))).Expect(303))
	r.read(c.Form(address.InviteDecline, form(offered("flo@example.org", false))).Expect(303))

	present := invited(invitation.Item{Action: invitation.PresentCredential, Scope: invitation.ScopeType, Target: kind.Value, Recipient: invitation.To("gil@example.org", "")})
	r.read(c.Get(page(present.Token)).Expect(200))
	r.read(c.Get(address.InviteProgress + "?phase=waiting&t=" + string(present.Token)).Expect(200))
	apptest.Must(r.Invitations.Cancel(r.Ctx, o.Admin, present.ID, ""))(t)
	r.read(c.Get(page(present.Token)).Expect(410))

	shared := invited(invitation.Item{Action: invitation.ReceiveOffer, Scope: invitation.ScopeType, Target: kind.Value, Usage: invitation.MultiUse, MaxRedemptions: 2, Check: offer.EmailCode})
	r.read(c.Get(page(shared.Token)).Expect(200))
	r.read(c.Form(address.InviteCheck, form(shared.Token)).Expect(422))
	r.read(c.Form(address.InviteCheck, webtest.Values("t", string(shared.Token), "name", "Sample", "email", "hal@example.org")).Expect(303))

	identity := invited(invitation.Item{Action: invitation.VerifyIdentity, Scope: invitation.ScopeEmail, Target: "recipient", Check: offer.EmailCode, Recipient: invitation.To("ivy@example.org", "")})
	r.read(c.Get(page(identity.Token)).Expect(200))
	state := r.read(c.Form(address.InviteCheck, form(identity.Token))).Value("state")
	r.read(c.Form(address.InviteCode, webtest.Values("state", state, "code", "?")).Expect(422))
	r.read(c.Get(address.IdentityCallback + "?code=1&state=" + state + "&t=" + string(identity.Token)).Expect(200))
	r.read(c.Get(address.IdentityCallback + "?state=none&t=" + string(identity.Token)))
	code := regexp.MustCompile(`\b\d{6}\b`).FindString(r.LastMail("ivy@example.org").Text)
	r.read(c.Form(address.InviteCode, webtest.Values("state", state, "code", code)).Expect(303))

	late := offered("jo@example.org", false)
	r.Time.Advance(invitation.DefaultLife + day)
	r.read(c.Get(page(late)).Expect(410))
	r.read(c.Form(address.InviteRenew, form(late)).Expect(303))
	r.read(c.Get(page(late)).Expect(410))
}

func TestTheWaysInComeFromTheCatalogue(t *testing.T) {
	t.Parallel()
	r := newProofreader(t, nil)
	c := r.Stranger()
	r.crawl(c, address.SignIn, address.Setup, "/nowhere")
	token := string(apptest.TokenOf(t, apptest.Must(r.Accounts.SetupLink(r.Ctx))(t)))
	r.read(c.Form(address.Setup, webtest.Values("t", token)).Expect(422))

	ada := r.NewOrg("north").Person("ada")
	r.read(c.Form(address.SignIn, webtest.Values("email", ada.Email, "password", "?")))
	r.read(c.Form(address.MyAccount, webtest.Values("name", "Sample")).Expect(401))
	r.read(c.Get(address.SSOCallback))
	r.read(c.Get(address.SignInConfirm + "?t=none").Expect(404))
	r.read(c.Form(address.OrgJoin.For("north"), nil).Expect(422))
	r.read(c.Form(address.OrgJoin.For("north"), webtest.Values("name", "Sample", "email", "ben@example.org")).Expect(303))
	r.read(c.Form(address.SignInReset, webtest.Values("email", ada.Email)).Expect(303))
	for _, email := range []string{"ben@example.org", ada.Email} {
		r.read(c.Get(r.LastLink(email)).Expect(200))
		r.read(c.Form(address.SignInConfirm, webtest.Values("t", string(r.LastToken(email)), "password", "a sample password")).Expect(303))
	}
	r.read(c.Form(address.SignOut, nil).Expect(303))
}

func TestTheDemosOwnWordsComeFromTheCatalogue(t *testing.T) {
	t.Parallel()
	r := newProofreader(t, &pages.Demo{Personas: demo.Personas, MailDir: t.TempDir()})
	ada := r.NewOrg("north").Person("ada", account.Improver)
	r.crawl(r.SignedIn(ada), address.Home)
}

func TestThePagesOfSecondFactorsComeFromTheCatalogue(t *testing.T) {
	t.Parallel()
	r := &proofreader{Server: webtest.StartAtLocalhost(t, func(c *app.Config) { c.Language = messagetest.Pseudo(t) })}
	ada := r.NewOrg("north").Person("ada")
	phone := factortest.AddApp(r.World, ada)
	made := factortest.NewDevice(r.World).Make(ada)
	apptest.Must(r.Factors.AddPasskey(r.Ctx, ada, "Sample", made))(t)

	c := r.Stranger()
	r.read(c.Form(address.SignInPasskey, nil).Expect(422))
	c.Form(address.SignInReset, webtest.Values("email", ada.Email))
	r.read(c.Form(address.SignInConfirm, webtest.Values("t", string(r.LastToken(ada.Email)), "password", "a sample password")))
	r.read(c.Form(address.SecondStep, webtest.Values("code", "0")).Expect(422))
	r.read(c.Form(address.SecondStep, webtest.Values("code", phone.NextCode())).Expect(303))
	r.read(c.Form(address.MyRecoveryRenew, nil).Expect(303))
	r.crawl(c, address.MySecurity)
	r.Time.Advance(time.Hour)
	r.crawl(c, address.MySecurity)
	r.read(c.Form(address.MyTokens, webtest.Values("name", "Sample", "secret", "Sample")).Expect(401))
	require.Subset(t, r.paths, []string{address.SecondStep, address.MyAuthenticatorRemove, address.MyRecoveryRenew})
}

func tourCards(r *proofreader, o *apptest.Org, ada account.Actor, c *webtest.Client, held grant.Grant) {
	t, photo := r.T, webtest.File{Field: "photo", Name: "sample.png", Content: webtest.PNG(r.T)}
	require.NoError(t, r.Cards.SetPhoto(r.Ctx, o.Admin, ada.Person, upload.Input{Name: photo.Name, Content: photo.Content}))
	r.read(c.Upload(address.MyCardPhoto, nil).Expect(422))
	r.read(c.Upload(address.MyCardPhoto, nil, photo).Expect(303))
	r.crawl(c, address.MyCard)
	r.read(c.Form(address.MyCardNew, nil).Expect(303))

	link, checker := apptest.Must(r.Cards.Of(r.Ctx, ada, ada.Person))(t).Link, r.SignedIn(o.Person("sample", account.Checker))
	r.read(r.Stranger().Get(link))
	r.read(checker.Get(link))
	r.read(checker.Get(link + "/photo").Expect(200))
	r.read(checker.Get(address.Card.For("none")).Expect(404))
	r.read(checker.Form(address.Cards, webtest.Values("code", "0000-0000")).Expect(422))

	printed := apptest.Must(r.Certificates.Link(r.Ctx, ada.Source(), held))(t)
	r.crawl(r.Stranger(), printed, address.Certificate(printed), r.Badges.Link(held))
}
