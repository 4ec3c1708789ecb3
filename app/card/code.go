package card

import (
	"context"
	"encoding/base32"
	"fmt"
	"strings"
	"time"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/platform/throttle"
	"github.com/laurel-portal/laurel/db"
)

const (
	codeLength                  = 8
	codePurpose  secret.Purpose = "card-code"
	indexPurpose secret.Purpose = "card-code-index"
)

var (
	// codeLetters are Crockford's, which leave out those that are misread.
	codeLetters = base32.NewEncoding("0123456789ABCDEFGHJKMNPQRSTVWXYZ")
	misread     = strings.NewReplacer("O", "0", "I", "1", "L", "1", "-", "", "–", "", " ", "")

	wrongCodes = throttle.Rule{Name: "card-code", Limit: 10, Window: 10 * time.Minute, TooMany: "Too many wrong codes: the limit is %d."}
)

func (s *Service) codeOf(salt []byte) string {
	return codeLetters.EncodeToString(s.Master.MAC(codePurpose, salt))[:codeLength]
}

func grouped(code string) string { return code[:codeLength/2] + "-" + code[codeLength/2:] }

func (s *Service) codeMAC(org id.Org, code string) []byte {
	return s.Master.MAC(indexPurpose, []byte(string(org)+code))
}

// Find returns the address of the card with a short code. That is too short for strangers to be allowed to try, even where anyone may scan.
func (s *Service) Find(ctx context.Context, by account.Actor, typed string) (string, error) {
	if !by.IsStaff() && !by.Manages {
		return "", by.Require(account.Checker)
	}
	code := misread.Replace(strings.ToUpper(strings.TrimSpace(typed)))
	if len(code) != codeLength {
		return "", fault.Field("code", "The code has eight letters and digits, such as 7K2M-9QXA.")
	}
	if err := s.Throttle.Take(ctx, wrongCodes, string(by.Person)); err != nil {
		return "", err
	}
	unknown := fault.Field("code", "No card that you may read has this code. Check it, or ask whether the card was replaced.")
	var r record
	err := s.DB.NewSelect().Model(&r).Where("code_mac = ?", s.codeMAC(by.Org.ID, code)).Scan(ctx)
	if db.IsMissing(err) {
		return "", unknown
	}
	if err != nil {
		return "", fmt.Errorf("find the card by its code: %w", err)
	}
	trusted, err := s.trusts(ctx, by, r)
	if err != nil {
		return "", err
	}
	if !trusted {
		return "", unknown
	}
	return s.path(r), s.Throttle.Refund(ctx, wrongCodes, string(by.Person))
}
