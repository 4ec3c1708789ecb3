package show

import (
	"context"
	"slices"
	"time"

	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/pdf"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/views/ui"
)

// TypeOptions are the choices of a filter by type.
func TypeOptions(types []grant.Type) []ui.Option {
	return append([]ui.Option{ui.Opt("", "All types")}, slice.Map(types, func(t grant.Type) ui.Option { return ui.Opt(t.Value, t.Label) })...)
}

const jsonExample = `{"town": "Riverside"}`

// ClaimField is the input for one claim.
func ClaimField(ctx context.Context, f ui.Form, d grant.Definition) ui.Field {
	field := f.Input(d.Field(), d.Label)
	switch d.Type {
	case grant.String:
	case grant.Number:
		field = field.Attr("inputmode", "decimal")
	case grant.Boolean:
		field = f.Select(d.Field(), d.Label, ui.Opt("", ui.Say(ctx, "Choose…")), ui.Opt("true", ui.Say(ctx, "Yes")), ui.Opt("false", ui.Say(ctx, "No")))
	case grant.Date:
		if len(f.Values.Get(d.Field())) <= len(time.DateOnly) { // a date input would drop a time
			field = f.Date(d.Field(), d.Label)
		}
	case grant.Array:
		field = f.Textarea(d.Field(), d.Label).Hint(ui.Say(ctx, "One item on each line."))
	case grant.Object:
		field = f.Textarea(d.Field(), d.Label).Hint(ui.Say(ctx, "As JSON, such as %s.", jsonExample))
	case grant.PDF:
		field = f.URL(d.Field(), d.Label).Hint(ui.Say(ctx, "A link to the PDF."))
	}
	return field.OptionalIf(!d.Required)
}

// TypeRow is a type in a list.
func TypeRow(ctx context.Context, t grant.Type) ui.RowView {
	return ui.Row(t.Label).Icon(ui.Good, ui.IconAward).Meta(Lasts(ctx, t))
}

// ClaimOptions are claims to choose among.
func ClaimOptions(definitions grant.Definitions) []ui.Option {
	return slice.Map(definitions, func(d grant.Definition) ui.Option { return ui.Opt(d.Name, d.Label) })
}

// TextClaims are those that can hold an image's address.
func TextClaims(definitions grant.Definitions) grant.Definitions {
	return slices.DeleteFunc(slices.Clone(definitions), func(d grant.Definition) bool { return d.Type != grant.String })
}

// IdentityChecks names each check. No check has no name.
var IdentityChecks = map[offer.IdentityCheck]string{offer.EmailCode: "A code by email", offer.OIDC: "Single sign-on"}

// Papers are the sizes that a PDF comes in.
var Papers = []ui.Option{ui.Opt(string(pdf.A4), "A4"), ui.Opt(string(pdf.Letter), "Letter")}
