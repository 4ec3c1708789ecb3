package kit

import (
	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/web/route"
)

// LinkToken is the token of a mailed link, from its query or from the form that carried it on.
func LinkToken(c *route.Call) secret.Token { return secret.FromLink(c.Request.FormValue("t")) }

// Founding reads the form that sets up an organisation and its first admin.
func Founding(c *route.Call) account.Founding {
	return account.Founding{
		Org:  account.OrgInput{Name: c.PostForm("org_name"), Slug: c.PostForm("slug"), TimeZone: c.PostForm("time_zone")},
		Name: c.PostForm("name"), Email: c.PostForm("email"), Password: c.PostForm("password"),
	}
}

// TypeOfValue is the type that a filter names. One that is unknown matches nothing, rather than everything.
func TypeOfValue(types []grant.Type, value string) id.Type {
	for _, t := range types {
		if t.Value == value {
			return t.ID
		}
	}
	return route.AsID[id.Type](value)
}

// PersonID is the person that the path names.
func PersonID(c *route.Call) id.Person { return route.ID[id.Person](c, "person_id") }
