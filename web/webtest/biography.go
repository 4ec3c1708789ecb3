package webtest

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/batch"
	"github.com/laurel-portal/laurel/app/door"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/importer"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/issuance"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/filter"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/platform/upload"
	"github.com/laurel-portal/laurel/app/presentation"
	"github.com/laurel-portal/laurel/app/review"
	"github.com/laurel-portal/laurel/app/webhook"
	"github.com/laurel-portal/laurel/app/workflow"
)

// Biography is a person who has used every feature. Each piece of text about them holds their Mark.
// A feature that keeps personal data adds to it, and is then held by the tests of erasure and of upgrades.
type Biography struct {
	account.Actor
	Mark, Password, PIN string
	Grant               grant.Grant
	Credential          json.RawMessage // a signed copy of Grant
	Invitation          secret.Token    // to an offer that still waits
	APIToken            secret.Token
	Workflow            workflow.Workflow

	st   *Stage
	kind grant.Type
}

// NewBiography adds such a person. The server must allow private targets. Some mail and webhooks are left waiting.
func (st *Stage) NewBiography(mark, pin string) *Biography {
	st.T.Helper()
	b := &Biography{Mark: mark, Password: "a sample password of " + mark, PIN: pin, st: st}
	b.kind = st.Type(st.Org.Org.Slug+"_"+pin, func(in *grant.TypeInput) {
		in.Evidence, in.Claims = grant.EvidenceOptional, grant.Definitions{{Name: "detail", Ask: true}, {Name: "photo"}}
	})
	receiver := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		_, _ = fmt.Fprint(w, "Received") // a caller that has gone shows in the delivery log
	}))
	st.T.Cleanup(receiver.Close)
	_, _, err := st.Webhooks.Create(st.Ctx, st.Admin, webhook.Input{URL: receiver.URL, Events: []webhook.Kind{
		webhook.Kind(grant.Created), webhook.Kind(grant.WasRevoked), webhook.Kind(review.Created), webhook.Kind(review.Decided),
	}})
	require.NoError(st.T, err)
	b.account()
	b.qualify()
	b.work()
	b.doors()
	b.suspended()
	st.RunJobs()
	b.invited()
	return b
}

func (b *Biography) text(what string) string { return what + " " + b.Mark }

func (b *Biography) claims() grant.Claims {
	return grant.Claims{"detail": fmt.Appendf(nil, "%q", b.text("Detail"))}
}

func (b *Biography) facts() grant.Facts {
	return grant.Facts{AwardedBy: b.text("College"), Number: b.text("Licence")}
}

// store adds a row that only a provider or a wallet would cause.
func (b *Biography) store(statement string, args ...any) {
	apptest.Must(b.st.DB.ExecContext(b.st.Ctx, statement, args...))(b.st.T)
}

func (b *Biography) account() {
	st, t := b.st, b.st.T
	p := apptest.Must(st.Accounts.CreatePerson(st.Ctx, st.Admin, account.NewPerson{
		Details: account.Details{Name: b.text("Former"), Email: "first-" + b.Mark + "@example.org", ExternalID: "staff-" + b.Mark},
		Access:  account.Access{Roles: []account.Role{account.Improver}}, Welcome: true,
	}))(t)
	b.Actor = st.Actor(p.ID)
	st.Grant(b.Actor, st.Kind, nil) // its offer and invitation keep the first address
	require.NoError(t, st.Accounts.UpdatePerson(st.Ctx, st.Admin, p.ID, account.Details{Name: b.text("Sample"), Email: b.Mark + "@example.org", ExternalID: p.ExternalID}))
	b.Actor = st.Actor(p.ID)
	require.NoError(t, st.Accounts.ChangePassword(st.Ctx, b.Actor, "", b.Password, account.BrowsersOnly))
	apptest.Must(st.Accounts.SignInAs(st.Ctx, p, b.text("Phone")))(t)
	b.APIToken = apptest.Must(st.Accounts.CreateToken(st.Ctx, b.Actor, account.TokenInput{Name: b.text("Token")}))(t)
	apptest.Must(st.Accounts.RequestRole(st.Ctx, b.Actor, account.RoleInput{
		Role: account.Proposer, FirstName: b.Mark, LastName: b.Mark, Affiliation: b.text("Club"), Contact: b.Email,
	}))(t)
	b.store("INSERT INTO identities VALUES (?, 'https://sso.example.org', ?, ?, ?, ?)", p.Org, b.Mark, p.ID, st.Now(), map[string]string{"oid": b.Mark})
	// These are stored directly, so that the password alone still signs in.
	st.storePasskey(p.ID, b.text("Passkey"))
	b.store("INSERT INTO authenticators VALUES (?, '', 0, ?)", p.ID, st.Now())
	b.store("INSERT INTO recovery_codes VALUES (?, '')", p.ID)
}

