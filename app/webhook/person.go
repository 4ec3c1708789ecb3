package webhook

import (
	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/id"
)

// Person is how a payload names someone.
type Person struct {
	ID     id.Person `json:"id"`
	UserID string    `json:"userId"`
	Name   string    `json:"name"`
	Email  string    `json:"email,omitempty"`
}

// PersonOf names p.
func PersonOf(p account.Person) Person {
	return Person{ID: p.ID, UserID: p.UserID(), Name: p.Name, Email: p.Email}
}
