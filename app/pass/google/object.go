package google

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"regexp"
	"time"

	"github.com/laurel-portal/laurel/app/pass"
	"github.com/laurel-portal/laurel/app/platform/colour"
	"github.com/laurel-portal/laurel/app/platform/fault"
)

// State is whether a pass is in use.
type State string

const (
	Active  State = "ACTIVE"
	Expired State = "EXPIRED"
)

// Class is a kind of pass. Ids here are ours, such as UUIDs; the issuer's prefix is added and removed for the caller.
type Class struct {
	ID          string
	CallbackURL string // where Google reports adding and removing
}

// Object is one person's pass.
type Object struct {
	ID, ClassID  string
	Organization string
	Title        string
	Holder       string
	Details      []Field
	Barcode      string // the QR code's content
	Colour       string // #rrggbb
	LogoURL      string // Google fetches it, and refuses the pass if it cannot
	Expires      time.Time
	Language     string // the BCP 47 tag of the texts; "en" if empty
}

// Field is a labelled value.
type Field struct{ Label, Value string }

var idForm = regexp.MustCompile(`^[\w.-]{1,100}$`)

func checkIDs(ids ...string) error {
	for _, id := range ids {
		if !idForm.MatchString(id) {
			return fault.Invalid("A Google Wallet id has 1 to 100 letters, digits, dots, hyphens and underscores.")
		}
	}
	return nil
}

func (c *Client) fullID(id string) string { return c.IssuerID + "." + id }

// EnsureClass creates the class, or brings the one that exists up to date.
func (c *Client) EnsureClass(ctx context.Context, class Class) error {
	if err := checkIDs(class.ID); err != nil {
		return err
	}
	body := classJSON{ID: c.fullID(class.ID), Holders: "ONE_USER_ALL_DEVICES"}
	body.Callback.URL = class.CallbackURL
	call := pass.Call{Action: "create the pass class", Method: http.MethodPost, URL: c.urls.API + "/genericClass", JSON: body}
	if err := c.session.Do(ctx, call); !pass.HasStatus(err, http.StatusConflict) {
		return err
	}
	call.Method, call.URL = http.MethodPatch, call.URL+"/"+body.ID
	return c.session.Do(ctx, call)
}

// EnsureObject creates the pass as active. One that exists is left alone, so that a late retry cannot revive an expired pass.
func (c *Client) EnsureObject(ctx context.Context, o Object) error {
	body, err := c.describe(o)
	if err != nil {
		return err
	}
	body.State = Active
	err = c.session.Do(ctx, pass.Call{Action: "create the pass", Method: http.MethodPost, URL: c.urls.API + "/genericObject", JSON: body})
	if pass.HasStatus(err, http.StatusConflict) {
		return nil
	}
	return err
}

// UpdateObject replaces what a pass shows, and sets its state.
func (c *Client) UpdateObject(ctx context.Context, o Object, state State) error {
	body, err := c.describe(o)
	if err != nil {
		return err
	}
	body.State = state
	return c.session.Do(ctx, pass.Call{Action: "update the pass", Method: http.MethodPut, URL: c.urls.API + "/genericObject/" + body.ID, JSON: body})
}

// SetState ends a pass or brings it back. Ending one that was never created succeeds.
func (c *Client) SetState(ctx context.Context, objectID string, state State) error {
	if err := checkIDs(objectID); err != nil {
		return err
	}
	err := c.session.Do(ctx, pass.Call{
		Action: "change the pass's state", Method: http.MethodPatch, URL: c.urls.API + "/genericObject/" + c.fullID(objectID),
		JSON: map[string]State{"state": state},
	})
	if state == Expired && pass.HasStatus(err, http.StatusNotFound) {
		return nil
	}
	return err
}

// SaveLink returns the "Add to Google Wallet" link for a pass that has been created. Whoever has it can
// add the pass. Origin is that of the page which shows the link.
func (c *Client) SaveLink(objectID, classID, origin string) (string, error) {
	if err := checkIDs(objectID, classID); err != nil {
		return "", err
	}
	claims := saveJSON{Issuer: c.Email, Audience: "google", Type: "savetowallet", IssuedAt: c.clock.Now().Unix(), Origins: []string{origin}}
	claims.Payload.Objects = []objectJSON{{ID: c.fullID(objectID), ClassID: c.fullID(classID)}}
	token, err := c.sign(claims)
	if err != nil {
		return "", err
	}
	return c.urls.Save + "/" + token, nil
}

func (c *Client) describe(o Object) (objectJSON, error) {
	if err := checkIDs(o.ID, o.ClassID); err != nil {
		return objectJSON{}, err
	}
	ground, err := pass.Background(o.Colour)
	if err != nil {
		return objectJSON{}, err
	}
	if o.Organization == "" || o.Title == "" {
		return objectJSON{}, fault.Invalid("A pass needs an organisation and a title.")
	}
	language := cmp.Or(o.Language, "en")
	body := objectJSON{
		ID: c.fullID(o.ID), ClassID: c.fullID(o.ClassID), Colour: colour.Hex(ground),
		CardTitle: localised(language, o.Organization), Header: localised(language, o.Title), Subheader: localised(language, o.Holder),
	}
	body.Logo.Source.URI = o.LogoURL
	if o.Barcode != "" {
		body.Barcode = barcodeJSON{Type: "QR_CODE", Value: o.Barcode}
	}
	if !o.Expires.IsZero() {
		body.Valid.End.Date = o.Expires.UTC().Format(time.RFC3339)
	}
	for i, detail := range o.Details {
		body.Texts = append(body.Texts, textJSON{ID: fmt.Sprint("detail", i), Header: detail.Label, Body: detail.Value})
	}
	return body, nil
}
