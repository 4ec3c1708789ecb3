package qualifications_test

import (
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/web/webtest"
)

type object = webtest.Object

type scene struct {
	*apptest.Org
	server                  *webtest.Server
	kind                    grant.Type
	ines, ada               account.Actor
	admin, issuer, improver *webtest.Client
}

func newScene(t *testing.T) scene {
	t.Parallel()
	server := webtest.Start(t)
	s := scene{Org: server.NewOrg("north"), server: server}
	s.kind = s.Type("first_aid")
	s.ines, s.ada = s.Issuer("ines", s.kind), s.Person("ada", account.Improver)
	s.admin, s.issuer, s.improver = server.API(s.Admin), server.API(s.ines), server.API(s.ada)
	return s
}

const (
	typesPath    = "/admin/credential-types"
	requestsPath = "/improvers/credential-requests"
	queuePath    = "/issuers/credential-requests"
	grantsPath   = "/issuers/credentials"
)

func TestTypesAreCreatedEditedAndDeleted(t *testing.T) {
	s := newScene(t)
	for _, bad := range []any{
		"{", "[]", object{}, object{"value": "fire"}, object{"label": "Fire"}, object{"value": "Fire Safety", "label": "Fire"},
		object{"value": "fire", "label": " "}, object{"value": "first_aid", "label": "Again"}, object{"value": 7, "label": "Fire"},
		object{"value": "fire", "label": "Fi\x00re"}, object{"value": "fire", "label": "Fire", "valid_for_days": "soon"},
	} {
		s.admin.Post(typesPath, bad).Expect(400)
	}
	require.Equal(t, "valid_for_days must be a whole number.", s.admin.Post(typesPath, `{"value":"fire","label":"Fire","valid_for_days":1.5}`).At("message"))
	created := s.admin.Post(typesPath, object{"value": "fire", "label": "Fire", "valid_for_days": 30, "claims": []object{{"name": "level", "type": "number"}}}).Expect(201)
	require.Equal(t, "dc+sd-jwt", created.At("format"))
	require.Equal(t, "fire", s.improver.Get("/credentials/types").Expect(200).At("0.value"))

	edited := s.admin.JSON("PUT", typesPath+"/fire", object{"label": "Fire safety", "valid_for_days": nil}).Expect(200)
	require.Equal(t, []string{"Fire safety", "null", "level"}, []string{edited.At("label"), edited.At("valid_for_days"), edited.At("claims.0.label")})
	s.admin.JSON("PUT", typesPath+"/fire", object{"value": "flame"}).Expect(400)

	s.admin.JSON("DELETE", typesPath+"/fire", nil).Expect(204)
	s.admin.JSON("DELETE", typesPath+"/fire", nil).Expect(404)
	require.Equal(t, "1", s.admin.Get(typesPath).Expect(200).At("#"))
}

func TestTypeInAScopeOrEverGrantedCannotBeDeleted(t *testing.T) {
	s := newScene(t)
	s.Revoke(s.Grant(s.ada, s.Type("old"), nil).ID)
	for value, use := range map[string]string{"first_aid": "1 issuer's scope (Ines Sample)", "old": "1 grant"} {
		refused := s.admin.JSON("DELETE", typesPath+"/"+value, nil).Expect(400)
		require.Equal(t, "in_use", refused.At("error"))
		require.Contains(t, refused.At("message"), use)
	}
}

