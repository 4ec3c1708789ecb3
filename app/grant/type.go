package grant

import (
	"cmp"
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/format/vc"
	"github.com/laurel-portal/laurel/app/platform"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/calendar"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/text"
	"github.com/laurel-portal/laurel/app/platform/upload"
)

// Evidence says whether a requester attaches files.
type Evidence string

const (
	NoEvidence       Evidence = "none"
	EvidenceOptional Evidence = "optional"
	EvidenceRequired Evidence = "required"
)

// Type is a kind of qualification. Its value is in issued credentials, and so never changes.
type Type struct {
	bun.BaseModel `bun:"table:credential_types,alias:t"`

	ID             id.Type       `bun:"id,pk"`
	Org            id.Org        `bun:"org_id"`
	Value          string        `bun:"value"`
	Label          string        `bun:"label"`
	Description    string        `bun:"description"`
	Criteria       string        `bun:"criteria"` // what must be done to earn it
	Image          id.File       `bun:"image_id,nullzero"`
	Design         Design        `bun:"design,type:jsonb"`
	Signature      id.File       `bun:"signature_id,nullzero"` // on its certificate
	Format         format.Format `bun:"format"`
	ValidForDays   int           `bun:"valid_for_days,nullzero"` // with no months either, it never expires
	ValidForMonths int           `bun:"valid_for_months,nullzero"`
	RemindDays     []int         `bun:"remind_days,array"` // before the last day, the earliest first
	RenewalDays    int           `bun:"renewal_days"`      // how long before its last day a grant may be renewed
	Claims         Definitions   `bun:"claims,type:jsonb"`
	Evidence       Evidence      `bun:"evidence"`
	EvidenceHint   string        `bun:"evidence_hint"`
	CreatedAt      time.Time     `bun:"created_at"`
	UpdatedAt      time.Time     `bun:"updated_at"`
}

// LastDay is that of a grant obtained on a day, by the type's validity. A type that never expires gives none.
func (t Type) LastDay(obtained calendar.Day) calendar.Day {
	switch {
	case t.ValidForMonths > 0:
		return obtained.LastOfMonths(t.ValidForMonths)
	case t.ValidForDays > 0:
		return obtained.AddDays(t.ValidForDays)
	}
	return ""
}

// ImagePath is where the type's own image is served, or else its artwork.
func (t Type) ImagePath() string {
	return cmp.Or(upload.ImagePath(t.Image), address.Artwork(t.ID, "svg"))
}

// BitmapPath is ImagePath for mail and other sites, which take no SVG.
func (t Type) BitmapPath() string {
	return cmp.Or(upload.ImagePath(t.Image), address.Artwork(t.ID, "png"))
}

// Names is what credentials call the type.
func (t Type) Names(site platform.Site, org account.Org) format.TypeNames {
	return TypeNames(site, org.Slug, t.Value)
}

// TypeNames is what credentials call the type with a value. The VCT is also where its metadata is served.
func TypeNames(site platform.Site, orgSlug, value string) format.TypeNames {
	return format.TypeNames{VCT: site.URL(account.Org{Slug: orgSlug}.Path() + "/types/" + value), W3C: w3cName(value)}
}

// VCT identifies the type in an SD-JWT.
func (t Type) VCT(site platform.Site, org account.Org) string { return t.Names(site, org).VCT }

// W3CTypes are the types of a W3C credential: first_aid gives VerifiableCredential and FirstAidCredential.
func (t Type) W3CTypes() []string { return vc.Types(w3cName(t.Value)) }

func w3cName(value string) string {
	var name strings.Builder
	for word := range strings.SplitSeq(value, "_") {
		if word != "" && word[0] >= 'a' {
			name.WriteString(strings.ToUpper(word[:1]) + word[1:])
		} else {
			name.WriteString("_" + word) // keeps level_2 and level2 apart
		}
	}
	own := name.String() + "Credential"
	if own[0] == '_' || vc.CheckType(own) != nil {
		return "laurel" + own
	}
	return own
}

// TypeInput is a type as an admin edits it.
type TypeInput struct {
	Value, Label, Description    string
	Criteria                     string
	Image                        upload.ImageChange
	Format                       format.Format
	ValidForDays, ValidForMonths int
	RemindDays                   []int // nil for the usual ones, and empty for none
	RenewalDays                  int   // 0 for the usual
	Claims                       Definitions
	Evidence                     Evidence
	EvidenceHint                 string
}

