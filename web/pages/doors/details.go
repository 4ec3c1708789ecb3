package doors

import (
	"strconv"
	"strings"
	"time"

	"github.com/laurel-portal/laurel/app/door"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/fault"
	views "github.com/laurel-portal/laurel/views/doors"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

func (p pages) doorDetailRoutes() []route.Route {
	return []route.Route{route.Get(address.DoorDetails.Route(), route.Admins, p.doorDetailsPage), route.Post(address.DoorDetails.Route(), route.Admins, p.saveDoorDetails)}
}

func doorDay(c *route.Call, t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.In(c.Actor.Org.Location()).Format(time.DateOnly)
}

func (p pages) doorDetailsPage(c *route.Call) error {
	person, err := p.Accounts.Person(c.Ctx, c.Actor, kit.PersonID(c))
	if err != nil {
		return err
	}
	d, err := p.Doors.Details(c.Ctx, c.Actor, person.ID)
	if err != nil {
		return err
	}
	return p.Show(c, "Door details", views.DetailsPage(person, d, kit.Form(c, kit.Values(
		"valid_from", doorDay(c, d.ValidFrom), "valid_to", doorDay(c, d.ValidTo), "department", d.Department, "job_title", d.JobTitle,
		"mobile", d.Mobile, "groups", views.Numbers(d.Groups), "roles", views.Numbers(d.Roles), "enabled", strconv.FormatBool(d.Open(person)),
	))))
}

func doorNumbers(c *route.Call, check *fault.Check, name string) (numbers []int64) {
	for _, text := range strings.Fields(strings.ReplaceAll(c.PostForm(name), ",", " ")) {
		n, err := strconv.ParseInt(text, 10, 64)
		if err != nil {
			check.Add(name, "Enter the %s as whole numbers with commas between them.", name)
			return nil
		}
		numbers = append(numbers, n)
	}
	return numbers
}

func (p pages) saveDoorDetails(c *route.Call) error {
	saved, err := p.Doors.Details(c.Ctx, c.Actor, kit.PersonID(c))
	if err != nil {
		return err
	}
	var check fault.Check
	groups, roles := doorNumbers(c, &check, "groups"), doorNumbers(c, &check, "roles")
	if err := check.Err(); err != nil {
		return kit.Reject(c, err, p.doorDetailsPage)
	}
	_, err = p.Doors.UpdatePerson(c.Ctx, c.Actor, kit.PersonID(c), func(in *door.PersonInput) {
		in.Department = c.PostForm("department")
		in.JobTitle = c.PostForm("job_title")
		in.Mobile = c.PostForm("mobile")
		in.Groups = groups
		if saved.Enabled != nil && c.PostForm(views.AskedEnabled) != "" {
			in.Enabled = kit.Ticked(c, "enabled")
		}
		in.Roles = roles
		// The form has only days, so one that is left alone keeps the time that the API gave it.
		if day := c.PostForm("valid_from"); day != doorDay(c, saved.ValidFrom) {
			in.ValidFrom = day
		}
		if day := c.PostForm("valid_to"); day != doorDay(c, saved.ValidTo) {
			in.ValidTo = day
		}
	})
	return p.Finish(c, err, p.doorDetailsPage, address.Person.For(kit.PersonID(c)), "The door details are saved.")
}
