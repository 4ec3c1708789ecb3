package factor

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"time"

	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/secret"
)

// Ticket is state that a form carries for us. It is sealed, and is for one person, one purpose and a short time.
type Ticket string

type ticketContent[T any] struct {
	Person    id.Person `json:"person"` // empty for a stranger
	ExpiresAt time.Time `json:"expiresAt"`
	State     T         `json:"state"`
}

var errStaleTicket = fault.Invalid("That took too long. Start again.")

func sealTicket[T any](s *Service, purpose secret.Purpose, person id.Person, life time.Duration, state T) (Ticket, error) {
	plain, err := json.Marshal(ticketContent[T]{Person: person, ExpiresAt: s.Now().Add(life), State: state})
	if err != nil {
		return "", fmt.Errorf("encode a ticket: %w", err)
	}
	return Ticket(base64.RawURLEncoding.EncodeToString(s.Master.Seal(purpose, plain))), nil
}

func openTicket[T any](s *Service, purpose secret.Purpose, person id.Person, ticket Ticket) (state T, err error) {
	sealed, _ := base64.RawURLEncoding.DecodeString(string(ticket)) // what does not decode will not unseal
	plain, err := s.Master.Open(purpose, sealed)
	if err != nil {
		return state, errStaleTicket
	}
	var content ticketContent[T]
	if err := json.Unmarshal(plain, &content); err != nil {
		return state, fmt.Errorf("decode a ticket: %w", err)
	}
	if content.Person != person || !s.Now().Before(content.ExpiresAt) {
		return state, errStaleTicket
	}
	return content.State, nil
}