// Input returns the input that would leave t as it is.
func (t Type) Input() TypeInput {
	return TypeInput{
		Value: t.Value, Label: t.Label, Description: t.Description, Criteria: t.Criteria, Format: t.Format,
		ValidForDays: t.ValidForDays, ValidForMonths: t.ValidForMonths, RemindDays: t.RemindDays, RenewalDays: t.RenewalDays,
		Claims: t.Claims, Evidence: t.Evidence, EvidenceHint: t.EvidenceHint,
	}
}

var (
	valuePattern = regexp.MustCompile(`^[a-z0-9_]{1,64}$`)
	notInValue   = regexp.MustCompile(`[^a-z0-9]+`)
)

// Identifier suggests a type's value or a claim's name: "First aid" gives first_aid.
func Identifier(label string) string {
	value := notInValue.ReplaceAllString(text.Fold(label), "_")
	return strings.Trim(value[:min(len(value), 64)], "_")
}

// CheckValue refuses text that could not be a type's value.
func CheckValue(field, value string) error {
	if !valuePattern.MatchString(value) {
		return fault.Field(field, "%s must be a credential type's value: up to 64 lower-case letters, digits and underscores.", field)
	}
	return nil
}

// apply checks the input and copies it, all but the value and the image, into t.
func (in TypeInput) apply(c *fault.Check, t *Type) {
	t.Label = c.Required("label", "label", in.Label, 200)
	t.Description = c.Text("description", "description", in.Description, 2000)
	t.Criteria = c.Text("criteria", "text of the criteria", in.Criteria, 2000)
	t.EvidenceHint = c.Text("evidence_hint", "evidence hint", in.EvidenceHint, 500)
	t.Claims = in.Claims.check(c)
	t.Format = cmp.Or(in.Format, format.Default)
	if !t.Format.Valid() {
		c.Add("format", "The format must be %s.", format.Choices())
	}
	t.ValidForDays = in.ValidForDays
	if t.ValidForDays < 0 || t.ValidForDays > 36500 {
		c.Add("valid_for_days", "The validity (valid_for_days) must be a whole number of days from 1 to 36,500, or empty for no expiry.")
	}
	t.ValidForMonths = in.ValidForMonths
	if t.ValidForMonths < 0 || t.ValidForMonths > 1200 {
		c.Add("valid_for_months", "The validity (valid_for_months) must be a whole number of months or years, up to 100 years, or empty for no expiry.")
	} else if t.ValidForMonths > 0 && t.ValidForDays > 0 {
		c.Add("valid_for_months", "Give the validity in days (valid_for_days) or in months (valid_for_months), not both.")
	}
	in.applyReminders(c, t)
	t.Evidence = cmp.Or(in.Evidence, NoEvidence)
	if !slices.Contains([]Evidence{NoEvidence, EvidenceOptional, EvidenceRequired}, t.Evidence) {
		c.Add("evidence", "Evidence must be none, optional or required.")
	}
}

// LoadType reads the type that a row refers to.
func LoadType(ctx context.Context, q bun.IDB, org id.Org, typeID id.Type) (Type, error) {
	var t Type
	err := q.NewSelect().Model(&t).Where("org_id = ? AND id = ?", org, typeID).Scan(ctx)
	if err != nil {
		return t, fault.IfMissing(fmt.Errorf("load the credential type: %w", err), "There is no such credential type.")
	}
	return t, nil
}

// LoadTypeByValue reads a type by its value.
func LoadTypeByValue(ctx context.Context, q bun.IDB, org id.Org, value string) (Type, error) {
	return typeByValue(ctx, q.NewSelect(), org, value)
}

func typeByValue(ctx context.Context, query *bun.SelectQuery, org id.Org, value string) (Type, error) {
	var t Type
	if !valuePattern.MatchString(value) {
		return t, fault.NotFound("There is no such credential type.")
	}
	err := query.Model(&t).Where("org_id = ? AND value = ?", org, value).Scan(ctx)
	if err != nil {
		return t, fault.IfMissing(fmt.Errorf("load the credential type: %w", err), "There is no such credential type.")
	}
	return t, nil
}

// LoadTypes reads an organisation's types, by label.
func LoadTypes(ctx context.Context, q bun.IDB, org id.Org) ([]Type, error) {
	types := []Type{}
	err := q.NewSelect().Model(&types).Where("org_id = ?", org).OrderExpr("lower(label), value").Scan(ctx)
	if err != nil {
		return types, fmt.Errorf("load the credential types: %w", err)
	}
	return types, nil
}
