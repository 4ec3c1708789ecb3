package apple

import (
	"archive/zip"
	"bytes"
	"crypto/sha1"
	"crypto/x509"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	"github.com/smallstep/pkcs7"

	"github.com/laurel-portal/laurel/app/pass"
	"github.com/laurel-portal/laurel/app/platform/colour"
)

// ContentType is the media type of what Build returns.
const ContentType = "application/vnd.apple.pkpass"

// Build returns the signed .pkpass file.
func (s *Signer) Build(p Pass) ([]byte, error) {
	if err := p.check(); err != nil {
		return nil, err
	}
	ground, err := pass.Background(p.Colour)
	if err != nil {
		return nil, err
	}
	ink := colour.Ink(ground)
	files, err := pictures(p.Logo, ground, ink)
	if err != nil {
		return nil, err
	}
	files["pass.json"], err = json.Marshal(s.describe(p, ground, ink))
	if err != nil {
		return nil, fmt.Errorf("encode pass.json: %w", err)
	}
	manifest := map[string]string{}
	for name, content := range files {
		sum := sha1.Sum(content) // the format allows no other
		manifest[name] = hex.EncodeToString(sum[:])
	}
	files["manifest.json"], err = json.Marshal(manifest)
	if err != nil {
		return nil, fmt.Errorf("encode the pass's manifest: %w", err)
	}
	files["signature"], err = s.sign(files["manifest.json"])
	if err != nil {
		return nil, fmt.Errorf("sign the pass: %w", err)
	}
	pkpass, err := pack(files)
	if err != nil {
		return nil, fmt.Errorf("zip the pass: %w", err)
	}
	return pkpass, nil
}

func (s *Signer) sign(manifest []byte) ([]byte, error) {
	signed, err := pkcs7.NewSignedData(manifest)
	if err != nil {
		return nil, err
	}
	signed.SetDigestAlgorithm(pkcs7.OIDDigestAlgorithmSHA256)
	if err := signed.AddSignerChain(s.certificate, s.key, []*x509.Certificate{s.intermediate}, pkcs7.SignerInfoConfig{}); err != nil {
		return nil, err
	}
	signed.Detach()
	return signed.Finish()
}

func pack(files map[string][]byte) ([]byte, error) {
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for _, name := range slices.Sorted(maps.Keys(files)) {
		entry, err := archive.Create(name)
		if err != nil {
			return nil, err
		}
		if _, err := entry.Write(files[name]); err != nil {
			return nil, err
		}
	}
	err := archive.Close()
	return packed.Bytes(), err
}
