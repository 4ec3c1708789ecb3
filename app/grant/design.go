package grant

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/pdf"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/upload"
	"github.com/laurel-portal/laurel/db"
)

// Way is one thing that a recipient can do with a credential.
type Way string

const (
	ToWallet      Way = "wallet"
	AsCertificate Way = "certificate"
	OnLinkedIn    Way = "linkedin"
)

// Ways lists them in the usual order.
var Ways = []Way{ToWallet, AsCertificate, OnLinkedIn}

// WaysFrom lists them with one first. For anything but a way, it is the usual order.
func WaysFrom(first Way) []Way {
	at := max(slices.Index(Ways, first), 0)
	return slices.Concat(Ways[at:at+1], Ways[:at], Ways[at+1:])
}

// Layout is how a certificate is drawn.
type Layout string

const (
	Classic  Layout = "classic"
	Modern   Layout = "modern"
	Portrait Layout = "portrait"
)

// Layouts lists them all.
var Layouts = []Layout{Classic, Modern, Portrait}

// MaxPrinted is how many claims a certificate has room for.
const MaxPrinted = 6

// Design is how a type is handed over. It is stored as this JSON, and whatever is empty has its default.
type Design struct {
	First       Way               `json:"first,omitzero"`
	Mail        MailDesign        `json:"mail,omitzero"`
	Certificate CertificateDesign `json:"certificate,omitzero"`
}

// MailDesign words the mail that offers a credential. Both may have merge fields.
type MailDesign struct {
	Subject string `json:"subject,omitzero"`
	Body    string `json:"body,omitzero"`
}

// CertificateDesign is what a certificate has besides the grant's own facts.
type CertificateDesign struct {
	Layout Layout    `json:"layout,omitzero"`
	Paper  pdf.Paper `json:"paper,omitzero"`
	// These four may have merge fields.
	Title      string `json:"title,omitzero"`
	BeforeName string `json:"before_name,omitzero"`
	AfterName  string `json:"after_name,omitzero"`
	Note       string `json:"note,omitzero"` // under the type's label

	Claims      []string `json:"claims,omitzero"` // by name
	SignerName  string   `json:"signer_name,omitzero"`
	SignerTitle string   `json:"signer_title,omitzero"`
}

// Printable returns the claims that a certificate may have.
func (ds Definitions) Printable() Definitions {
	return slices.DeleteFunc(slices.Clone(ds), func(d Definition) bool { return !d.printable() })
}

func (d Definition) printable() bool { return !d.Hidden && d.Type != PDF }

// Check notes a design's problems for a type with these claims, and returns it tidied.
func (d Design) Check(c *fault.Check, claims Definitions) Design {
	if !slices.Contains(Ways, cmp.Or(d.First, ToWallet)) {
		c.Add("first", "What comes first must be wallet, certificate or linkedin.")
	}
	d.Mail.Subject = c.Line("subject", "subject", d.Mail.Subject, 200)
	d.Mail.Body = c.Text("body", "message", d.Mail.Body, 2000)

	own := &d.Certificate
	if !slices.Contains(Layouts, cmp.Or(own.Layout, Classic)) {
		c.Add("layout", "The layout must be classic, modern or portrait.")
	}
	if !cmp.Or(own.Paper, pdf.A4).Valid() {
		c.Add("paper", "The paper must be a4 or letter.")
	}
	own.Title = c.Line("title", "title", own.Title, 80)
	own.BeforeName = c.Line("before_name", "line before the name", own.BeforeName, 160)
	own.AfterName = c.Line("after_name", "line after the name", own.AfterName, 160)
	own.Note = c.Text("note", "note", own.Note, 400)
	own.SignerName = c.Line("signer_name", "signer's name", own.SignerName, 100)
	own.SignerTitle = c.Line("signer_title", "signer's title", own.SignerTitle, 100)
	// A claim that has been removed or hidden since is dropped.
	own.Claims = slices.DeleteFunc(slices.Clone(own.Claims), func(name string) bool {
		_, printable := claims.Printable().Find(name)
		return !printable
	})
	if len(own.Claims) > MaxPrinted {
		c.Add("claims", "A certificate has room for %d claims.", MaxPrinted)
	}
	return d
}

// SaveDesign edits a type's design: edit is given its present state.
func (s *Service) SaveDesign(ctx context.Context, by account.Actor, value string, signature upload.ImageChange, edit func(*Design)) (Type, error) {
	if err := by.Require(account.Admin); err != nil {
		return Type{}, err
	}
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (Type, error) {
		t, err := typeByValue(ctx, tx.NewSelect().For("NO KEY UPDATE"), by.Org.ID, value)
		if err != nil {
			return t, err
		}
		edit(&t.Design)
		var c fault.Check
		t.Design, t.UpdatedAt = t.Design.Check(&c, t.Claims), s.Now()
		if err := c.Err(); err != nil {
			return t, err
		}
		t.Signature, err = signature.Apply(ctx, tx, "signature", t.Signature, t.Org, by.Person, t.UpdatedAt)
		if err != nil {
			return t, err
		}
		if _, err := tx.NewUpdate().Model(&t).Column("design", "signature_id", "updated_at").WherePK().Exec(ctx); err != nil {
			return t, fmt.Errorf("save the type's design: %w", err)
		}
		return t, s.Events.Record(ctx, tx, by.Source(), event.Event{Type: TypeUpdated, CredentialType: t.ID, Code: "design"})
	})
}
