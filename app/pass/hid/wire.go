package hid

import (
	"encoding/json"
	"net/url"

	"github.com/laurel-portal/laurel/app/platform/secret"
)

// ID is one of Origo's ids, which it writes as numbers in some answers and as strings in others.
type ID string

// UnmarshalJSON reads either.
func (id *ID) UnmarshalJSON(data []byte) error {
	if json.Unmarshal(data, (*string)(id)) == nil {
		return nil
	}
	return json.Unmarshal(data, (*json.Number)(id))
}

func (id ID) segment() string { return "/" + url.PathEscape(string(id)) }

type newUserJSON struct {
	Schemas    []string    `json:"schemas"`
	ExternalID string      `json:"externalId,omitempty"`
	Emails     []emailJSON `json:"emails"`
	Name       struct {
		Given  string `json:"givenName"`
		Family string `json:"familyName"`
	} `json:"name"`
}

type emailJSON struct {
	Value string `json:"value"`
}

type searchJSON struct {
	Schemas []string `json:"schemas"`
	Filter  string   `json:"filter"`
}

type actionJSON struct {
	Schemas []string `json:"schemas"`
	Action  struct {
		CreateCode string `json:"createInvitationCode"`
		SendEmail  string `json:"sendInvitationEmail"`
		Assign     string `json:"assignCredential"`
		PartNumber string `json:"partNumber"`
	} `json:"urn:hid:scim:api:ma:2.2:UserAction"`
}

type userJSON struct {
	ID          ID
	Meta        struct{ Location string }
	Invitations []struct {
		ID      ID
		Status  string
		Code    secret.Token `json:"invitationCode"`
		Expires string       `json:"expirationDate"`
	} `json:"urn:hid:scim:api:ma:2.2:UserInvitation"`
	Credentials []credentialJSON `json:"urn:hid:scim:api:ma:2.2:Credential"`
	Containers  []struct {
		Credentials []credentialJSON `json:"urn:hid:scim:api:ma:2.2:Credential"`
	} `json:"urn:hid:scim:api:ma:2.2:CredentialContainer"`
}

type credentialJSON struct {
	ID         ID
	Status     string
	CardNumber ID
}
