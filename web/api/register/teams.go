package register

import (
	"net/http"
	"slices"
	"time"

	"github.com/laurel-portal/laurel/app/platform/filter"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/team"
	"github.com/laurel-portal/laurel/web/envelope"
	"github.com/laurel-portal/laurel/web/route"
)

type teamJSON struct {
	ID        id.Team     `json:"id"`
	Name      string      `json:"name"`
	Required  []string    `json:"requiredTypes"`
	Members   []id.Person `json:"memberIds"`
	Managers  []id.Person `json:"managerIds"`
	JoinURL   string      `json:"joinUrl"`
	CreatedAt time.Time   `json:"createdAt"`
}

// wireTeams returns how a team of the actor's organisation goes on the wire.
func (h handlers) wireTeams(c *route.Call) (func(team.Team) teamJSON, error) {
	types, err := h.Grants.Types(c.Ctx, c.Actor.Org.ID)
	return func(t team.Team) teamJSON {
		wire := teamJSON{
			ID: t.ID, Name: t.Name, Required: []string{}, Members: append([]id.Person{}, t.Members...), Managers: append([]id.Person{}, t.Managers...),
			JoinURL: h.Teams.Link(c.Actor.Org, t.ID), CreatedAt: t.CreatedAt.UTC(),
		}
		for _, kind := range types {
			if slices.Contains(t.Required, kind.ID) {
				wire.Required = append(wire.Required, kind.Value)
			}
		}
		return wire
	}, err
}

func teamID(c *route.Call) id.Team { return route.ID[id.Team](c, "team_id") }

func (h handlers) answerTeam(c *route.Call, status int, t team.Team) error {
	wire, err := h.wireTeams(c)
	if err != nil {
		return err
	}
	return c.WriteJSON(status, wire(t))
}

func (h handlers) listTeams(c *route.Call) error {
	wire, err := h.wireTeams(c)
	if err != nil {
		return err
	}
	return envelope.Mapped(h.Site, c, func(q filter.Query) (paging.List[team.Team], error) { return h.Teams.Find(c.Ctx, c.Actor, q) }, wire)
}

func (h handlers) getTeam(c *route.Call) error {
	t, err := h.Teams.Whole(c.Ctx, c.Actor, teamID(c))
	if err != nil {
		return err
	}
	return h.answerTeam(c, http.StatusOK, t)
}

func (h handlers) createTeam(c *route.Call) error { return h.saveTeam(c, "", http.StatusCreated) }
func (h handlers) updateTeam(c *route.Call) error { return h.saveTeam(c, teamID(c), http.StatusOK) }

func (h handlers) saveTeam(c *route.Call, which id.Team, status int) error {
	var body struct {
		Name     *string  `json:"name"`
		Required []string `json:"requiredTypes"`
		Members  []string `json:"memberIds"`
		Managers []string `json:"managerIds"`
	}
	if err := c.ReadJSON(&body); err != nil {
		return err
	}
	required, err := h.Grants.TypeIDs(c.Ctx, c.Actor.Org.ID, "requiredTypes", body.Required)
	if err != nil {
		return err
	}
	t, err := h.Teams.Save(c.Ctx, c.Actor, which, team.Input{Name: body.Name, Required: required, Members: personIDs(body.Members), Managers: personIDs(body.Managers)})
	if err != nil {
		return err
	}
	return h.answerTeam(c, status, t)
}

// personIDs keeps nil apart from an empty list.
func personIDs(texts []string) []id.Person {
	if texts == nil {
		return nil
	}
	return slice.Map(texts, route.AsID[id.Person])
}

// deleteTeam answers with the team as it was.
func (h handlers) deleteTeam(c *route.Call) error {
	t, err := h.Teams.Whole(c.Ctx, c.Actor, teamID(c))
	if err != nil {
		return err
	}
	if err := h.Teams.Delete(c.Ctx, c.Actor, t.ID); err != nil {
		return err
	}
	return h.answerTeam(c, http.StatusOK, t)
}
