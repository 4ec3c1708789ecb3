package export

import (
	"context"
	"fmt"
	"strings"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/calendar"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/sheet"
	"github.com/laurel-portal/laurel/app/team"
)

// These two are how app/importer knows a claim's column, and a grant without a last day.
const (
	ClaimPrefix = "Claim: "
	NoExpiry    = "No expiry"
)

func lastDay(day calendar.Day) sheet.Cell {
	if day == "" {
		return sheet.Text(NoExpiry)
	}
	return sheet.Date(day)
}

// Grants exports grants that the actor has listed. Those of people who were erased are left out, since they say nothing.
func (s *Service) Grants(ctx context.Context, by account.Actor, ids []id.Grant, format string) (Table, error) {
	var types []grant.Type
	err := s.DB.NewSelect().Model(&types).Where("org_id = ?", by.Org.ID).Apply(by.Readable("t.id")).OrderExpr("lower(label), id").Scan(ctx)
	if err != nil {
		return Table{}, fmt.Errorf("load the types of an export: %w", err)
	}
	var claims []string
	labels := map[string]int{}
	for _, t := range types {
		claims = append(claims, slice.Map(t.Claims, func(d grant.Definition) string { return d.Name })...)
		labels[strings.ToLower(t.Label)]++
	}
	claims = slice.Distinct(claims)
	own := append([]string{"Qualification", "Status", "Obtained on", "Last day", "Awarded by", "Number", "Name on credential"},
		slice.Map(claims, func(name string) string { return ClaimPrefix + name })...)
	return s.open(ctx, by, "credentials", format, Table{headings: headings(own...), size: len(ids), rows: func(ctx context.Context, first, end int) (rows [][]sheet.Cell, err error) {
		grants, err := s.grants.Several(ctx, by, ids[first:end])
		if err != nil {
			return nil, err
		}
		teams, err := team.Memberships(ctx, s.DB, slice.Distinct(slice.Map(grants, func(g grant.Grant) id.Person { return g.PersonID })))
		for _, g := range grants {
			if g.Person.ErasedAt.IsZero() {
				rows = append(rows, personRow(g.Person, teams[g.PersonID], grantCells(g, labels[strings.ToLower(g.Type.Label)] > 1, claims)...))
			}
		}
		return rows, err
	}})
}

// grantCells names the type by its value if its label is another's too.
func grantCells(g grant.Grant, sharesLabel bool, claims []string) []sheet.Cell {
	name := g.Type.Label
	if sharesLabel {
		name = g.Type.Value
	}
	cells := []sheet.Cell{
		sheet.Text(name), sheet.Text(string(g.Status)), sheet.Date(g.ObtainedOn), lastDay(g.LastDay),
		sheet.Text(g.AwardedBy), sheet.Text(g.Number), sheet.Text(g.HolderName),
	}
	for _, claim := range claims {
		d, _ := g.Type.Claims.Find(claim)
		cell := sheet.Text(d.ToText(g.Claims[claim]))
		if d.Type == grant.Date {
			cell = sheet.Date(d.ToText(g.Claims[claim]))
		}
		cells = append(cells, cell)
	}
	return cells
}

// People exports people whom the actor has listed.
func (s *Service) People(ctx context.Context, by account.Actor, ids []id.Person, format string) (Table, error) {
	if err := by.Require(account.Issuer, account.Auditor); err != nil {
		return Table{}, err
	}
	return s.open(ctx, by, "people", format, Table{headings: headings("Roles", "Added"), size: len(ids), rows: func(ctx context.Context, first, end int) ([][]sheet.Cell, error) {
		people, err := account.LoadPeople(ctx, s.DB, by.Org.ID, ids[first:end])
		if err != nil {
			return nil, err
		}
		teams, err := team.Memberships(ctx, s.DB, ids[first:end])
		return slice.Map(people, func(p account.Person) []sheet.Cell {
			return personRow(p, teams[p.ID], sheet.Text(strings.Join(slice.Map(p.Roles, account.Role.Label), ", ")), sheet.Date(by.Org.Day(p.CreatedAt)))
		}), err
	}})
}

// Matrix exports every page of a view. A cell is a last day where there is one that says it all, and otherwise a word.
func (s *Service) Matrix(ctx context.Context, by account.Actor, v team.View, format string) (Table, error) {
	ids, err := s.teams.Everyone(ctx, v)
	if err != nil {
		return Table{}, err
	}
	own := []string{"Ready on " + string(v.Day), "Lacks"}
	for _, t := range v.Types {
		own = append(own, t.Label+" (last day)")
	}
	return s.open(ctx, by, "matrix", format, Table{headings: headings(own...), size: len(ids), rows: func(ctx context.Context, first, end int) ([][]sheet.Cell, error) {
		rows, err := s.teams.Rows(ctx, v, ids[first:end])
		return slice.Map(rows, func(r team.Row) []sheet.Cell {
			var gaps []string
			var cells []sheet.Cell
			for _, t := range v.Types {
				cells = append(cells, matrixCell(r.Cell(t.ID)))
				if r.Cell(t.ID).Gap() {
					gaps = append(gaps, t.Label)
				}
			}
			if v.HidesGap(r) {
				gaps = []string{"Another type"}
			}
			return personRow(r.Person, r.Teams, append([]sheet.Cell{yesOrNo(r.Ready), sheet.Text(strings.Join(gaps, "; "))}, cells...)...)
		}), err
	}})
}

func matrixCell(c team.Cell) sheet.Cell {
	switch {
	case c.State.Counts(), c.State == team.Expired && c.LastDay != "":
		return lastDay(c.LastDay)
	case c.State == team.Missing && !c.Required:
		return sheet.Text("")
	}
	return sheet.Text(strings.ToUpper(string(c.State[:1])) + string(c.State[1:]))
}
