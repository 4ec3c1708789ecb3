package passtest

import (
	"archive/zip"
	"bytes"
	"crypto"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/sha1"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/asn1"
	"encoding/hex"
	"encoding/json"
	"encoding/pem"
	"io/fs"
	"testing"
	"time"

	"github.com/smallstep/pkcs7"
	"github.com/stretchr/testify/require"
	"software.sslmate.com/src/go-pkcs12"

	"github.com/laurel-portal/laurel/app/pass/apple"
)

// What an Authority's pass certificates are for.
const (
	PassTypeID  = "pass.org.example.door"
	TeamID      = "EXAMPLE123"
	P12Password = "sample password"
)

var oidUserID = asn1.ObjectIdentifier{0, 9, 2342, 19200300, 100, 1, 1}

// Authority stands in for Apple's root and intermediate.
type Authority struct {
	Root, Intermediate *x509.Certificate
	key                crypto.Signer
}

// NewAuthority makes one that no other trusts.
func NewAuthority() *Authority {
	template := func(name pkix.Name) *x509.Certificate {
		return &x509.Certificate{
			Subject: name, NotBefore: time.Now().AddDate(-5, 0, 0), NotAfter: time.Now().AddDate(10, 0, 0),
			IsCA: true, BasicConstraintsValid: true, KeyUsage: x509.KeyUsageCertSign,
		}
	}
	rootKey, key := newECKey(), newECKey()
	root := template(pkix.Name{CommonName: "Sample Root"})
	root = issue(root, root, rootKey, rootKey)
	return &Authority{root, issue(template(pkix.Name{CommonName: "Sample Developer Relations", OrganizationalUnit: []string{"G4"}}), root, key, rootKey), key}
}

func newECKey() *ecdsa.PrivateKey { return must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader)) }

func issue(template, parent *x509.Certificate, key, parentKey crypto.Signer) *x509.Certificate {
	return must(x509.ParseCertificate(must(x509.CreateCertificate(rand.Reader, template, parent, key.Public(), parentKey))))
}

func (a *Authority) passCertificate(expires time.Time) *x509.Certificate {
	return issue(&x509.Certificate{
		Subject: pkix.Name{
			CommonName: "Pass Type ID: " + PassTypeID, OrganizationalUnit: []string{TeamID},
			ExtraNames: []pkix.AttributeTypeAndValue{{Type: oidUserID, Value: PassTypeID}},
		},
		NotBefore: time.Now().AddDate(-2, 0, 0), NotAfter: expires,
		KeyUsage: x509.KeyUsageDigitalSignature, ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageClientAuth},
	}, a.Intermediate, rsaKey(), a.key)
}

// Settings returns PEM settings with a new pass certificate.
func (a *Authority) Settings(expires time.Time) apple.Settings {
	return apple.Settings{
		PassTypeID: PassTypeID, TeamID: TeamID,
		Certificate: PEM(a.passCertificate(expires)), Key: keyPEM(rsaKey()), Intermediate: PEM(a.Intermediate),
	}
}

// P12Settings returns settings as Keychain Access and Apple's site give them: a legacy .p12 and a .cer.
func (a *Authority) P12Settings(expires time.Time) apple.Settings {
	file := must(pkcs12.LegacyRC2.Encode(rsaKey(), a.passCertificate(expires), nil, P12Password))
	return apple.Settings{Certificate: file, Password: P12Password, Intermediate: a.Intermediate.Raw}
}

// PEM encodes a certificate.
func PEM(c *x509.Certificate) []byte {
	return pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: c.Raw})
}

// OtherKey returns a PEM key that belongs to no certificate.
func OtherKey() []byte { return keyPEM(newECKey()) }

func keyPEM(key crypto.Signer) []byte {
	return pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: must(x509.MarshalPKCS8PrivateKey(key))})
}

func (a *Authority) pool() *x509.CertPool {
	pool := x509.NewCertPool()
	pool.AddCert(a.Root)
	return pool
}

// ApplePass is a .pkpass as a phone sees it.
type ApplePass struct {
	FormatVersion                                    int
	PassTypeIdentifier, TeamIdentifier, SerialNumber string
	OrganizationName, Description                    string
	WebServiceURL, AuthenticationToken               string
	BackgroundColor, ForegroundColor                 string
	ExpirationDate                                   time.Time
	Voided                                           bool
	Barcodes                                         []struct{ Format, Message string }
	Files                                            map[string][]byte `json:"-"`
}

// OpenPass checks a .pkpass as a phone would: its signature, its manifest and its required keys.
func (a *Authority) OpenPass(t testing.TB, pkpass []byte) ApplePass {
	t.Helper()
	archive, err := zip.NewReader(bytes.NewReader(pkpass), int64(len(pkpass)))
	require.NoError(t, err)
	p, sums := ApplePass{Files: map[string][]byte{}}, map[string]string{}
	for _, file := range archive.File {
		p.Files[file.Name] = must(fs.ReadFile(archive, file.Name))
		if file.Name != "manifest.json" && file.Name != "signature" {
			sum := sha1.Sum(p.Files[file.Name])
			sums[file.Name] = hex.EncodeToString(sum[:])
		}
	}
	require.JSONEq(t, string(must(json.Marshal(sums))), string(p.Files["manifest.json"]))
	require.Contains(t, sums, "icon.png")

	signature, err := pkcs7.Parse(p.Files["signature"])
	require.NoError(t, err)
	require.Empty(t, signature.Content, "the signature must be detached")
	signature.Content = p.Files["manifest.json"]
	require.NoError(t, signature.VerifyWithChain(a.pool()))

	require.NoError(t, json.Unmarshal(p.Files["pass.json"], &p))
	require.Equal(t, []any{1, PassTypeID, TeamID}, []any{p.FormatVersion, p.PassTypeIdentifier, p.TeamIdentifier})
	require.NotContains(t, []string{p.SerialNumber, p.OrganizationName, p.Description}, "")
	return p
}
