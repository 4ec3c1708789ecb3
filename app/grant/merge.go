package grant

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/platform/slice"
)

// MergeField is a word in braces that a type's wording may have, with what it stands for in one grant.
type MergeField struct {
	Name, Label, Value string
	claim              string // its name, if it is one
	// Withheld is set for a claim that may not be printed. Wording that still has it gets nothing in its place.
	Withheld bool
}

// MergeFields are those of one grant.
type MergeFields []MergeField

// MergeFields needs only the grant's type, profile, holder's name, facts and claims.
func (g Grant) MergeFields(l *message.Language) MergeFields {
	fields := MergeFields{
		{Name: "{name}", Label: "Holder’s name", Value: g.HolderName},
		{Name: "{credential}", Label: "Credential", Value: g.Type.Label},
		{Name: "{organisation}", Label: "Organisation", Value: g.Profile.Name},
		{Name: "{obtained_on}", Label: "Day obtained", Value: g.ObtainedOn.In(l)},
		{Name: "{last_day}", Label: "Last day", Value: cmp.Or(g.LastDay.In(l), l.Say("no end date"))},
		{Name: "{awarded_by}", Label: "Awarding body", Value: g.AwardedBy},
		{Name: "{number}", Label: "Number", Value: g.Number},
	}
	values := map[string]string{}
	for _, shown := range g.Type.Claims.Public(g.Claims) {
		values[shown.Name] = shown.In(l)
	}
	for _, d := range g.Type.Claims {
		name := "{" + d.Name + "}"
		if fields.find(name) >= 0 {
			name = "{claim." + d.Name + "}"
		}
		if d.printable() {
			fields = append(fields, MergeField{Name: name, Label: d.Label, Value: values[d.Name], claim: d.Name})
		} else {
			fields = append(fields, MergeField{Name: name, Withheld: true})
		}
	}
	return fields
}

// Offered are those that a wording may use.
func (fs MergeFields) Offered() MergeFields {
	return slices.DeleteFunc(slices.Clone(fs), func(f MergeField) bool { return f.Withheld })
}

var inBraces = regexp.MustCompile(`\{\{[^{}\n]{1,80}\}\}|\{[^{}\n]{1,80}\}`)

// find also takes the spaces and doubled braces of other programs.
func (fs MergeFields) find(typed string) int {
	name := "{" + strings.Trim(typed, "{ }") + "}"
	if at := slices.IndexFunc(fs, func(f MergeField) bool { return f.Name == name }); at >= 0 {
		return at
	}
	return slices.IndexFunc(fs, func(f MergeField) bool { return strings.EqualFold(f.Name, name) })
}

// Fill puts the values into some wording, each on one line. What a value says is never read for fields, and an unknown field stays as it was typed.
func (fs MergeFields) Fill(wording string) string {
	return inBraces.ReplaceAllStringFunc(wording, func(typed string) string {
		if at := fs.find(typed); at >= 0 {
			return strings.Join(strings.Fields(fs[at].Value), " ")
		}
		return typed
	})
}

// ClaimsIn names the claims that some wordings merge in.
func (fs MergeFields) ClaimsIn(wordings ...string) (names []string) {
	for _, typed := range inBraces.FindAllString(strings.Join(wordings, "\n"), -1) {
		if at := fs.find(typed); at >= 0 && fs[at].claim != "" {
			names = append(names, fs[at].claim)
		}
	}
	return names
}

// Unknown lists what looks like a field in some wordings, and is none.
func (fs MergeFields) Unknown(wordings ...string) []string {
	found := inBraces.FindAllString(strings.Join(wordings, "\n"), -1)
	return slice.Distinct(slices.DeleteFunc(found, func(typed string) bool { return fs.Offered().find(typed) >= 0 }))
}

// UnknownFields lists those in the type's saved wordings, as after a claim has been hidden or removed.
func (t Type) UnknownFields(l *message.Language) []string {
	c, m := t.Design.Certificate, t.Design.Mail
	return Grant{Type: t}.MergeFields(l).Unknown(c.Title, c.BeforeName, c.AfterName, c.Note, m.Subject, m.Body)
}

// Sample is a grant of the type that nobody holds, for previews.
func (t Type) Sample(org account.Org, profile account.Profile, now time.Time) Grant {
	today := org.Day(now)
	samples := map[ClaimType]string{Number: "12", Boolean: "true", Date: string(today)}
	g := Grant{Org: org.ID, Type: t, Profile: profile, HolderName: "Alex Sample", Facts: t.Complete(Facts{Number: "SAMPLE-001"}, today), Claims: Claims{}}
	for _, d := range t.Claims.Printable() {
		g.Claims[d.Name] = d.FromText(cmp.Or(samples[d.Type], "Sample"))
	}
	return g
}