func TestRequestIsDeniedAskedAgainAndApproved(t *testing.T) {
	s := newScene(t)
	ask := func(value any) *webtest.Response {
		return s.improver.Post(requestsPath, object{"credential_type": value})
	}
	require.Equal(t, "[]\n", s.improver.Get(requestsPath).Body)
	ask("").Expect(400)
	ask("Not A Value").Expect(400)
	ask("unknown").Expect(404)
	first := ask("first_aid").Expect(201)
	require.Equal(t, []string{"pending", "Ada Sample", s.ada.Email, s.UserID(s.ada), "null"},
		[]string{first.At("status"), first.At("requester_name"), first.At("requester_email"), first.At("user_id"), first.At("resolved_at")})
	ask("first_aid").Expect(409)

	decision := queuePath + "/" + first.At("id") + "/decision"
	s.issuer.Post(decision, object{"status": "maybe"}).Expect(400)
	s.issuer.Post(decision, object{"status": "approved", "decision": "denied"}).Expect(400)
	s.issuer.Post(queuePath+"/not-an-id/decision", object{"status": "denied"}).Expect(404)
	s.server.API(s.Issuer("theo")).Post(decision, object{"status": "denied"}).Expect(403)
	denied := s.issuer.Post(decision, object{"decision": "denied", "comment": "Do the course first."}).Expect(200)
	require.Equal(t, []string{"denied", "Do the course first.", s.UserID(s.ines)}, []string{denied.At("status"), denied.At("resolution_comment"), denied.At("resolved_by")})
	require.Contains(t, s.LastMail(s.ada.Email).Text, "Do the course first.")
	s.issuer.Post(decision, object{"status": "approved"}).Expect(409)

	approved := s.issuer.Post(queuePath+"/"+ask("first_aid").Expect(201).At("id")+"/decision", object{"status": "approved"}).Expect(200)
	require.Equal(t, s.UserID(s.ines), approved.At("resolved_by"))
	require.Contains(t, s.LastLink(s.ada.Email), "/invite?t=")
	ask("first_aid").Expect(409)
	require.Equal(t, "2", s.improver.Get(requestsPath).At("#"))
	require.Equal(t, "true", s.issuer.Get(grantsPath+"/"+s.UserID(s.ada)).At("0.is_active"))
}

func TestQueueIsScopedSearchedAndPagedFromZero(t *testing.T) {
	s := newScene(t)
	s.Ask(s.ada, s.Type("power_tools"))
	for _, name := range []string{"ben", "cy", "di"} {
		s.Ask(s.Person(name, account.Improver), s.kind)
	}
	all := s.issuer.Get(queuePath).Expect(200)
	require.Equal(t, []string{"3", "0", "20", "Ben Sample"}, []string{all.At("total"), all.At("page"), all.At("count"), all.At("items.0.requester_name")})
	second := s.issuer.Get(queuePath + "?page=1&count=2")
	require.Equal(t, []string{"3", "1", "Di Sample"}, []string{second.At("total"), second.At("items.#"), second.At("items.0.requester_name")})
	require.Equal(t, "3", s.issuer.Get(queuePath+"?count=1").At("total"))
	require.Equal(t, "3", s.issuer.Get(queuePath+"?page=9").At("total"))
	require.Equal(t, "1", s.issuer.Get(queuePath+"?search=CY@example").At("total"))
	require.Equal(t, "0", s.issuer.Get(queuePath+"?search=%25").At("total"))
	require.Equal(t, "4", s.admin.Get(queuePath).At("total"))
	for _, bad := range []string{"?page=-1", "?count=many", "?status=lost", "?search=%00", "?search=%zz"} {
		s.issuer.Get(queuePath + bad).Expect(400)
	}
}

func TestDirectGrantAndRevocationKeepTheirHistory(t *testing.T) {
	s := newScene(t)
	did := s.UserID(s.ada)
	require.NoError(t, s.Accounts.UpdatePerson(s.Ctx, s.Admin, s.ada.Person, account.Details{Name: s.ada.Name, Email: s.ada.Email, ExternalID: "HR/7+a"}))
	s.Type("power_tools")
	body := func(user, value string) object { return object{"user_id": user, "credential_type": value} }
	for _, method := range []string{"POST", "DELETE"} {
		s.issuer.JSON(method, grantsPath, body("", "first_aid")).Expect(400)
		s.issuer.JSON(method, grantsPath, body(did, "")).Expect(400)
		s.issuer.JSON(method, grantsPath, body(did, "power_tools")).Expect(403)
		s.issuer.JSON(method, grantsPath, body("nobody", "first_aid")).Expect(404)
		s.issuer.JSON(method, grantsPath, body(did, "unknown")).Expect(404)
	}
	s.Ask(s.ada, s.kind)
	granted := s.issuer.Post(grantsPath, body(did, "first_aid")).Expect(200)
	require.Equal(t, []string{"HR/7+a", s.UserID(s.ines), "true"}, []string{granted.At("user_id"), granted.At("granted_by"), granted.At("is_active")})
	require.Equal(t, "approved", s.improver.Get(requestsPath).At("0.status"))
	require.Equal(t, granted.At("id"), s.issuer.Post(grantsPath, body("HR/7+a", "first_aid")).Expect(200).At("id"))

	s.issuer.JSON("DELETE", grantsPath, body(did, "first_aid")).Expect(200)
	s.issuer.JSON("DELETE", grantsPath, body(did, "first_aid")).Expect(404)
	s.admin.Post(grantsPath, body(did, "power_tools")).Expect(200)
	history := s.issuer.Get(grantsPath + "/HR%2F7+a").Expect(200)
	require.Equal(t, []string{"2", "false", s.UserID(s.ines)}, []string{history.At("#"), history.At("1.is_active"), history.At("1.revoked_by")})
}

