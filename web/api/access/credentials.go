package access

import (
	"net/http"
	"time"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/door"
	"github.com/laurel-portal/laurel/app/door/provider"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/web/route"
)

type credentialJSON struct {
	ID          door.ID       `json:"id"`
	Person      int64         `json:"person_id"`
	Kind        int64         `json:"credential_type_id"`
	Label       string        `json:"label"`
	Value       secret.Token  `json:"value,omitzero"`
	Status      door.Status   `json:"status,omitzero"`
	URL         secret.Token  `json:"url,omitzero"`
	Wallet      provider.Name `json:"wallet_type,omitzero"`
	Code        secret.Token  `json:"invitation_code,omitzero"`
	CodeExpires time.Time     `json:"invitation_expires_at,omitzero"`
}

func wireCredential(r door.Revealed) credentialJSON {
	body := credentialJSON{
		ID: r.ID, Person: r.PersonNumber, Kind: r.Kind, Label: r.Slug.Label(), Value: r.Value, Status: r.Status, URL: r.URL, Wallet: r.Wallet, Code: r.Code,
	}
	if r.Code != "" {
		body.CodeExpires = r.CodeExpiresAt.UTC()
	}
	return body
}

type credentialBody struct {
	Person loose  `json:"person_id"`
	Kind   loose  `json:"credential_type_id"`
	Value  *loose `json:"value"`

	Wrapped *credentialBody `json:"person_credential"`
}

func readCredential(c *route.Call) (body credentialBody, wrapped bool, err error) {
	err = c.ReadJSON(&body)
	if body.Wrapped != nil {
		return *body.Wrapped, true, err
	}
	return body, false, err
}

func (h handlers) answer(c *route.Call, status int, credential door.Credential, asList bool) error {
	revealed, err := h.Doors.Reveal(c.Ctx, c.Actor, credential)
	if err != nil {
		return err
	}
	if asList {
		return c.WriteJSON(status, []credentialJSON{wireCredential(revealed[0])})
	}
	return c.WriteJSON(status, wireCredential(revealed[0]))
}

func (h handlers) listCredentials(c *route.Call) error {
	p, err := h.pathPerson(c)
	if err != nil {
		return err
	}
	w, err := readWindow(c, maxPerPage, maxPerPage)
	if err != nil {
		return err
	}
	held, err := h.Doors.Held(c.Ctx, c.Actor, p.ID)
	if err != nil {
		return err
	}
	revealed, err := h.Doors.Reveal(c.Ctx, c.Actor, within(w, held)...)
	if err != nil {
		return err
	}
	return writeList(c, w, len(held), revealed, wireCredential)
}

// create gives the status for a new credential, or else existing.
func (h handlers) create(c *route.Call, p account.Person, body credentialBody, existing int) (door.Credential, int, error) {
	kind, err := body.Kind.number("credential_type_id")
	if err != nil {
		return door.Credential{}, 0, err
	}
	var value loose
	if body.Value != nil {
		value = *body.Value
	}
	credential, created, err := h.Doors.Create(c.Ctx, c.Actor, p.ID, kind, string(value))
	if err != nil {
		return door.Credential{}, 0, err
	}
	if created {
		return credential, http.StatusCreated, nil
	}
	return credential, existing, nil
}

func (h handlers) createCredential(c *route.Call) error {
	body, _, err := readCredential(c)
	if err != nil {
		return err
	}
	number, err := body.Person.number("person_id")
	if err != nil {
		return err
	}
	p, err := h.Doors.Numbered(c.Ctx, c.Actor, number)
	if err != nil {
		return err
	}
	credential, status, err := h.create(c, p, body, http.StatusOK)
	if err != nil {
		return err
	}
	return h.answer(c, status, credential, !credential.Slug.Mobile())
}

func (h handlers) createForPerson(c *route.Call) error {
	p, err := h.pathPerson(c)
	if err != nil {
		return err
	}
	body, wrapped, err := readCredential(c)
	if err != nil {
		return err
	}
	if err := unchanged("person_id", body.Person, p.Number, "person_id is not that of the person in the address."); err != nil {
		return err
	}
	existing := http.StatusOK
	if wrapped {
		existing = http.StatusConflict
	}
	credential, status, err := h.create(c, p, body, existing)
	if err != nil {
		return err
	}
	return h.answer(c, status, credential, !wrapped)
}

// unchanged lets a body repeat an id, but not contradict it.
func unchanged(field string, sent loose, actual int64, refusal message.Key) error {
	n, _ := sent.number(field) // anything but a number is 0, which is no row's
	if sent != "" && n != actual {
		return fault.Field(field, refusal)
	}
	return nil
}

// pathCredential is the credential in the address, which must be of the person there, if one is.
func (h handlers) pathCredential(c *route.Call) (door.Credential, error) {
	credential, err := h.Doors.Credential(c.Ctx, c.Actor, route.ID[door.ID](c, "access_id"))
	if err != nil {
		return door.Credential{}, err
	}
	if c.Param("person_number") != "" && pathNumber(c, "person_number") != credential.PersonNumber {
		return door.Credential{}, fault.NotFound("There is no such access credential.")
	}
	return credential, nil
}

func (h handlers) getCredential(c *route.Call) error {
	if err := h.Doors.Acknowledge(c.Ctx, c.Actor, route.ID[door.ID](c, "access_id"), c.Query("ack_token")); err != nil {
		return err
	}
	credential, err := h.pathCredential(c)
	if err != nil {
		return err
	}
	return h.answer(c, http.StatusOK, credential, false)
}

func (h handlers) updateCredential(c *route.Call) error {
	credential, err := h.pathCredential(c)
	if err != nil {
		return err
	}
	body, _, err := readCredential(c)
	if err != nil {
		return err
	}
	var check fault.Check
	check.Merge(unchanged("credential_type_id", body.Kind, credential.Kind, "A credential's type cannot be changed. Delete it and create a new one."))
	check.Merge(unchanged("person_id", body.Person, credential.PersonNumber, "A credential cannot move to another person. Delete it and create a new one."))
	check.Merge(credential.RefuseUpdate())
	if err := check.Err(); err != nil {
		return err
	}
	if body.Value != nil {
		credential, err = h.Doors.Update(c.Ctx, c.Actor, credential.ID, string(*body.Value))
		if err != nil {
			return err
		}
	}
	return h.answer(c, http.StatusOK, credential, false)
}

func (h handlers) deleteCredential(c *route.Call) error {
	credential, err := h.pathCredential(c)
	if err != nil {
		return err
	}
	credential, err = h.Doors.Delete(c.Ctx, c.Actor, credential.ID)
	if err != nil {
		return err
	}
	if credential.Slug == door.HIDMobile && credential.Status == door.Invited {
		c.Status(http.StatusAccepted)
		return nil
	}
	return c.NoContent()
}