func (b *Biography) ask() review.Request {
	return apptest.Must(b.st.Reviews.Ask(b.st.Ctx, b.Actor, review.Asking{
		Type: b.kind.Value, Note: b.text("Note"), Facts: b.facts(), Claims: b.claims(),
		Evidence: []upload.Input{{Name: b.Mark + ".pdf", Content: []byte(b.text("%PDF-1.7"))}},
	}))(b.st.T)
}

func (b *Biography) qualify() {
	st, t := b.st, b.st.T
	asked := b.ask()
	apptest.Must(st.Reviews.AskForMore(st.Ctx, st.Admin, asked.ID, b.text("Question")))(t)
	apptest.Must(st.Reviews.Edit(st.Ctx, b.Actor, asked.ID, b.text("Answer"), func(*review.Asking) {}))(t)
	apptest.Must(st.Reviews.Decide(st.Ctx, st.Admin, asked.ID, review.Decision{Status: review.Denied, Comment: b.text("Comment")}))(t)
	apptest.Must(st.Grants.Revoke(st.Ctx, st.Admin, st.Grant(b.Actor, b.kind, b.claims()).ID, b.text("Reason")))(t)
	photo := apptest.Must(st.Offers.UploadImage(st.Ctx, st.Admin, upload.Input{Name: b.Mark + ".png", Content: PNG(t)}))(t)
	b.Grant = st.Grant(b.Actor, b.kind, b.claims().With(grant.Claims{"photo": fmt.Appendf(nil, "%q", upload.ImageURL(st.Site, photo))}))
	b.Grant = st.Correct(b.Grant.ID, func(said *grant.Statement) { said.AwardedBy, said.Number = b.text("College"), b.text("Licence") })

	scan := st.ScanInvitation(apptest.Must(st.Invitations.ForHolder(st.Ctx, b.Actor, b.Grant.ID))(t).Token)
	token := apptest.Must(scan.Exchange(""))(t)
	issued := apptest.Must(scan.CollectWith(token))(t)
	b.Credential = issued.Credential
	require.NoError(t, st.Issuance.Notify(st.Ctx, scan.Issuer, token, issued.ID, issuance.Kept, b.text("Wallet")))
	apptest.Must(st.Verifier.Share(st.Ctx, b.Actor, b.Grant.ID, []string{"detail"}))(t)
	apptest.Must(st.Certificates.Link(st.Ctx, b.Source(), b.Grant))(t)
	apptest.Must(st.Badges.JSON(st.Ctx, b.Source(), b.Grant))(t)
	apptest.Must(st.Cards.Of(st.Ctx, b.Actor, b.Person))(t)
	for _, by := range []account.Actor{st.Admin, b.Actor} {
		require.NoError(t, st.Cards.SetPhoto(st.Ctx, by, b.Person, upload.Input{Name: b.Mark + ".png", Content: PNG(t)}))
	}
	check := apptest.Must(st.Presentations.Ask(st.Ctx, st.Admin, presentation.Asking{Type: b.kind.ID}))(t)
	b.store("INSERT INTO presented_credentials VALUES (?, 0, ?, ?, ?, ?, ?)", check.ID, b.Person, b.Grant.ID, b.kind.ID, b.kind.Format, b.claims())
}

func (b *Biography) work() {
	st, t := b.st, b.st.T
	w := apptest.Must(st.Workflows.Propose(st.Ctx, st.Proposer, workflow.Proposal{
		Title: "Sample round", Roles: []workflow.RoleInput{{Key: "aider", Title: "First aider", Required: []string{st.Kind.Value}}},
		Steps: []workflow.StepInput{{Title: "Inspect", RoleKey: "aider"}, {Title: "Report", RoleKey: "aider"}},
	}))(t)
	apptest.Must(st.Workflows.Claim(st.Ctx, b.Actor, w.ID, w.Steps[0].ID))(t)
	apptest.Must(st.Workflows.Start(st.Ctx, b.Actor, w.ID, w.Steps[0].ID))(t)
	apptest.Must(st.Workflows.Complete(st.Ctx, b.Actor, w.ID, w.Steps[0].ID, b.text("Done")))(t)
	b.Workflow = apptest.Must(st.Workflows.Claim(st.Ctx, b.Actor, w.ID, w.Steps[1].ID))(t)
}