func TestPeopleAskForRolesAndAdminsDecide(t *testing.T) {
	s := newScene(t)
	user := s.UserID(s.ada)
	s.improver.Post("/improvers/request", object{"first_name": "Ada"}).Expect(409)
	for ask, decide := range map[string]string{"/proposers/request": "/admin/proposers", "/issuers/request": "/admin/issuer-requests"} {
		s.improver.Post(ask, object{"email": "nonsense"}).Expect(400)
		require.Equal(t, "pending", s.improver.Post(ask, object{"organization": "Crew", "email": "crew@example.org"}).Expect(201).At("status"))
		require.Equal(t, "Crew", s.admin.Get(decide+"?status=pending").Expect(200).At("0.organization"))
		s.admin.JSON("PUT", decide, object{"user_id": user, "status": "yes"}).Expect(400)
		s.admin.JSON("PUT", decide, object{"user_id": user, "status": "approved"}).Expect(200)
		s.improver.Post(ask, object{}).Expect(409)
	}
	require.Equal(t, s.ada.Email, s.Actor(s.ada.Person).Email, "the contact address is not the account's")

	s.admin.JSON("PUT", "/admin/issuers", object{"user_id": user, "allowed_credentials": []string{"unknown"}}).Expect(400)
	s.admin.JSON("PUT", "/admin/issuers", object{"user_id": user, "allowed_credentials": []string{"first_aid"}, "make_issuer": true}).Expect(200)
	require.Equal(t, `["first_aid"]`, s.improver.Get("/issuers/scopes").Expect(200).At("allowed_credentials"))
	require.Equal(t, `["first_aid"]`, s.admin.Get("/admin/issuers").Expect(200).At("0.allowed_credentials"))
	require.Equal(t, "false", s.admin.JSON("PUT", "/admin/issuers", object{"user_id": user, "make_issuer": false}).At("is_issuer"))
	s.improver.Get("/issuers/scopes").Expect(403)

	require.Equal(t, "approved", s.admin.Get("/admin/improvers").At("0.status"))
	s.admin.JSON("PUT", "/admin/improvers", object{"user_id": user, "status": "rejected"}).Expect(200)
	s.improver.Get(requestsPath).Expect(403)
}

