package apptest

import (
	"strings"

	"github.com/stretchr/testify/require"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/calendar"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/review"
	"github.com/laurel-portal/laurel/db"
)

// Org is an organisation in a World, with one admin.
type Org struct {
	*World
	Org   account.Org
	Admin account.Actor
}

// NewOrg adds an organisation in UTC, whose admin is admin-<slug>@example.org.
func (w *World) NewOrg(slug string) *Org {
	w.T.Helper()
	o := &Org{World: w, Org: Must(w.Accounts.CreateOrg(w.Ctx, account.OrgInput{Slug: slug, Name: title(slug) + " Works"}))(w.T)}
	o.Admin = o.Person("admin-"+slug, account.Admin)
	return o
}

func title(name string) string {
	return strings.ToUpper(name[:1]) + strings.ReplaceAll(name[1:], "_", " ")
}

func (o *Org) add(name string, access account.Access) account.Actor {
	o.T.Helper()
	details := account.Details{Name: title(name) + " Sample", Email: name + "@example.org"}
	p := Must(o.Accounts.CreatePerson(o.Ctx, account.System(o.Org), account.NewPerson{Details: details, Access: access}))(o.T)
	return o.Actor(p.ID)
}

// Person adds "Name Sample", at name@example.org.
func (o *Org) Person(name string, roles ...account.Role) account.Actor {
	o.T.Helper()
	return o.add(name, account.Access{Roles: roles})
}

// Issuer is Person for an issuer with scopes.
func (o *Org) Issuer(name string, scopes ...grant.Type) account.Actor {
	o.T.Helper()
	return o.add(name, account.Access{Roles: []account.Role{account.Issuer}, Scopes: slice.Map(scopes, func(t grant.Type) id.Type { return t.ID })})
}

// Actor reads a person's roles afresh.
func (o *Org) Actor(person id.Person) account.Actor {
	o.T.Helper()
	return Must(o.Accounts.ActorFor(o.Ctx, person))(o.T)
}

// UserID is how the qualifications API knows someone.
func (o *Org) UserID(who account.Actor) string {
	o.T.Helper()
	return Must(o.Accounts.Person(o.Ctx, o.Admin, who.Person))(o.T).UserID()
}

// Type adds a type: first_aid is labelled "First aid".
func (o *Org) Type(value string, edits ...func(*grant.TypeInput)) grant.Type {
	o.T.Helper()
	in := grant.TypeInput{Value: value, Label: title(value)}
	for _, edit := range edits {
		edit(&in)
	}
	return Must(o.Grants.CreateType(o.Ctx, o.Admin, in))(o.T)
}

// ValidFor is an edit for Type.
func ValidFor(days int) func(*grant.TypeInput) {
	return func(in *grant.TypeInput) { in.ValidForDays = days }
}

// WithClaims is an edit for Type.
func WithClaims(definitions ...grant.Definition) func(*grant.TypeInput) {
	return func(in *grant.TypeInput) { in.Claims = definitions }
}

// Ask files a plain request.
func (o *Org) Ask(who account.Actor, t grant.Type) review.Request {
	o.T.Helper()
	return Must(o.Reviews.Ask(o.Ctx, who, review.Asking{Type: t.Value}))(o.T)
}

// Grant has the admin grant a type directly, which mails the holder an invitation. Claims may be nil.
func (o *Org) Grant(holder account.Actor, t grant.Type, claims grant.Claims) grant.Grant {
	o.T.Helper()
	g, _, err := o.Reviews.Grant(o.Ctx, o.Admin, holder.Person, t.Value, review.Giving{Claims: claims})
	require.NoError(o.T, err)
	return g
}

// Revoke has the admin revoke a grant.
func (o *Org) Revoke(grantID id.Grant) {
	o.T.Helper()
	Must(o.Grants.Revoke(o.Ctx, o.Admin, grantID, "Sample reason"))(o.T)
}

// Suspend has the admin suspend grants, with no end date.
func (o *Org) Suspend(grants ...id.Grant) {
	o.T.Helper()
	Must(o.Grants.Suspend(o.Ctx, o.Admin, grants, grant.Suspension{Act: sampleAct}))(o.T)
}

// Reinstate has the admin end a suspension.
func (o *Org) Reinstate(grantID id.Grant) grant.Grant {
	o.T.Helper()
	return Must(o.Grants.Reinstate(o.Ctx, o.Admin, grantID, grant.Act{}))(o.T)
}

// Correct has the admin correct a grant.
func (o *Org) Correct(grantID id.Grant, edit func(*grant.Statement)) grant.Grant {
	o.T.Helper()
	return Must(o.Grants.Correct(o.Ctx, o.Admin, grantID, sampleAct, edit))(o.T)
}

// Restore has the admin restore a revoked grant, and returns the new one.
func (o *Org) Restore(grantID id.Grant) grant.Grant {
	o.T.Helper()
	return Must(o.Grants.Restore(o.Ctx, o.Admin, grantID, sampleAct))(o.T)
}

var sampleAct = grant.Act{Reason: "Sample reason"}

// Day is the day that lies some days after today.
func (o *Org) Day(days int) calendar.Day { return o.Org.Day(o.Now()).AddDays(days) }

// GrantWith is Grant for a card with facts of its own.
func (o *Org) GrantWith(holder account.Actor, t grant.Type, facts grant.Facts) grant.Grant {
	o.T.Helper()
	g, _, err := o.Reviews.Grant(o.Ctx, o.Admin, holder.Person, t.Value, review.Giving{Facts: facts})
	require.NoError(o.T, err)
	return g
}

// Rename has the admin change someone's name and address.
func (o *Org) Rename(who account.Actor, name, email string) account.Actor {
	o.T.Helper()
	require.NoError(o.T, o.Accounts.UpdatePerson(o.Ctx, o.Admin, who.Person, account.Details{Name: name, Email: email}))
	return o.Actor(who.Person)
}

// Offer has the admin make an offer under the default profile. The email may be empty, and claims nil.
func (o *Org) Offer(t grant.Type, email string, claims grant.Claims) offer.Offer {
	o.T.Helper()
	offers := []offer.Offer{{Org: o.Org, Type: t, Profile: Must(o.Accounts.Profile(o.Ctx, o.Org.ID, ""))(o.T), Email: email, Claims: claims}}
	require.NoError(o.T, db.Do(o.Ctx, o.DB, func(tx bun.Tx) error { return o.Offers.Insert(o.Ctx, tx, o.Admin.Source(), offers) }))
	return offers[0]
}
