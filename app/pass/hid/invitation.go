package hid

import (
	"cmp"
	"context"
	"net/http"
	"time"

	"github.com/laurel-portal/laurel/app/pass"
	"github.com/laurel-portal/laurel/app/platform/secret"
)

// Ref is what to store in order to poll or withdraw. It holds no secret.
type Ref struct {
	User       ID `json:"user"`
	Invitation ID `json:"invitation"`
	Credential ID `json:"credential"` // reserved with the invitation
}

// Invitation is a code to type into the HID Mobile Access app.
type Invitation struct {
	Ref     Ref
	Code    secret.Token
	Expires time.Time // zero if Origo gave no time that we can read
}

// Invite reserves a credential and returns its code. HID sends no mail.
// Each call makes a new invitation, so store the result before anything else can fail.
func (c *Client) Invite(ctx context.Context, user ID) (Invitation, error) {
	const action = "create the invitation"
	request := actionJSON{Schemas: []string{"urn:hid:scim:api:ma:2.2:UserAction"}}
	request.Action.CreateCode, request.Action.SendEmail, request.Action.Assign, request.Action.PartNumber = "Y", "N", "Y", c.partNumber
	var answer userJSON
	if err := c.call(ctx, action, http.MethodPost, "/users"+user.segment()+"/invitation", request, &answer); err != nil {
		return Invitation{}, err
	}
	// Without the credential's id we could not tell it from the user's others, nor withdraw it.
	if len(answer.Invitations) == 0 || answer.Invitations[0].ID == "" || answer.Invitations[0].Code == "" ||
		len(answer.Credentials) == 0 || answer.Credentials[0].ID == "" {
		return Invitation{}, c.session.Provider.Unexpected(action)
	}
	made := answer.Invitations[0]
	return Invitation{Ref{user, made.ID, answer.Credentials[0].ID}, made.Code, parseTime(made.Expires)}, nil
}

// State is how far an invitation has come.
type State string

const (
	Pending  State = "pending"
	Redeemed State = "redeemed" // the credential is on a phone
	Ended    State = "ended"    // it expired, or was withdrawn here or at HID
)

// Status is the answer to a poll.
type Status struct {
	State      State
	CardNumber secret.Token // what a door reader sees, once redeemed
}

// Poll asks what has become of an invitation.
func (c *Client) Poll(ctx context.Context, ref Ref) (Status, error) {
	var user userJSON
	err := c.call(ctx, "look up the user", http.MethodGet, "/users"+ref.User.segment(), nil, &user)
	if pass.HasStatus(err, http.StatusNotFound) {
		return Status{State: Ended}, nil
	}
	if err != nil {
		return Status{}, err
	}
	for _, phone := range user.Containers {
		for _, credential := range phone.Credentials {
			if credential.ID != ref.Credential {
				continue
			}
			if credential.Status == "REVOKED" || credential.Status == "REVOKE_INITIATED" {
				return Status{State: Ended}, nil
			}
			return Status{Redeemed, secret.Token(credential.CardNumber)}, nil
		}
	}
	for _, invitation := range user.Invitations {
		expires := parseTime(invitation.Expires)
		// A code is acknowledged a moment before its credential shows on the phone.
		waiting := invitation.Status == "PENDING" || invitation.Status == "ACKNOWLEDGED"
		if invitation.ID == ref.Invitation && waiting && (expires.IsZero() || c.session.Clock.Now().Before(expires)) {
			return Status{State: Pending}, nil
		}
	}
	return Status{State: Ended}, nil
}

// Withdraw ends the code and the credential, however far they have come. It can be repeated.
func (c *Client) Withdraw(ctx context.Context, ref Ref) error {
	remove := func(action, path string) error {
		err := c.call(ctx, action, http.MethodDelete, path, nil, nil)
		if pass.HasStatus(err, http.StatusNotFound) || pass.HasStatus(err, http.StatusGone) {
			return nil
		}
		return err
	}
	// The credential is what opens doors, so it is withdrawn even if the code could not be.
	codeErr := remove("withdraw the invitation", "/invitation"+ref.Invitation.segment())
	credentialErr := remove("withdraw the credential", "/credential"+ref.Credential.segment())
	if e := pass.As(codeErr); e != nil && (e.Status == http.StatusBadRequest || e.Status == http.StatusConflict || e.Status == http.StatusPreconditionFailed) {
		codeErr = nil // a spent code cannot be deleted, and gives nothing without its credential
	}
	return cmp.Or(credentialErr, codeErr)
}

func parseTime(text string) time.Time {
	for _, layout := range []string{time.RFC3339, "2006-01-02T15:04:05Z0700", "2006-01-02T15:04:05"} {
		if t, err := time.Parse(layout, text); err == nil {
			return t.UTC()
		}
	}
	return time.Time{}
}
