// Package types has the pages on which admins manage credential types.
package types

import (
	"cmp"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/views/manage"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

type pages struct{ *kit.Kit }

// Routes returns the routes of this area.
func Routes(k *kit.Kit) []route.Route {
	p := pages{k}
	return append(p.designRoutes(),
		route.Get(address.Types, route.Admins, p.typesPage),
		route.Get(address.NewType, route.Admins, p.typePage),
		route.Post(address.NewType, route.Admins, p.saveType).Body(kit.FileForm),
		route.Get(address.TypeEdit.Route(), route.Admins, p.typePage),
		route.Post(address.TypeEdit.Route(), route.Admins, p.saveType).Body(kit.FileForm),
		route.Get(address.TypeDelete.Route(), route.Admins, p.deleteTypePage),
		route.Post(address.TypeDelete.Route(), route.Admins, p.deleteType),
	)
}

func (p pages) typesPage(c *route.Call) error {
	types, err := p.Grants.Types(c.Ctx, c.Actor.Org.ID)
	if err != nil {
		return err
	}
	issuers, err := p.Accounts.Issuers(c.Ctx, c.Actor)
	if err != nil {
		return err
	}
	return p.Show(c, "Credential types", manage.TypesPage(types, issuers))
}

// typePage is the form for a new type, or for the one that the path names.
func (p pages) typePage(c *route.Call) error {
	page, title := manage.TypeForm{Action: c.Request.URL.Path}, "New type"
	saved := grant.NewTypeInput()
	var err error
	if value := c.Param("value"); value != "" {
		page.Type, err = p.Grants.Type(c.Ctx, c.Actor.Org.ID, value)
		if err != nil {
			return err
		}
		title, saved = page.Type.Label, page.Type.Input()
	}
	page.Form = kit.Form(c, typeValues(saved))
	page.ClaimRows = claimRows(page.Form.Values)
	return p.Show(c, title, manage.TypePage(page))
}

func typeValues(in grant.TypeInput) url.Values {
	count, unit := validityOf(in)
	v := kit.Values("label", in.Label, "value", in.Value, "description", in.Description, validityField, kit.NumberText(count), "valid_unit", unit,
		"format", string(cmp.Or(in.Format, format.Default)), "evidence", string(cmp.Or(in.Evidence, grant.NoEvidence)), "evidence_hint", in.EvidenceHint)
	v.Set("remind_days", strings.Join(slice.Map(in.RemindDays, strconv.Itoa), ", "))
	v.Set("criteria", in.Criteria)
	v.Set("renewal_days", kit.NumberText(in.RenewalDays))
	for i, d := range in.Claims {
		for part, value := range map[string]string{
			"label": d.Label, "name": d.Name, "type": string(d.Type),
			"required": strconv.FormatBool(d.Required), "hidden": strconv.FormatBool(d.Hidden), "ask": strconv.FormatBool(d.Ask),
		} {
			v.Set(grant.DefinitionField(i, part), value)
		}
	}
	return v
}

func claimRows(v url.Values) (n int) {
	for n <= grant.MaxClaims && v.Has(grant.DefinitionField(n, "label")) {
		n++
	}
	return n
}

func readType(c *route.Call) grant.TypeInput {
	in := grant.TypeInput{
		Label: c.PostForm("label"), Value: strings.TrimSpace(c.PostForm("value")), Description: c.PostForm("description"),
		Criteria: c.PostForm("criteria"),
		Format:   format.Format(c.PostForm("format")),
		Evidence: grant.Evidence(c.PostForm("evidence")), EvidenceHint: c.PostForm("evidence_hint"),
	}
	in.ValidForDays, in.ValidForMonths = readValidity(c)
	in.RemindDays, in.RenewalDays = readReminders(c), kit.Number(c, "renewal_days")
	for i := range claimRows(c.Request.PostForm) {
		field := func(part string) string { return grant.DefinitionField(i, part) }
		in.Claims = append(in.Claims, grant.Definition{
			Label: c.PostForm(field("label")), Name: strings.TrimSpace(c.PostForm(field("name"))), Type: grant.ClaimType(c.PostForm(field("type"))),
			Required: kit.Ticked(c, field("required")), Hidden: kit.Ticked(c, field("hidden")), Ask: kit.Ticked(c, field("ask")),
		})
	}
	return in
}

// showTypeAs shows the form again with other rows of claims, and the rest as it was typed.
func (p pages) showTypeAs(in grant.TypeInput) route.Handler {
	return func(c *route.Call) error {
		typed := c.Request.PostForm
		c.Request.PostForm = typeValues(in)
		for _, field := range []string{validityField, "valid_unit", "remind_days", "renewal_days"} {
			c.Request.PostForm.Set(field, typed.Get(field))
		}
		return p.typePage(c)
	}
}

func (p pages) saveType(c *route.Call) error {
	in := readType(c)
	remove, err := strconv.Atoi(c.PostForm("remove_claim"))
	if err == nil && remove >= 0 && remove < len(in.Claims) {
		in.Claims = slices.Delete(in.Claims, remove, remove+1)
		return p.showTypeAs(in)(c)
	}
	if c.PostForm("add_claim") != "" {
		in.Claims = append(in.Claims, grant.Definition{})
		return p.showTypeAs(in)(c)
	}
	in.Claims = slices.DeleteFunc(in.Claims, func(d grant.Definition) bool { return strings.TrimSpace(d.Label) == "" && d.Name == "" })
	for i, d := range in.Claims {
		in.Claims[i].Name = cmp.Or(d.Name, grant.Identifier(d.Label))
	}
	in.Image, err = kit.ImageChange(c, "image")
	if err != nil {
		return err
	}
	var t grant.Type
	if value := c.Param("value"); value != "" {
		in.Value = value
		t, err = p.Grants.UpdateType(c.Ctx, c.Actor, value, func(saved *grant.TypeInput) { *saved = in })
		saved := t.Label + " is saved."
		if unknown := t.UnknownFields(p.Language); len(unknown) > 0 {
			saved += " Its certificate or email still uses " + strings.Join(unknown, ", ") + ", which it cannot fill in. Change that wording."
		}
		return p.Finish(c, besideValidity(err), p.showTypeAs(in), address.Types, saved)
	}
	named := in
	named.Value = cmp.Or(in.Value, grant.Identifier(in.Label))
	t, err = p.Grants.CreateType(c.Ctx, c.Actor, named)
	return p.Finish(c, besideValidity(err), p.showTypeAs(in), address.Types, t.Label+" is created. Next, give an issuer this scope on their page under People.")
}

func (p pages) deleteTypePage(c *route.Call) error {
	t, err := p.Grants.Type(c.Ctx, c.Actor.Org.ID, c.Param("value"))
	if err != nil {
		return err
	}
	uses, err := p.Grants.Uses(c.Ctx, c.Actor, t)
	if err != nil {
		return err
	}
	return p.Show(c, "Delete "+t.Label, manage.DeleteType(t, uses))
}

func (p pages) deleteType(c *route.Call) error {
	return p.Finish(c, p.Grants.DeleteType(c.Ctx, c.Actor, c.Param("value")), p.deleteTypePage, address.Types, "The type is deleted.")
}
