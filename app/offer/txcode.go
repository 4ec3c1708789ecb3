package offer

import (
	"context"
	"crypto/hmac"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/secret"
)

const (
	// TxCodeDigits is the length of a transaction code.
	TxCodeDigits = 6
	// MaxTxCodeFailures wrong codes lock an offer until its code is reissued.
	MaxTxCodeFailures = 5

	txCodePurpose secret.Purpose = "tx-code"
)

// NeedsTxCode reports whether the wallet must send a transaction code.
func (o Offer) NeedsTxCode() bool { return len(o.TxCodeMAC) > 0 }

// TxCodeLocked reports whether too many wrong codes were tried.
func (o Offer) TxCodeLocked() bool { return o.NeedsTxCode() && o.TxCodeFailures >= MaxTxCodeFailures }

func (s *Service) txCodeMAC(o Offer, code string) []byte {
	return s.Master.MAC(txCodePurpose, []byte(string(o.ID)+code))
}

// NewTxCode gives an offer that has its ID a fresh code, and returns it. Only its MAC is kept.
func (s *Service) NewTxCode(o *Offer) string {
	code := secret.Digits(TxCodeDigits)
	o.TxCodeMAC = s.txCodeMAC(*o, code)
	o.TxCodeFailures = 0
	return code
}

// TryTxCode checks a code against a locked offer, and counts a wrong one. The caller must commit either way.
func (s *Service) TryTxCode(ctx context.Context, tx bun.Tx, o Offer, code string) (right bool, err error) {
	if hmac.Equal(o.TxCodeMAC, s.txCodeMAC(o, code)) {
		return true, nil
	}
	_, err = tx.ExecContext(ctx, "UPDATE offers SET tx_code_failures = tx_code_failures + 1 WHERE id = ?", o.ID)
	if err != nil {
		return false, fmt.Errorf("count the wrong transaction code: %w", err)
	}
	return false, nil
}

// WaiveTxCode drops the code of a locked offer for its signed-in holder, if they have accepted it, which took that code.
// They could otherwise never get their own credential into a wallet once they had forgotten it.
func WaiveTxCode(ctx context.Context, tx bun.Tx, o *Offer) error {
	if o.Status != Claimed || !o.NeedsTxCode() {
		return nil
	}
	o.TxCodeMAC, o.UsedTxCodeMAC, o.TxCodeFailures = nil, o.TxCodeMAC, 0
	_, err := tx.NewUpdate().Model(o).Column("tx_code_mac", "used_tx_code_mac", "tx_code_failures").WherePK().Exec(ctx)
	if err != nil {
		return fmt.Errorf("drop the transaction code: %w", err)
	}
	return nil
}