func TestWorkflowGoesFromProposalToCompletion(t *testing.T) {
	s := newScene(t)
	proposer := s.server.API(s.Person("pavel", account.Proposer))
	proposal := func(required, role string) object {
		return object{
			"title": "Inspection", "start_at": "2030-05-01T09:00:00Z",
			"roles": []object{{"client_id": "a", "id": "also-a", "title": "Aider", "required_credentials": []string{required}}, {"id": "b", "title": "Anyone"}},
			"steps": []object{{"title": "Look", "role_client_id": role}, {"title": "Report", "role_id": "also-a"}},
		}
	}
	proposer.Post("/proposers/workflows", object{"title": "Empty"}).Expect(400)
	proposer.Post("/proposers/workflows", proposal("unknown", "a")).Expect(400)
	proposer.Post("/proposers/workflows", proposal("first_aid", "z")).Expect(400)
	w := proposer.Post("/proposers/workflows", proposal("first_aid", "a")).Expect(201)
	require.Equal(t, []string{"available", "locked", w.At("roles.0.id")}, []string{w.At("steps.0.status"), w.At("steps.1.status"), w.At("steps.1.role_id")})
	require.Equal(t, w.At("id"), proposer.Get("/proposers/workflows").Expect(200).At("0.id"))
	step := func(c *webtest.Client, n, action string) *webtest.Response {
		return c.Post("/improvers/workflows/"+w.At("id")+"/steps/"+w.At("steps."+n+".id")+"/"+action, object{"note": "Fine"})
	}
	require.JSONEq(t, `{"active_credentials":[],"workflows":[],"total":0,"page":0,"count":20}`, s.improver.Get("/improvers/workflows").Body)
	step(s.improver, "0", "claim").Expect(403)

	g := s.Grant(s.ada, s.kind, nil)
	feed := s.improver.Get("/improvers/workflows")
	require.Equal(t, []string{`["first_aid"]`, "1"}, []string{feed.At("active_credentials"), feed.At("total")})
	step(s.improver, "0", "start").Expect(403)
	require.Equal(t, s.UserID(s.ada), step(s.improver, "0", "claim").Expect(200).At("steps.0.assigned_improver_id"))
	step(s.improver, "0", "claim").Expect(409)
	step(s.improver, "1", "claim").Expect(200)
	step(s.improver, "1", "start").Expect(409)
	step(s.improver, "0", "complete").Expect(409)
	require.Equal(t, "1", s.improver.Get("/improvers/workflows?scope=mine").At("total"))

	s.Revoke(g.ID)
	require.Equal(t, `["first_aid"]`, proposer.Get("/workflows/"+w.At("id")).Expect(200).At("steps.0.lapsed_credentials"))
	for _, n := range []string{"0", "1"} {
		require.Equal(t, "in_progress", step(s.improver, n, "start").Expect(200).At("steps."+n+".status"))
		require.Equal(t, "Fine", step(s.improver, n, "complete").Expect(200).At("steps."+n+".note"))
	}
	require.Equal(t, "completed", s.improver.Get("/workflows/"+w.At("id")).At("status"))
	proposer.Post("/proposers/workflows/"+w.At("id")+"/cancel", nil).Expect(409)
}

func TestBodiesPastALimitAreRefusedByName(t *testing.T) {
	s := newScene(t)
	nested := func(depth int) string {
		return `{"value":"deep","label":"[[[{{{","x":` + strings.Repeat("[", depth-1) + strings.Repeat("]", depth-1) + "}"
	}
	require.Contains(t, s.admin.Post(typesPath, nested(33)).Expect(422).At("message"), "32 levels")
	s.admin.Post(typesPath, nested(32)).Expect(201)
	large := `{"credential_type":"first_aid","x":"` + strings.Repeat("a", 1<<20) + `"}`
	require.Contains(t, s.admin.Post(typesPath, large).Expect(413).At("message"), "1 MiB")
	s.improver.Post(requestsPath, large).Expect(413)
	s.admin.Send("POST", typesPath, "application/json", io.MultiReader(strings.NewReader(large))).Expect(413) // of unknown length
}

func TestEveryAnswerHasACorrelationIDAndTheAPIsErrorShape(t *testing.T) {
	s := newScene(t)
	created := s.admin.With("X-Correlation-ID", "trace-7").Post(typesPath, object{"value": "fire", "label": "Fire"})
	require.Equal(t, "trace-7", created.Header.Get("X-Correlation-ID"))
	require.Equal(t, 1, s.Count("events WHERE correlation_id = 'trace-7'"))

	wrong := s.admin.JSON("PATCH", typesPath, nil).Expect(405)
	require.Contains(t, wrong.Header.Get("Allow"), "POST")
	require.NotEmpty(t, wrong.Header.Get("X-Correlation-ID"))
	require.Equal(t, "not_found", s.admin.Get("/admin/nothing").Expect(404).At("error"))
	s.admin.Send("HEAD", typesPath, "", nil).Expect(200)
}

