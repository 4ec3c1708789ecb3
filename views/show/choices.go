package show

import (
	"slices"
	"time"

	"github.com/laurel-portal/laurel/app/core"
	"github.com/laurel-portal/laurel/app/credential"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/views/ui"
)

// TypeOptions are the choices of a filter by type.
func TypeOptions(types []credential.Type) []ui.Option {
	return append([]ui.Option{ui.Opt("", "All types")}, core.Map(types, func(t credential.Type) ui.Option { return ui.Opt(t.Value, t.Label) })...)
}

// ClaimField is the input for one claim.
func ClaimField(f ui.Form, d credential.Definition) ui.Field {
	field := f.Input(d.Field(), d.Label)
	switch d.Type {
	case credential.Number:
		field = field.Attr("inputmode", "decimal")
	case credential.Boolean:
		field = f.Select(d.Field(), d.Label, ui.Opt("", "Choose…"), ui.Opt("true", "Yes"), ui.Opt("false", "No"))
	case credential.Date:
		if len(f.Values.Get(d.Field())) <= len(time.DateOnly) { // a date input would drop a time
			field = f.Date(d.Field(), d.Label)
		}
	case credential.Array:
		field = f.Textarea(d.Field(), d.Label).Hint("One item on each line.")
	case credential.Object:
		field = f.Textarea(d.Field(), d.Label).Hint(`As JSON, such as {"town": "Riverside"}.`)
	case credential.PDF:
		field = f.URL(d.Field(), d.Label).Hint("A link to the PDF.")
	}
	return field.OptionalIf(!d.Required)
}

// TypeRow is a type in a list.
func TypeRow(t credential.Type) ui.RowView {
	return ui.Row(t.Label).Icon(ui.Good, ui.IconAward).Meta(Lasts(t))
}

// ClaimOptions are claims to choose among.
func ClaimOptions(definitions credential.Definitions) []ui.Option {
	return core.Map(definitions, func(d credential.Definition) ui.Option { return ui.Opt(d.Name, d.Label) })
}

// TextClaims are those that can hold an image's address.
func TextClaims(definitions credential.Definitions) credential.Definitions {
	return slices.DeleteFunc(slices.Clone(definitions), func(d credential.Definition) bool { return d.Type != credential.String })
}

// IdentityChecks names each check. No check has no name.
var IdentityChecks = map[offer.IdentityCheck]string{offer.EmailCode: "A code by email", offer.OIDC: "Single sign-on"}
