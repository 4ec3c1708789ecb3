package hid

import (
	"cmp"
	"context"
	"net/http"
	"path"
	"strconv"
	"strings"

	"github.com/laurel-portal/laurel/app/pass"
	"github.com/laurel-portal/laurel/app/platform/fault"
)

// User is a person as Origo needs them.
type User struct {
	ExternalID string // our own id
	Name       string
	Email      string
}

// CreateUser returns the id of a new user, or of the one who has that email already.
func (c *Client) CreateUser(ctx context.Context, u User) (ID, error) {
	const action = "create the user"
	if !fault.IsEmail(u.Email) {
		return "", fault.Field("email", "The person needs a valid email address for HID Mobile Access.")
	}
	// Origo wants two names. Someone with one has it as both.
	words := strings.Fields(cmp.Or(strings.TrimSpace(u.Name), u.Email))
	family := words[len(words)-1]
	request := newUserJSON{Schemas: []string{"urn:ietf:params:scim:schemas:core:2.0:User"}, ExternalID: u.ExternalID, Emails: []emailJSON{{u.Email}}}
	request.Name.Given, request.Name.Family = cmp.Or(strings.Join(words[:len(words)-1], " "), family), family

	var created userJSON
	err := c.call(ctx, action, http.MethodPost, "/users", request, &created)
	switch {
	case pass.HasStatus(err, http.StatusConflict):
		return c.findUser(ctx, u.Email, err)
	case err != nil:
		return "", err
	case created.ID == "":
		return "", c.session.Provider.Unexpected(action)
	}
	return created.ID, nil
}

// findUser returns conflict unless exactly one user has the email.
func (c *Client) findUser(ctx context.Context, email string, conflict error) (ID, error) {
	request := searchJSON{Schemas: []string{"urn:ietf:params:scim:api:messages:2.0:SearchRequest"}, Filter: "emails eq " + strconv.Quote(email)}
	var found struct{ Resources []userJSON }
	if err := c.call(ctx, "find the user", http.MethodPost, "/users/.search", request, &found); err != nil {
		return "", err
	}
	if len(found.Resources) != 1 {
		return "", conflict
	}
	user := found.Resources[0]
	if user.ID == "" && user.Meta.Location == "" {
		return "", conflict
	}
	return cmp.Or(user.ID, ID(path.Base(user.Meta.Location))), nil
}