func TestTypeThatOnlyARequestOrAnOfferRefersToCannotBeDeleted(t *testing.T) {
	s := newScene(t)
	s.Ask(s.ada, s.Type("asked"))
	s.Offer(s.Type("offered"), "", nil)
	for value, use := range map[string]string{"asked": "1 request", "offered": "1 offer"} {
		require.Contains(t, s.admin.JSON("DELETE", typesPath+"/"+value, nil).Expect(400).At("message"), use)
	}
	s.admin.Post(typesPath, object{"value": "a_1", "label": "Fire", "description": "For wardens", "format": "ldp_vc"}).Expect(201)
	listed := s.server.API(s.Person("noor")).Get("/credentials/types").Expect(200)
	require.Equal(t, []string{"a_1", "For wardens", "ldp_vc"}, []string{listed.At("1.value"), listed.At("1.description"), listed.At("1.format")})
	require.Equal(t, listed.Body, s.admin.Get(typesPath).Body)
}

func TestRequestIsMailedToEveryIssuerAndCannotBeApprovedOnceTheTypeIsHeld(t *testing.T) {
	s := newScene(t)
	theo := s.Issuer("theo", s.kind)
	id := s.improver.Post(requestsPath, object{"credential_type": "first_aid"}).Expect(201).At("id")
	for _, reviewer := range []account.Actor{s.ines, theo} {
		require.Regexp(t, "(?s)Ada Sample.*ada@example.org.*"+id, s.LastMail(reviewer.Email).Text)
	}
	require.Equal(t, id, s.issuer.Get(queuePath+"?search=sample&credential_type=first_aid").At("items.0.id"))

	s.Scan(s.OfferURI(s.Offer(s.kind, s.ada.Email, nil).ID)).Collect()
	s.issuer.Post(queuePath+"/"+id+"/decision", object{"decision": "approved"}).Expect(409)
	require.Equal(t, "0", s.issuer.Get(queuePath).At("total"))
	require.NotEqual(t, "null", s.issuer.Get(queuePath+"?status=all").At("items.0.resolved_at"))

	revoked := s.admin.JSON("DELETE", grantsPath, object{"user_id": s.UserID(s.ada), "credential_type": "first_aid"}).Expect(200)
	require.Equal(t, []string{"false", s.UserID(s.Admin), s.UserID(s.Admin)}, []string{revoked.At("is_active"), revoked.At("revoked_by"), revoked.At("granted_by")})
	require.NotEqual(t, "null", revoked.At("revoked_at"))
	s.issuer.Get(grantsPath + "/nobody").Expect(404)
}

func TestNewImproverSeesOnlyWorkWithAnUnclaimedStep(t *testing.T) {
	s := newScene(t)
	noor, proposer := s.server.API(s.Person("noor")), s.server.API(s.Person("pavel", account.Proposer))
	joined := noor.Post("/improvers/request", object{"first_name": "Noor", "last_name": "Sample", "email": "noor@example.org"}).Expect(201)
	require.Equal(t, []string{"approved", "Noor"}, []string{joined.At("status"), joined.At("first_name")})
	w := proposer.Post("/proposers/workflows", `{"title": "Sweep", "roles": [{"id": "a", "title": "Anyone"}], "steps": [{"title": "Sweep", "role_id": "a"}]}`).Expect(201)
	step := "/workflows/" + w.At("id") + "/steps/" + w.At("steps.0.id")
	for prefix, releaser := range map[string]*webtest.Client{"/improvers": s.improver, "/proposers": proposer} {
		s.improver.Post("/improvers"+step+"/claim", nil).Expect(200)
		noor.Post("/improvers"+step+"/claim", nil).Expect(409)
		require.Equal(t, "0", noor.Get("/improvers/workflows").At("total"))
		require.Equal(t, "null", releaser.Post(prefix+step+"/release", nil).Expect(200).At("steps.0.assigned_improver_id"))
		require.Equal(t, w.At("id"), noor.Get("/improvers/workflows").At("workflows.0.id"))
	}
	require.Equal(t, "cancelled", proposer.Post("/proposers/workflows/"+w.At("id")+"/cancel", nil).Expect(200).At("status"))
	require.Equal(t, "0", noor.Get("/improvers/workflows").At("total"))
}
