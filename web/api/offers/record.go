package offers

import (
	"time"

	"github.com/laurel-portal/laurel/app/platform/id"
)

// record says who made and last changed something, and when.
type record struct {
	CreatedBy id.Person `json:"createdBy,omitempty"`
	UpdatedBy id.Person `json:"updatedBy,omitempty"`
	CreatedAt time.Time `json:"createdAt"`
	UpdatedAt time.Time `json:"updatedAt"`
}

func recordOf(createdBy id.Person, createdAt time.Time, updatedBy id.Person, updatedAt time.Time) record {
	return record{CreatedBy: createdBy, CreatedAt: createdAt.UTC(), UpdatedBy: updatedBy, UpdatedAt: updatedAt.UTC()}
}
