package webtest

import (
	"fmt"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/upload"
	"github.com/laurel-portal/laurel/app/review"
)

func init() { dressers = append(dressers, dressAccounts, dressReview) }

func dressAccounts(st *Stage) {
	t := st.T
	st.Server.SignedIn(st.Admin)
	st.Server.API(st.Admin)
	apptest.Must(st.Accounts.RequestRole(st.Ctx, st.Improver, account.RoleInput{Role: account.Proposer}))(t)
	st.Params["slug"], st.Params["interface"] = st.Org.Org.Slug, "qualifications"
	st.Params["person_id"], st.Params["user_id"] = string(st.Improver.Person), st.UserID(st.Improver)
	st.Params["session_id"] = string(apptest.Must(st.Accounts.Sessions(st.Ctx, st.Admin))(t)[0].ID)
	st.Params["token_id"] = string(apptest.Must(st.Accounts.Tokens(st.Ctx, st.Admin))(t)[0].ID)
	st.Params["my_passkey_id"] = st.storePasskey(st.Admin.Person, "Sample phone")
	for _, path := range []string{"/admin/improvers", "/admin/proposers", "/admin/issuer-requests", "/admin/issuers"} {
		st.Bodies["PUT "+path] = fmt.Sprintf(`{"user_id": %q, "status": "rejected", "make_issuer": true}`, st.Params["user_id"])
	}
}

func dressReview(st *Stage) {
	t := st.T
	asked := st.Type(st.Org.Org.Slug+"_tools", func(in *grant.TypeInput) {
		in.Evidence, in.Image.Upload = grant.EvidenceOptional, &upload.Input{Name: "tools.png", Content: PNG(t)}
		in.Claims = grant.Definitions{{Name: "course_date", Label: "Course date", Type: grant.Date, Ask: true}}
	})
	r := apptest.Must(st.Reviews.Ask(st.Ctx, st.Improver, review.Asking{
		Type: asked.Value, Note: "A sample note.", Evidence: []upload.Input{{Name: "certificate.png", Content: PNG(t)}},
	}))(t)
	st.Params["value"], st.Params["image_id"] = st.Kind.Value, string(asked.Image)
	st.Params["request_id"], st.Params["my_request_id"] = string(r.ID), string(st.Ask(st.Admin, asked).ID)
	st.Params["evidence_id"] = string(apptest.Must(st.Reviews.Evidence(st.Ctx, st.Admin, r.ID))(t)[0].ID)
	st.Params["grant_id"], st.Params["my_grant_id"] = string(st.Held.ID), string(st.AdminHeld.ID)

	invite := apptest.Must(st.Invitations.ForHolder(st.Ctx, st.Improver, st.Held.ID))(t)
	st.PublicLinks = append(st.PublicLinks, st.Invitations.Link(invite.Token), st.Server.SignInLink(st.Improver))

	granted := fmt.Sprintf(`{"user_id": %q, "credential_type": %q}`, st.UserID(st.Improver), st.Kind.Value)
	st.Bodies["POST /issuers/credentials"], st.Bodies["DELETE /issuers/credentials"] = granted, granted
	st.Bodies["POST /improvers/credential-requests"] = granted
	for _, act := range []string{"suspend", "revoke"} {
		st.Bodies["POST /api/v1/grants/"+act] = fmt.Sprintf(`{"grantIds": [%q], "reason": "Sample reason"}`, st.Held.ID)
	}
	for _, path := range []string{"/review/credentials/chosen", "/review/credentials/chosen/apply"} {
		st.Bodies["POST "+path] = "act=suspend&reason=Sample&grant=" + string(st.Held.ID)
	}
	st.Bodies["POST /issuers/credential-requests/:request_id/decision"] = `{"status": "approved"}`
}

// storePasskey stores one that no device has. A real one cannot be made at an IP address.
func (st *Stage) storePasskey(person id.Person, name string) string {
	passkey := id.New[string]()
	apptest.Must(st.DB.Exec("INSERT INTO passkeys VALUES (?0, ?1, uuid_send(?0), ?2, '{}', ?3)", passkey, person, name, st.Now()))(st.T)
	return passkey
}
