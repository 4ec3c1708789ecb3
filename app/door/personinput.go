package door

import (
	"strings"
	"time"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/message"
)

const maxListed = 1000

// PersonInput is a person as an admin edits them.
type PersonInput struct {
	FirstName, LastName, Email, ExternalID string
	Enabled                                bool
	Department, JobTitle, Mobile           string
	ValidFrom, ValidTo                     string // as ReadMoment takes them
	Groups, Roles                          []int64
	PIN                                    *string // nil leaves it alone, and "" deletes it
}

func inputOf(p account.Person, d Details) PersonInput {
	in := PersonInput{
		Email: p.Email, ExternalID: p.ExternalID, Enabled: d.Open(p), Department: d.Department, JobTitle: d.JobTitle, Mobile: d.Mobile,
		ValidFrom: momentText(d.ValidFrom), ValidTo: momentText(d.ValidTo), Groups: d.Groups, Roles: d.Roles,
	}
	in.FirstName, in.LastName = p.NameParts()
	return in
}

// apply checks the input and writes it into the person, returning their details.
func (in PersonInput) apply(org account.Org, p *account.Person) (Details, error) {
	var c fault.Check
	first, last := p.NameParts()
	if p.ID == "" || first != in.FirstName || last != in.LastName {
		p.SetNameParts(c.Line("first_name", "first name", in.FirstName, 100), c.Line("last_name", "last name", in.LastName, 100))
		if p.Name == "" {
			c.Add("first_name", "Enter a first name, a last name or both.")
		}
	}
	p.Email = strings.TrimSpace(in.Email)
	if p.Email != "" {
		p.Email = c.Email("email", p.Email)
	} else if len(p.Roles) > 0 {
		c.Add("email", "Enter the email address: someone with a role needs one to sign in.")
	}
	p.ExternalID = account.CheckExternalID(&c, "external_id", in.ExternalID)
	d := Details{
		Department: c.Line("department", "department", in.Department, 200),
		JobTitle:   c.Line("job_title", "job title", in.JobTitle, 200),
		Mobile:     c.Line("mobile", "mobile number", in.Mobile, 50),
		ValidFrom:  ReadMoment(&c, org, "valid_from", in.ValidFrom, false),
		ValidTo:    ReadMoment(&c, org, "valid_to", in.ValidTo, true),
		Groups:     checkList(&c, "groups", in.Groups, "A person can have at most %d groups."),
		Roles:      checkList(&c, "roles", in.Roles, "A person can have at most %d roles."),
	}
	if !d.ValidTo.IsZero() && !d.ValidTo.After(d.ValidFrom) {
		c.Add("valid_to", "The end must come after the start.")
	}
	return d, c.Err()
}

func checkList(c *fault.Check, field string, numbers []int64, tooMany message.Key) []int64 {
	if len(numbers) > maxListed {
		c.Add(field, tooMany, maxListed)
	}
	return append([]int64{}, numbers...)
}

func momentText(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.UTC().Format(time.RFC3339Nano)
}

// ReadMoment reads an optional time. One without a zone is in the organisation's, and a bare day stands for its start, or else its end.
func ReadMoment(c *fault.Check, org account.Org, field, text string, endOfDay bool) time.Time {
	text = strings.TrimSpace(text)
	if text == "" {
		return time.Time{}
	}
	for _, layout := range []string{time.RFC3339, "2006-01-02T15:04:05", "2006-01-02T15:04", time.DateTime, time.DateOnly} {
		t, err := time.ParseInLocation(layout, text, org.Location())
		if err != nil {
			continue
		}
		if year := t.UTC().Year(); year < 1900 || year > 9999 {
			continue
		}
		if layout == time.DateOnly && endOfDay && org.EndOfDay(t, 0).Year() <= 9999 {
			return org.EndOfDay(t, 0)
		}
		return t.UTC().Truncate(time.Microsecond)
	}
	c.Add(field, "Enter a day such as 2027-03-04, or a time such as 2027-03-04T09:30:00Z.")
	return time.Time{}
}
