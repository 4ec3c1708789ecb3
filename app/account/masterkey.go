package account

import "github.com/laurel-portal/laurel/app/secret"

// IsMasterKey reports whether master is the key of the installation that has keyCheck.
func IsMasterKey(master *secret.Master, keyCheck []byte) bool {
	_, err := master.Open(keyCheckPurpose, keyCheck)
	return err == nil
}
