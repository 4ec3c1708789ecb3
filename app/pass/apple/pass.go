package apple

import (
	"cmp"
	"fmt"
	"image/color"
	"time"

	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/platform/secret"
)

// Pass is what a phone shows. A later one with the same Serial replaces it.
type Pass struct {
	Serial       string
	Organization string
	Title        string
	Holder       string
	Details      []Field // on the back
	Barcode      string  // the QR code's content, in ASCII
	Colour       string  // the background, as #rrggbb; the text is black or white to suit
	Logo         []byte  // PNG, JPEG, GIF or WebP; without one, a leaf is drawn
	Expires      time.Time
	Voided       bool              // a voided pass carries no barcode
	Language     *message.Language // of the labels that this package adds; English if nil

	// With both of these the phone registers for updates. The token must never change.
	WebServiceURL       string
	AuthenticationToken secret.Token
}

// Field is a labelled value.
type Field struct{ Label, Value string }

type passJSON struct {
	FormatVersion       int           `json:"formatVersion"`
	PassTypeIdentifier  string        `json:"passTypeIdentifier"`
	TeamIdentifier      string        `json:"teamIdentifier"`
	SerialNumber        string        `json:"serialNumber"`
	OrganizationName    string        `json:"organizationName"`
	Description         string        `json:"description"`
	LogoText            string        `json:"logoText"`
	BackgroundColor     string        `json:"backgroundColor"`
	ForegroundColor     string        `json:"foregroundColor"`
	LabelColor          string        `json:"labelColor"`
	SharingProhibited   bool          `json:"sharingProhibited"`
	Voided              bool          `json:"voided,omitempty"`
	ExpirationDate      string        `json:"expirationDate,omitempty"`
	WebServiceURL       string        `json:"webServiceURL,omitempty"`
	AuthenticationToken secret.Token  `json:"authenticationToken,omitempty"`
	Barcodes            []barcodeJSON `json:"barcodes,omitempty"`
	Generic             struct {
		Primary   []fieldJSON `json:"primaryFields"`
		Secondary []fieldJSON `json:"secondaryFields,omitempty"`
		Auxiliary []fieldJSON `json:"auxiliaryFields,omitempty"`
		Back      []fieldJSON `json:"backFields,omitempty"`
	} `json:"generic"`
}

type barcodeJSON struct {
	Format   string `json:"format"`
	Message  string `json:"message"`
	Encoding string `json:"messageEncoding"`
}

type fieldJSON struct {
	Key       string `json:"key"`
	Label     string `json:"label,omitempty"`
	Value     string `json:"value"`
	DateStyle string `json:"dateStyle,omitempty"`
}

// check refuses what a phone would refuse without saying why.
func (p Pass) check() error {
	switch {
	case p.Serial == "" || p.Organization == "" || p.Title == "":
		return fault.Invalid("A pass needs a serial number, an organisation and a title.")
	case p.WebServiceURL != "" && len(p.AuthenticationToken) < 16, p.WebServiceURL == "" && p.AuthenticationToken != "":
		return fault.Invalid("A pass that can be updated needs a web service URL and a token of 16 characters or more.")
	}
	return nil
}

func (s *Signer) describe(p Pass, ground, ink color.RGBA) passJSON {
	rgb := func(c color.RGBA) string { return fmt.Sprintf("rgb(%d, %d, %d)", c.R, c.G, c.B) }
	doc := passJSON{
		FormatVersion: 1, PassTypeIdentifier: s.PassTypeID, TeamIdentifier: s.TeamID, SerialNumber: p.Serial,
		OrganizationName: p.Organization, LogoText: p.Organization, Description: p.Title,
		BackgroundColor: rgb(ground), ForegroundColor: rgb(ink), LabelColor: rgb(ink),
		SharingProhibited: true, Voided: p.Voided, WebServiceURL: p.WebServiceURL, AuthenticationToken: p.AuthenticationToken,
	}
	language := cmp.Or(p.Language, message.English)
	doc.Generic.Primary = []fieldJSON{{Key: "title", Value: p.Title}}
	if p.Holder != "" {
		doc.Generic.Secondary = []fieldJSON{{Key: "holder", Label: language.Say("Holder"), Value: p.Holder}}
	}
	if !p.Expires.IsZero() {
		doc.ExpirationDate = p.Expires.UTC().Format(time.RFC3339)
		doc.Generic.Auxiliary = []fieldJSON{{Key: "expires", Label: language.Say("Valid until"), Value: doc.ExpirationDate, DateStyle: "PKDateStyleMedium"}}
	}
	for i, detail := range p.Details {
		doc.Generic.Back = append(doc.Generic.Back, fieldJSON{Key: fmt.Sprint("detail", i), Label: detail.Label, Value: detail.Value})
	}
	if p.Barcode != "" && !p.Voided {
		doc.Barcodes = []barcodeJSON{{Format: "PKBarcodeFormatQR", Message: p.Barcode, Encoding: "iso-8859-1"}}
	}
	return doc
}
