package apple

import (
	"bytes"
	"crypto"
	"crypto/x509"
	"encoding/asn1"
	"encoding/pem"
	"errors"
	"log/slog"
	"slices"
	"strings"
	"time"

	"software.sslmate.com/src/go-pkcs12"

	"github.com/laurel-portal/laurel/app/pass"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/message"
)

// Settings are what an admin enters. Their JSON names are the fields that faults blame.
type Settings struct {
	PassTypeID   string `json:"pass_type_id"` // taken from the certificate if empty
	TeamID       string `json:"team_id"`      // likewise
	Certificate  []byte `json:"certificate"`  // .p12, .cer or PEM; it may hold the key and the intermediate too
	Key          []byte `json:"key"`          // PEM or DER
	Password     string `json:"password"`     // of the .p12
	Intermediate []byte `json:"intermediate"` // Apple's WWDR certificate, .cer or PEM
}

// LogValue keeps the key and the password out of logs.
func (s Settings) LogValue() slog.Value { return slog.StringValue(s.PassTypeID) }

// Signer is a pass certificate whose settings have been checked.
type Signer struct {
	PassTypeID string
	TeamID     string
	Expires    time.Time // the earlier of the certificate's and the intermediate's ends

	certificate, intermediate *x509.Certificate
	key                       crypto.Signer
}

// NewSigner checks the settings, and reports all that is wrong with them in one fault.
// It follows the chain as far as the intermediate; only a phone checks that against Apple's root.
func NewSigner(s Settings, now time.Time) (*Signer, error) {
	var files bundle
	var check fault.Check
	if len(bytes.TrimSpace(s.Certificate)) == 0 {
		check.Add("certificate", "Choose the Pass Type ID certificate, as a .p12, .cer or PEM file.")
	}
	files.read(&check, "certificate", s.Certificate, s.Password)
	own := slices.Clone(files.certificates)
	files.read(&check, "key", s.Key, s.Password)
	files.read(&check, "intermediate", s.Intermediate, s.Password)
	if err := check.Err(); err != nil {
		return nil, err
	}
	i := slices.IndexFunc(own, func(c *x509.Certificate) bool { return passType(c) != "" })
	if i < 0 {
		return nil, fault.Field("certificate", "This is not a Pass Type ID certificate. Create one under Identifiers in your Apple developer account.")
	}
	certificate := own[i]
	signer := &Signer{certificate: certificate, PassTypeID: passType(certificate), TeamID: certificate.Subject.OrganizationalUnit[0]}

	if id := strings.TrimSpace(s.PassTypeID); id != "" && id != signer.PassTypeID {
		check.Add("pass_type_id", "The certificate is for the pass type %s. Enter that, or choose another certificate.", signer.PassTypeID)
	}
	if id := strings.TrimSpace(s.TeamID); id != "" && !strings.EqualFold(id, signer.TeamID) {
		check.Add("team_id", "The certificate belongs to the team %s. Enter that, or choose another certificate.", signer.TeamID)
	}
	checkDates(&check, "certificate", certificate, now,
		"The certificate expired on %s. Get a new one from Apple.", "The certificate is not valid until %s.")
	signer.key = files.keyOf(&check, certificate)
	signer.intermediate = files.issuerOf(&check, certificate, now)
	if err := check.Err(); err != nil {
		return nil, err
	}
	signer.Expires = slices.MinFunc([]time.Time{certificate.NotAfter, signer.intermediate.NotAfter}, time.Time.Compare)
	return signer, nil
}

func checkDates(check *fault.Check, field string, c *x509.Certificate, now time.Time, expired, early message.Key) {
	if now.After(c.NotAfter) {
		check.Add(field, expired, message.Date(c.NotAfter))
	} else if now.Before(c.NotBefore) {
		check.Add(field, early, message.Date(c.NotBefore))
	}
}

var oidUserID = asn1.ObjectIdentifier{0, 9, 2342, 19200300, 100, 1, 1}