func (b *Biography) doors() {
	st, t := b.st, b.st.T
	kinds := apptest.Must(st.Doors.Kinds(st.Ctx, st.Admin))(t)
	for slug, value := range map[door.Slug]string{door.PIN: b.PIN, door.Card: "CARD" + b.PIN, door.WalletPass: ""} {
		_, _, err := st.Doors.Create(st.Ctx, st.Admin, b.Person, kinds.Of(slug).Number, value)
		require.NoError(t, err)
	}
	apptest.Must(st.Doors.UpdatePerson(st.Ctx, st.Admin, b.Person, func(in *door.PersonInput) {
		in.Department, in.JobTitle = b.text("Department"), b.text("Job")
	}))(t)
}

// suspended takes away what their step needs, which tells its proposer, and has them ask to correct it.
func (b *Biography) suspended() {
	st, t := b.st, b.st.T
	g, _, err := st.Grants.Held(st.Ctx, st.DB, b.Person, st.Kind.ID)
	require.NoError(t, err)
	apptest.Must(st.Grants.Suspend(st.Ctx, st.Admin, []id.Grant{g.ID}, grant.Suspension{Act: grant.Act{Reason: b.text("Inquiry")}}))(t)
	apptest.Must(st.Reviews.AskToCorrect(st.Ctx, b.Actor, g.ID, review.Asking{HolderName: b.text("Corrected"), Note: b.text("Misspelt")}))(t)
}

// invited adds what knows the person by their address alone.
func (b *Biography) invited() {
	st, t, loud := b.st, b.st.T, strings.ToUpper(b.Email)
	other := st.Type(b.kind.Value+"_other", apptest.WithClaims(grant.Definition{Name: "detail", Ask: true}), func(in *grant.TypeInput) {
		in.Evidence = grant.EvidenceOptional
	})
	b.kind = other
	b.ask()
	o := apptest.Must(st.Offers.Create(st.Ctx, st.Admin, offer.Making{Items: []offer.Item{
		{Type: other.Value, Email: loud, Name: b.Name, Facts: b.facts(), Claims: b.claims(), InternalID: b.Mark, Names: []string{b.text("Award")}},
	}}))(t).Offers[0]
	invite := func(item invitation.Item) invitation.Minted {
		return apptest.Must(st.Invitations.Create(st.Ctx, st.Admin, item, invitation.Terms{Mail: true, Subject: b.text("For")}))(t)
	}
	b.Invitation = invite(invitation.Item{Action: invitation.ReceiveOffer, Scope: invitation.ScopeOffer, Target: string(o.ID), Context: invitation.Context(b.claims())}).Token
	invite(invitation.Item{Action: invitation.PresentCredential, Scope: invitation.ScopeType, Target: other.Value,
		Recipient: append(invitation.To("desk@example.org", ""), invitation.To(loud, b.Name)...)})
	identity := invite(invitation.Item{Action: invitation.VerifyIdentity, Scope: "staff.record", Target: b.Mark, Recipient: invitation.To(b.Email, b.Name)})
	require.NoError(t, st.Invitations.MailCode(st.Ctx, apptest.Must(st.Invitations.BeginCheck(st.Ctx, identity.Token, ""))(t), b.Email, b.Name))
	register := fmt.Sprintf("Name,Email,Team,Qualification,Expires\n%s Junior,%s,Crew %s,%s,2020-01-31\n", b.Name, b.Email, b.PIN, other.Value)
	apptest.Must(st.Imports.Run(st.Ctx, st.Admin, importer.File{Content: strings.NewReader(register)}, importer.Plan{}, false))(t)
	require.NoError(t, st.Teams.ChooseDigest(st.Ctx, b.Actor, false))
	apptest.Must(st.Accounts.UpdateSelf(st.Ctx, b.Actor, b.Name, "next-"+b.Email))(t)

	file := &batch.Upload{Name: "class.csv", Content: strings.NewReader(fmt.Sprintf("email,name,detail\n%s,%s,%s\n%[1]s,%[2]s,Twice\nclassmate%[4]s@example.org,Classmate,Plain\n",
		b.Email, b.Name, b.text("Cell"), b.PIN))}
	apptest.Must(st.Batches.Run(st.Ctx, st.Admin, batch.Run{Type: other.Value, File: file, Plan: batch.Plan{Channels: batch.ByEmail(), KeepAs: "Class " + b.PIN}}))(t)
	draft := apptest.Must(st.Batches.Begin(st.Ctx, st.Admin, batch.Start{Type: other.Value, File: file}))(t)
	require.NoError(t, st.Batches.Check(st.Ctx, st.Admin, draft.ID, draft.Name, draft.Plan))

	search := filter.Newest()
	search.Add("email", filter.Term{Operator: filter.Equal, Value: "first-" + b.Email})
	apptest.Must(st.Offers.Search(st.Ctx, st.Admin, search, "/manage/offers"))(t)
}
