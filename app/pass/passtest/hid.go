package passtest

import (
	"crypto/rand"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/laurel-portal/laurel/app/pass/hid"
	"github.com/laurel-portal/laurel/app/platform/clock"
)

const (
	hidType   = "application/vnd.assaabloy.ma.credential-management-2.2+json"
	hidSchema = "urn:hid:scim:api:ma:2.2:"
)

var hidAccount = hid.Settings{
	OrganizationID: "1000001", ClientID: "1000001-SAMPLE", ClientSecret: "sample-client-secret", ApplicationID: "SAMPLE-APP", PartNumber: "SAMPLE-PART",
}

// HID is Origo's token service and credential management.
type HID struct {
	fake
	URLs     hid.URLs
	Settings hid.Settings

	clock       clock.Clock
	emails      []string // a user's id is their place here, from 1
	invitations []*HIDInvitation
}

// HIDInvitation is a code with the credential reserved for it.
type HIDInvitation struct {
	Email, Code, CardNumber string
	Expires                 time.Time
	Redeemed                bool
	Cancelled               bool // the code was withdrawn
	Revoked                 bool // the credential was withdrawn
	id                      int  // the credential's is one more
}

// NewHID starts the fake. Give it the clock of the code under test.
func NewHID(t testing.TB, now clock.Clock) *HID {
	h := &HID{clock: now, Settings: hidAccount}
	h.prepare(t)
	h.mux.HandleFunc("POST /authentication/customer/{org}/token", h.token)
	for route, handler := range map[string]http.HandlerFunc{
		"POST /users": h.createUser, "POST /users/.search": h.search, "GET /users/{id}": h.showUser, "POST /users/{id}/invitation": h.invite,
		"DELETE /invitation/{id}": h.cancel, "DELETE /credential/{id}": h.revoke,
	} {
		h.guarded(strings.Replace(route, " ", " /credential-management/customer/"+hidAccount.OrganizationID, 1), func(w http.ResponseWriter, r *http.Request) {
			if r.Header.Get("Application-ID") != hidAccount.ApplicationID || r.Header.Get("Application-Version") == "" {
				reply(w, http.StatusForbidden, object{})
				return
			}
			handler(w, r)
		})
	}
	h.server.Start()
	h.URLs = hid.URLs{Auth: h.server.URL, API: h.server.URL}
	return h
}

func (h *HID) token(w http.ResponseWriter, r *http.Request) {
	switch {
	case r.PostFormValue("grant_type") != "client_credentials":
		h.malformed(w, r, "wrong grant type")
	case r.PathValue("org") != hidAccount.OrganizationID:
		reply(w, http.StatusNotFound, object{})
	case r.PostFormValue("client_id") != hidAccount.ClientID || r.PostFormValue("client_secret") != hidAccount.ClientSecret:
		reply(w, http.StatusUnauthorized, object{"error": "invalid_client"})
	default:
		h.giveToken(w)
	}
}

func (h *HID) createUser(w http.ResponseWriter, r *http.Request) {
	var user struct {
		Schemas    []string
		ExternalID string
		Name       struct{ GivenName, FamilyName string }
		Emails     []struct{ Value string }
	}
	switch {
	case !h.decode(w, r, hidType, &user):
	case !slices.Contains(user.Schemas, "urn:ietf:params:scim:schemas:core:2.0:User") || len(user.Emails) != 1 || user.Name.GivenName == "" || user.Name.FamilyName == "":
		h.malformed(w, r, "a user needs the SCIM schema, one email and both names")
	case slices.Contains(h.emails, user.Emails[0].Value):
		reply(w, http.StatusConflict, object{"scimType": "uniqueness"})
	default:
		h.emails = append(h.emails, user.Emails[0].Value)
		reply(w, http.StatusCreated, object{"id": len(h.emails)})
	}
}

func (h *HID) search(w http.ResponseWriter, r *http.Request) {
	var query struct {
		Schemas []string
		Filter  string
	}
	if !h.decode(w, r, hidType, &query) {
		return
	}
	var found []object
	for i, email := range h.emails {
		if query.Filter == `emails eq "`+email+`"` {
			found = append(found, object{"meta": object{"location": fmt.Sprintf("%s/users/%d", h.server.URL, i+1)}})
		}
	}
	reply(w, http.StatusOK, object{"Resources": found})
}

// user returns the email of the user in the path, or answers 404.
func (h *HID) user(w http.ResponseWriter, r *http.Request) string {
	id, _ := strconv.Atoi(r.PathValue("id"))
	if id < 1 || id > len(h.emails) {
		reply(w, http.StatusNotFound, object{})
		return ""
	}
	return h.emails[id-1]
}

func (h *HID) invite(w http.ResponseWriter, r *http.Request) {
	var request struct {
		Schemas []string
		Action  struct{ CreateInvitationCode, SendInvitationEmail, AssignCredential, PartNumber string } `json:"urn:hid:scim:api:ma:2.2:UserAction"`
	}
	email, action := h.user(w, r), &request.Action
	switch {
	case email == "" || !h.decode(w, r, hidType, &request):
	case !slices.Contains(request.Schemas, hidSchema+"UserAction") || action.CreateInvitationCode+action.SendInvitationEmail+action.AssignCredential != "YNY":
		h.malformed(w, r, "the action must create a code, send no mail and assign a credential")
	case action.PartNumber != hidAccount.PartNumber:
		reply(w, http.StatusBadRequest, object{"scimType": "invalidValue"})
	default:
		code, id := rand.Text(), 1000+2*len(h.invitations)
		made := &HIDInvitation{
			Email: email, Code: code[:4] + "-" + code[4:8] + "-" + code[8:12] + "-" + code[12:16], CardNumber: strconv.Itoa(7_000_000 + id),
			Expires: h.clock.Now().Add(48 * time.Hour).Truncate(time.Second), id: id,
		}
		h.invitations = append(h.invitations, made)
		reply(w, http.StatusCreated, object{hidSchema + "UserInvitation": []object{made.invitation()}, hidSchema + "Credential": []object{made.credential()}})
	}
}

func (h *HID) showUser(w http.ResponseWriter, r *http.Request) {
	email := h.user(w, r)
	if email == "" {
		return
	}
	var invitations, phones []object
	for _, i := range h.invitations {
		if i.Email == email && !i.Cancelled {
			invitations = append(invitations, i.invitation())
		}
		if i.Email == email && i.Redeemed {
			phones = append(phones, object{hidSchema + "Credential": []object{i.credential()}})
		}
	}
	reply(w, http.StatusOK, object{"id": r.PathValue("id"), hidSchema + "UserInvitation": invitations, hidSchema + "CredentialContainer": phones})
}

func (h *HID) cancel(w http.ResponseWriter, r *http.Request) {
	switch i := h.find(func(i *HIDInvitation) bool { return strconv.Itoa(i.id) == r.PathValue("id") }); {
	case i == nil || i.Cancelled:
		reply(w, http.StatusNotFound, object{})
	case i.Redeemed:
		reply(w, http.StatusConflict, object{})
	default:
		i.Cancelled = true
		w.WriteHeader(http.StatusNoContent)
	}
}

func (h *HID) revoke(w http.ResponseWriter, r *http.Request) {
	i := h.find(func(i *HIDInvitation) bool { return strconv.Itoa(i.id+1) == r.PathValue("id") })
	if i == nil || i.Revoked {
		reply(w, http.StatusNotFound, object{})
		return
	}
	i.Revoked = true
	w.WriteHeader(http.StatusNoContent)
}