// passType returns "" for a certificate that does not name a pass type and a team.
func passType(c *x509.Certificate) string {
	for _, name := range c.Subject.Names {
		id, _ := name.Value.(string)
		if name.Type.Equal(oidUserID) && strings.HasPrefix(id, "pass.") && len(c.Subject.OrganizationalUnit) > 0 {
			return id
		}
	}
	return ""
}

// bundle pools the uploaded files, so that it does not matter which of them holds what.
type bundle struct {
	certificates []*x509.Certificate
	keys         []crypto.Signer
}

func (b *bundle) read(check *fault.Check, field string, file []byte, password string) {
	if len(bytes.TrimSpace(file)) == 0 || b.add(file) {
		return
	}
	if start := bytes.Index(file, []byte("-----BEGIN")); start >= 0 {
		found := false
		for block, rest := pem.Decode(file[start:]); block != nil; block, rest = pem.Decode(rest) {
			if strings.Contains(block.Type+block.Headers["Proc-Type"], "ENCRYPTED") {
				check.Add(field, "The private key is encrypted. Upload it as a .p12 file with its password, or as PEM without one.")
				return
			}
			found = b.add(block.Bytes) || found
		}
		if found {
			return
		}
	}
	key, certificate, chain, err := pkcs12.DecodeChain(file, password)
	signer, _ := key.(crypto.Signer)
	switch {
	case errors.Is(err, pkcs12.ErrIncorrectPassword):
		check.Add("password", "The password does not open the .p12 file.")
	case err != nil, signer == nil:
		check.Add(field, "The %s file cannot be read. It must be PEM, .cer, or a .p12 with one certificate and its key.", field)
	default:
		b.keys = append(b.keys, signer)
		b.certificates = append(append(b.certificates, certificate), chain...)
	}
}

func (b *bundle) add(der []byte) bool {
	if certificate, err := x509.ParseCertificate(der); err == nil {
		b.certificates = append(b.certificates, certificate)
		return true
	}
	key := pass.ParsePrivateKey(der)
	if key != nil {
		b.keys = append(b.keys, key)
	}
	return key != nil
}

func (b *bundle) keyOf(check *fault.Check, certificate *x509.Certificate) crypto.Signer {
	for _, key := range b.keys {
		if public, ok := key.Public().(interface{ Equal(crypto.PublicKey) bool }); ok && public.Equal(certificate.PublicKey) {
			return key
		}
	}
	if len(b.keys) == 0 {
		check.Add("key", "The private key is missing. Add it, or export the certificate together with its key as a .p12 file.")
	} else {
		check.Add("key", "The private key does not belong to the certificate. Use the key that the certificate was requested with.")
	}
	return nil
}

func (b *bundle) issuerOf(check *fault.Check, certificate *x509.Certificate, now time.Time) *x509.Certificate {
	var issuer *x509.Certificate
	for _, c := range b.certificates {
		if bytes.Equal(c.RawSubject, certificate.RawIssuer) && certificate.CheckSignatureFrom(c) == nil &&
			(issuer == nil || c.NotAfter.After(issuer.NotAfter)) {
			issuer = c
		}
	}
	wanted := strings.Join(append([]string{certificate.Issuer.CommonName}, certificate.Issuer.OrganizationalUnit...), " ")
	switch {
	case issuer != nil:
		checkDates(check, "intermediate", issuer, now,
			"The intermediate certificate expired on %s. Get a new one from Apple.", "The intermediate certificate is not valid until %s.")
	case slices.ContainsFunc(b.certificates, func(c *x509.Certificate) bool { return !c.Equal(certificate) }):
		check.Add("intermediate", "The intermediate certificate is not the one that issued the pass certificate. Download “%s” from Apple.", wanted)
	default:
		check.Add("intermediate", "The intermediate certificate is missing. Download “%s” from Apple.", wanted)
	}
	return issuer
}
