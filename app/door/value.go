package door

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/db"
)

const (
	valuePurpose secret.Purpose = "access-value"

	// RandomPIN asks for a PIN that nobody has. Four to seven asterisks ask for that many digits.
	RandomPIN = "******"

	// draws is how many random PINs are tried. All are taken one time in 700 when nine tenths of a length are.
	draws = 64
)

var (
	pinForm    = regexp.MustCompile(`^[0-9]{4,7}$`)
	randomForm = regexp.MustCompile(`^\*{4,7}$`)
	cardForm   = regexp.MustCompile(`^[0-9A-Za-z][0-9A-Za-z:_ .-]{0,63}$`)
)

// mac is the keyed index of what a door reads. With the kind in it, equal values in two organisations do not show as equal.
// Readers differ in the case of hexadecimal card numbers, so case is left out.
func (s *Service) mac(kind int64, value string) []byte {
	return s.Master.MAC(valuePurpose, []byte(strconv.FormatInt(kind, 10)+":"+strings.ToUpper(value)))
}

func (s *Service) seal(c *Credential, value string) {
	c.Sealed, c.MAC = s.Master.Seal(valuePurpose, []byte(value)), s.mac(c.Kind, value)
}

func (s *Service) open(c Credential) (secret.Token, error) {
	if c.Sealed == nil {
		return "", nil
	}
	plain, err := s.Master.Open(valuePurpose, c.Sealed)
	if err != nil {
		return "", fmt.Errorf("unseal access credential: %w", err)
	}
	return secret.Token(plain), nil
}

// setValue checks a PIN or a card number, and stores it in a credential's row. A refusal blames field.
func (s *Service) setValue(ctx context.Context, tx bun.Tx, c *Credential, field, value string) error {
	value = strings.TrimSpace(value)
	switch {
	case c.Slug == PIN && randomForm.MatchString(value):
		return s.drawPIN(ctx, tx, c, field, len(value))
	case c.Slug == PIN && !pinForm.MatchString(value):
		return fault.Field(field, "A PIN has 4 to 7 digits. Use %s for a random one.", RandomPIN)
	case c.Slug == Card && value == "":
		return fault.Field(field, "Enter the card's number.")
	case c.Slug == Card && !cardForm.MatchString(value):
		return fault.Field(field, "A card number has up to 64 letters and digits, which spaces, dots, colons, hyphens or underscores may separate.")
	}
	free, err := s.reserve(ctx, tx, c, value)
	if err != nil {
		return err
	}
	switch {
	case free:
		return nil
	case c.Slug == PIN:
		return fault.Field(field, "Someone else already has that PIN.")
	}
	return fault.Field(field, "Someone else already has that card.")
}

// reserve takes a value unless someone has it. The index decides, and a savepoint lets the loser carry on.
func (s *Service) reserve(ctx context.Context, tx bun.Tx, c *Credential, value string) (bool, error) {
	s.seal(c, value)
	err := tx.RunInTx(ctx, nil, func(ctx context.Context, tx bun.Tx) error { return save(ctx, tx, c, "sealed_value", "value_mac") })
	if db.IsUnique(err, "access_credentials_value") {
		return false, nil
	}
	return err == nil, err
}

func (s *Service) drawPIN(ctx context.Context, tx bun.Tx, c *Credential, field string, digits int) error {
	pins := make([]string, draws)
	for i := range pins {
		pins[i] = secret.Digits(digits)
	}
	macs := slice.Map(pins, func(pin string) []byte { return s.mac(c.Kind, pin) })
	var taken []Credential
	if err := tx.NewSelect().Model(&taken).Column("value_mac").Where("kind_number = ? AND value_mac IN (?)", c.Kind, bun.List(macs)).Scan(ctx); err != nil {
		return fmt.Errorf("look for taken PINs: %w", err)
	}
	for i, pin := range pins {
		if slices.ContainsFunc(taken, func(t Credential) bool { return slices.Equal(t.MAC, macs[i]) }) {
			continue
		}
		free, err := s.reserve(ctx, tx, c, pin)
		if err != nil {
			return err
		}
		if free {
			return nil
		}
	}
	return fault.Field(field, "Few PINs of %d digits remain. Ask for a longer one, with an asterisk for each of up to 7 digits, or delete PINs that are no longer used.", digits)
}
