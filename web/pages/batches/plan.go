package batches

import (
	"cmp"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/laurel-portal/laurel/app/batch"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/sheet"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

const planDay = 24 * time.Hour

// planValues fills the form on which columns are matched. It is the inverse of readPlan.
func planValues(d batch.Draft) url.Values {
	p := d.Plan
	v := kit.Values(
		"batchName", d.Name, "recipientColumn", p.Mapping.Email, "emailSubject", p.Subject, "message", p.Message, "life", kit.NumberText(int(p.Life/planDay)),
		"requireIdentityCheck", string(p.Check), "profile", string(p.Profile), "saveAsAttributeSource", p.KeepAs, "saveMappingAs", p.SaveMappingAs,
		"landingUrlTemplate", p.Landing,
	)
	v["ask"], v["businessKeyColumns"] = p.Ask, p.Keys
	v.Set("channel", strings.Join(slice.Map(p.Channels, func(c invitation.Preference) string { return string(c.Channel) }), " "))
	if !p.SkipHidden {
		v.Set("includeHidden", "true")
	}
	for n, field := range []string{"nameColumn", "familyColumn"}[:min(len(p.Mapping.Name), 2)] {
		v.Set(field, p.Mapping.Name[n])
	}
	for _, claim := range slices.Concat(d.Type.Claims, batch.FactClaims) {
		col, _ := p.Mapping.For(claim.Name)
		t, set := col.Transform, func(field, value string) { v.Set(field+"."+claim.Name, value) }
		if t.Type == batch.Concat && len(t.Sources) > 0 {
			col.Source, v["join."+claim.Name] = t.Sources[0], t.Sources[1:]
		}
		if t.Separator != nil {
			set("separator", *t.Separator)
		}
		if t.Index != nil && *t.Index >= 0 {
			set("part", strconv.Itoa(*t.Index+1))
		} else if t.Index != nil {
			set("part", strconv.Itoa(*t.Index))
		}
		if t.Type != batch.Identity {
			set("transform", string(t.Type))
		}
		set("column", col.Source)
		set("value", t.Value)
		set("from", t.SourceFormat)
		set("to", t.TargetFormat)
		set("order", string(col.DateOrder))
		set("decimal", string(col.Decimal))
	}
	return v
}

func readPlan(c *route.Call, d batch.Draft) (batch.Plan, error) {
	var check fault.Check
	p := d.Plan
	p.Subject = c.PostForm("emailSubject")
	p.Message = c.PostForm("message")
	p.Landing = c.PostForm("landingUrlTemplate")
	p.KeepAs = c.PostForm("saveAsAttributeSource")
	p.SaveMappingAs = c.PostForm("saveMappingAs")
	p.Ask = c.PostFormArray("ask")
	p.Keys = c.PostFormArray("businessKeyColumns")
	p.Check = offer.IdentityCheck(c.PostForm("requireIdentityCheck"))
	p.Profile = route.AsID[id.Profile](c.PostForm("profile"))
	channels := strings.Fields(cmp.Or(c.PostForm("channel"), string(invitation.Email)))
	p.Channels = slice.Map(channels, func(name string) invitation.Preference {
		return invitation.Preference{Channel: invitation.Channel(name)}
	})
	p.SkipHidden = !kit.Ticked(c, "includeHidden")
	const most = int(invitation.MaxLife / planDay)
	days := kit.Number(c, "life")
	if days < 1 || days > most {
		check.Add("life", "The links must last from 1 to %d days.", most)
	} else {
		p.Life = time.Duration(days) * planDay
	}
	p.Mapping = batch.Mapping{Email: c.PostForm("recipientColumn"), Name: chosenColumns(c.PostForm("nameColumn"), c.PostForm("familyColumn"))}
	p.Mapping.Columns = readColumns(c, &check, d, d.Type.Claims)
	p.Mapping.Facts = readColumns(c, &check, d, batch.FactClaims)
	for _, col := range d.Plan.Mapping.Columns { // members of an object come from a saved mapping, and have no inputs
		if len(col.Target) > 1 {
			p.Mapping.Columns = append(p.Mapping.Columns, col)
		}
	}
	return p, check.Err()
}

// readColumns reads the inputs of each claim, and leaves out those that nothing fills.
func readColumns(c *route.Call, check *fault.Check, d batch.Draft, claims grant.Definitions) (columns []batch.Column) {
	for _, claim := range claims {
		col := readColumn(c, check, claim.Name)
		if col.Source != "" || col.Transform.Type == batch.Constant {
			was, _ := d.Plan.Mapping.For(claim.Name)
			col.Required = was.Required
			columns = append(columns, col)
		}
	}
	return columns
}

func chosenColumns(texts ...string) []string {
	return slices.DeleteFunc(texts, func(text string) bool { return text == "" })
}

func readColumn(c *route.Call, check *fault.Check, claim string) batch.Column {
	get := func(field string) string { return c.PostForm(field + "." + claim) }
	col := batch.Column{Source: get("column"), Target: []string{claim}, DateOrder: sheet.DateOrder(get("order")), Decimal: sheet.DecimalMark(get("decimal"))}
	t := &col.Transform
	t.Type = batch.TransformType(get("transform"))
	switch t.Type {
	case batch.Constant:
		t.Value = strings.TrimSpace(strings.ReplaceAll(get("value"), "\r\n", "\n"))
		check.Text("value."+claim, "value", t.Value, 2000) // a claim may look like a token, and stays as typed
	case batch.DateFormat:
		t.SourceFormat, t.TargetFormat = get("from"), get("to")
	case batch.Concat:
		t.Sources = chosenColumns(append([]string{col.Source}, c.PostFormArray("join."+claim)...)...)
	case batch.Split:
		part, err := strconv.Atoi(get("part"))
		switch {
		case err == nil && part > 0:
			t.Index = new(part - 1)
		case err == nil && part < 0:
			t.Index = &part
		case get("part") != "":
			check.Add("part."+claim, "The part must be a number: 1 for the first, or -1 for the last.")
		}
	case batch.Identity, batch.LowerCase, batch.UpperCase, batch.Trim: // these have no inputs
	}
	separator := get("separator")
	if separator != "" && (t.Type == batch.Split || t.Type == batch.Concat) {
		t.Separator = &separator
	}
	return col
}
