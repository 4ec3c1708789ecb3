package main

import (
	"archive/zip"
	"bytes"
	"context"
	"encoding/base64"
	"fmt"
	"log"
	"math/rand/v2"
	"net/http"
	"net/url"
	"strings"

	"github.com/laurel-portal/laurel/app/sheet"
)

// listCase is a recipient file, how it is sent, and the words of the answer if that is not 200.
type listCase struct {
	name, answer string
	file         func() ([]byte, error)
	send         func(ctx context.Context, s *server, admin *client, file []byte) error
}

var listCases = []listCase{
	{name: "CSVs over the limit, by API", answer: "larger than 50 MiB", file: largestCSV(strings.Repeat("x", 1<<19)), send: runFile},
	{name: "CSVs with a broken last row, by API", answer: "never closed", file: largestCSV(`"x`), send: runFile},
	{name: "CSVs of 250,000 rows, minted by API", file: largestCSV(""), send: runFile},
	{name: "CSVs of 250,000 rows, by page", answer: "303 See Other", file: largestCSV(""), send: uploadFile},
	{name: "workbooks of 250,000 rows, by page", answer: "303 See Other", file: largestWorkbook, send: uploadFile},
}

// files sends the largest recipient files, three at once, to a new server each time.
func (b *bench) files(ctx context.Context) error {
	for _, c := range listCases {
		if !strings.Contains(c.name, b.only) {
			continue
		}
		file, err := c.file()
		if err != nil {
			return fmt.Errorf("make %s: %w", c.name, err)
		}
		log.Printf("sending %s: %.1f MiB each", c.name, float64(len(file))/(1<<20))
		err = b.withNew(ctx, nil, func(s *server, admin *client) error {
			admin.http.Timeout = 0 // the whole run has a limit
			return b.atOnce(s, c.name, func(int) error { return expect(c.send(ctx, s, admin, file), c.answer) })
		})
		if err != nil {
			return fmt.Errorf("%s: %w", c.name, err)
		}
	}
	return nil
}

// largestCSV is at both limits, and in a code page, so that it must be decoded too.
func largestCSV(ending string) func() ([]byte, error) {
	return func() ([]byte, error) {
		file := []byte("email,name,course\n")
		for n := range sheet.MaxRows {
			row := fmt.Sprintf("person%d@example.org,Zo\xeb M\xfcller,", n)
			file = fmt.Appendf(file, "%s%s\n", row, strings.Repeat("x", sheet.MaxBytes/sheet.MaxRows-len(row)-1))
		}
		return append(file, ending...), nil
	}
}

// largestWorkbook has nearly as much distinct text as one may.
func largestWorkbook() ([]byte, error) {
	var rows, texts bytes.Buffer
	random, noise := rand.NewChaCha8([32]byte{}), make([]byte, 129)
	for n := range sheet.MaxRows {
		_, _ = random.Read(noise) // it never fails
		fmt.Fprintf(&texts, "<si><t>person%d@example.org</t></si><si><t>%s</t></si>", n, base64.StdEncoding.EncodeToString(noise))
		fmt.Fprintf(&rows, `<row><c t="s"><v>%d</v></c><c t="s"><v>%d</v></c></row>`, 2*n, 2*n+1)
	}
	var file bytes.Buffer
	archive := zip.NewWriter(&file)
	for name, content := range map[string]string{
		"xl/workbook.xml":            `<workbook><sheets><sheet name="People" r:id="r1"/></sheets></workbook>`,
		"xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="r1" Type="a/worksheet" Target="/xl/people.xml"/></Relationships>`,
		"xl/people.xml":              "<worksheet><sheetData>" + rows.String() + "</sheetData></worksheet>",
		"xl/sharedStrings.xml":       "<sst>" + texts.String() + "</sst>",
	} {
		part, err := archive.Create(name)
		if err != nil {
			return nil, err
		}
		if _, err := part.Write([]byte(content)); err != nil {
			return nil, err
		}
	}
	err := archive.Close()
	return file.Bytes(), err
}

// runFile holds the links for handing out, so that the figure is not that of sending mail.
func runFile(ctx context.Context, _ *server, admin *client, file []byte) error {
	return admin.call(ctx, http.MethodPost, "/api/v1/batch-invite/run", object{
		"emailSubject": "Sample", "credentialConfigurationId": sampleType, "csvBase64": file, "channelPreferences": []object{{"channel": "out-of-band"}},
	}, nil)
}

func uploadFile(ctx context.Context, s *server, _ *client, file []byte) error {
	browser, err := s.browser(ctx, "admin")
	if err != nil {
		return err
	}
	return browser.sendFile(ctx, "/manage/batches/new", url.Values{"type": {sampleType}}, "file", file)
}
