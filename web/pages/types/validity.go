package types

import (
	"strconv"
	"strings"

	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

// validityField holds the number, whatever the unit beside it. Its name is from when that was always days, as it still is without one.
const validityField = "valid_for_days"

// validityOf gives a type's validity as the form has it: a number and its unit.
func validityOf(in grant.TypeInput) (count int, unit string) {
	switch {
	case in.ValidForDays != 0:
		return in.ValidForDays, "days"
	case in.ValidForMonths%12 != 0:
		return in.ValidForMonths, "months"
	}
	return in.ValidForMonths / 12, "years"
}

// readValidity is the inverse of validityOf.
func readValidity(c *route.Call) (days, months int) {
	count := max(-1, min(kit.Number(c, validityField), 100_000)) // out of range either way, and safe to multiply
	switch c.PostForm("valid_unit") {
	case "years":
		return 0, count * 12
	case "months":
		return 0, count
	}
	return count, 0
}

// besideValidity moves a refusal of either of the API's two fields to the form's one.
func besideValidity(err error) error {
	refusal := fault.As(err)
	if refusal == nil {
		return err
	}
	moved := *refusal
	moved.Fields = slice.Map(refusal.Fields, func(f fault.FieldError) fault.FieldError {
		if strings.HasPrefix(f.Field, "valid_for_") {
			return fault.FieldError{Field: validityField, Message: message.New("The validity must be a whole number, up to 100 years, or empty for no expiry.")}
		}
		return f
	})
	return &moved
}

// readReminders reads "30, 7". What is not a number becomes 0, which the service refuses in words.
func readReminders(c *route.Call) []int {
	if !c.Request.PostForm.Has("remind_days") {
		return nil
	}
	days := []int{}
	for word := range strings.FieldsFuncSeq(c.PostForm("remind_days"), func(r rune) bool { return strings.ContainsRune(",; ", r) }) {
		n, _ := strconv.Atoi(word)
		days = append(days, n)
	}
	return days
}
